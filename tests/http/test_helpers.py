"""Idle workers help a large solve: nobody can tell from the reply, and they leave when they are needed."""
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from service import BINARY, ENDLESS, HEAVY_BODY, Server, encode, eventually, finish, npy, symmetric

NPZ = "/v1/eigen?format=npz"


@pytest.mark.parametrize("place", ["worker", "child"])
def test_the_reply_does_not_depend_on_the_workers(place):
    """Blanks after the matrix make a body heavy, and change nothing else."""
    general = np.random.default_rng(0).standard_normal((260, 260))
    bodies = [encode({"matrix": a}) + b" " * (HEAVY_BODY if place == "child" else 0) for a in (symmetric(400), general)]
    replies = []
    for workers in (1, 3):
        with Server("--workers", workers) as server:
            replies.append([server.send(body=body) for body in bodies])
            assert server.metric('children_total{fate="finished"') == (2 if place == "child" else 0)
    assert all(alone.json()["converged"] and alone.body == helped.body for alone, helped in zip(*replies))


def test_the_command_line_has_the_same_bits(tmp_path):
    (tmp_path / "a.npy").write_bytes(npy(symmetric(400)))
    command = [BINARY, "solve", tmp_path / "a.npy", "--format", "npz", "--workers"]
    assert subprocess.check_output([*command, "1"]) == subprocess.check_output([*command, "3"])


def test_requests_that_come_and_go_among_helpers_are_all_answered():
    bodies = [npy(symmetric(order)) for order in (380, 70, 300, 90)]
    with Server("--workers", 3) as server:
        wanted = [server.send(NPZ, body).body for body in bodies]
        for _ in range(3):
            connections = [server.begin(NPZ, body) for body in bodies]
            assert [finish(connection).body for connection in connections] == wanted


def is_helped(child):
    """Whether its second thread uses the processor in the next fifth of a second."""

    def ticks():
        helpers = (task for task in Path(f"/proc/{child}/task").iterdir() if task.name != str(child))
        return sum(int(n) for task in helpers for n in (task / "stat").read_text().rsplit(")", 1)[1].split()[11:13])

    before = ticks()
    time.sleep(0.2)
    return ticks() > before + 1


def test_the_helper_of_a_child_gives_way_to_a_request():
    with Server("--workers", 2) as server:
        heavy = server.begin("/v1/eigen?vectors=false", npy(np.random.default_rng(0).standard_normal((3000, 3000))))
        (child,) = eventually(server.children)
        eventually(lambda: is_helped(child))
        other = server.begin(body=ENDLESS)
        eventually(lambda: not is_helped(child))
        other.close()
        eventually(lambda: is_helped(child))
        heavy.close()
