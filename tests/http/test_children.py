"""Heavy work in child processes: how it is stopped, how it fails, and that nobody can tell from the reply."""
import json
import os
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from service import BINARY, HEAVY_BODY, Server, eventually, finish, long_in_a_library, npy, symmetric, values

STREAM = {"Accept": "application/x-ndjson"}


@pytest.fixture
def single():
    with Server("--workers", 1, "--log", "json") as running:
        yield running
        eventually(lambda: running.metric("memory_used_bytes") + running.metric("children_running") == 0)
        assert running.children() == []


def is_alive(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("library", ["LAPACK", "FLINT"])
@pytest.mark.parametrize("end", ["deadline", "hang-up"])
def test_a_call_into_a_library_is_stopped(single, library, end):
    path, body = long_in_a_library(library)
    connection = single.begin(path + ("&timeout=5" if end == "deadline" else ""), body)
    (child,) = eventually(single.children)
    if end == "deadline":
        assert finish(connection).status == 504
    connection.close()
    eventually(lambda: single.metric('children_total{fate="stopped"') == 1)
    assert not is_alive(child)


@pytest.mark.parametrize("streamed", [False, True])
def test_a_killed_child_fails_its_own_request(single, streamed):
    connection = single.begin(*long_in_a_library("LAPACK"), {"X-Request-Id": "doomed", **(STREAM if streamed else {})})
    waiting = eventually(single.children) and single.begin(body=npy(symmetric(100)))
    os.kill(single.children()[0], signal.SIGKILL)
    reply = finish(connection)
    problem = json.loads(reply.body.splitlines()[-1])  # a stream that has begun ends with it
    assert problem["status"] == 500 and "signal 9" in problem["detail"] and (streamed or reply.status == 500)
    assert np.allclose(values(finish(waiting).json()), np.linalg.eigvalsh(symmetric(100)))
    assert single.metric('children_total{fate="crashed"') == 1
    errors = [line for line in map(json.loads, single.log().splitlines()) if line.get("level") == "error"]
    assert [line["request_id"] for line in errors] == ["doomed"]


def test_no_child_outlives_the_server():
    server = Server()
    connection = server.begin(*long_in_a_library("LAPACK"))
    try:
        (child,) = eventually(server.children)
    finally:
        server.process.kill()
        server.process.wait()
    eventually(lambda: not is_alive(child), 5)
    connection.close()


def test_a_signal_to_the_whole_group_lets_a_child_finish():
    a = np.random.default_rng(1).standard_normal((1400, 1400))
    with Server("--drain", 120) as server:
        connection = server.begin("/v1/eigen?vectors=false", npy(a))
        for process in (*eventually(server.children), server.process.pid):
            os.kill(process, signal.SIGTERM)
        assert np.isclose(values(finish(connection).json()).sum(), np.trace(a))
        assert server.process.wait(20) == 0


@pytest.mark.parametrize("query", ["method=qr&trace=full", "method=jacobi&format=text", "format=npz", "count=99"])
def test_the_reply_is_the_same_either_way(single, query):
    """Blanks after the matrix make a body heavy, and change nothing else."""
    body = json.dumps(symmetric(12).tolist()).encode()
    light, heavy = (single.send("/v1/eigen?" + query, body + b" " * size) for size in (0, HEAVY_BODY))
    assert (heavy.status, heavy.body) == (light.status, light.body)
    assert heavy.headers["Content-Type"] == light.headers["Content-Type"]
    assert single.metric('children_total{fate="finished"') == 1


def test_a_stream_that_moves_to_a_child_has_each_step_once(single):
    """The steps are sent before the certificate turns out to be heavy."""
    a = np.random.default_rng(2).standard_normal((64, 64))
    fields = {"matrix": a, "method": "qr", "certify": True, "vectors": False}
    events = [json.loads(line) for line in single.send(body=fields, headers=STREAM).body.splitlines()]
    assert single.metric('children_total{fate="finished"') == 1
    kinds = [event.pop("event") for event in events]
    assert [event for kind, event in zip(kinds, events) if kind == "step"] == events[-1]["trace"]["steps"]
    assert all(value["radius"] < 1e-10 for value in events[-1]["eigenvalues"])


def test_a_factor_past_the_budget_is_refused_and_others_go_on():
    side = 36
    bands = {"0": [6.0] * side**3, **{str(side**k): [-1.0] * (side**3 - side**k) for k in range(3)}}
    fields = {"matrix": {"diagonals": bands, "symmetric": True}, "shift": 5.9, "count": 3}
    with Server("--max-memory", "60M") as server:
        assert "--max-memory" in server.send(body=fields).problem(413, "memory_limit")
        assert server.solve(symmetric(200))["converged"]
        eventually(lambda: server.metric("memory_used_bytes") == 0)


def test_the_command_line_keeps_its_deadline_in_a_library(tmp_path):
    (tmp_path / "a.json").write_bytes(long_in_a_library("LAPACK")[1])
    ended = subprocess.run([BINARY, "solve", tmp_path / "a.json", "--timeout", "2"], capture_output=True, text=True)
    assert ended.returncode == 1 and "deadline" in ended.stderr and not ended.stdout
