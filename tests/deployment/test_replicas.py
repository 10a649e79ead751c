"""docker/haproxy.cfg itself, in front of three replicas on loopback."""
import gzip
import os
import socket
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import pytest

from service import ENDLESS, ROOT, Client, Server, eventually, symmetric, values


def answers(client):
    try:
        return client.send("/healthz").status == 200
    except OSError:
        return False


@pytest.fixture
def cluster():
    with ExitStack() as stack:
        replicas = [Server("--log", "off") for _ in range(3)]
        stack.callback(lambda: [(r.process.kill(), r.process.wait()) for r in replicas])
        listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        addresses = {f"REPLICA_{k + 1}": f"127.0.0.1:{r.port}" for k, r in enumerate(replicas)}
        proxy = subprocess.Popen(
            ["haproxy", "-db", "-f", ROOT / "docker/haproxy.cfg"],
            pass_fds=[listener.fileno()],
            env={"PATH": os.environ["PATH"] + ":/usr/sbin", "BIND": f"fd@{listener.fileno()}", **addresses},
        )
        stack.callback(lambda: (proxy.kill(), proxy.wait()))
        front = Client(listener.getsockname()[1])
        eventually(lambda: answers(front))
        yield front, replicas


def test_no_request_is_lost_to_a_kill_or_a_restart(cluster):
    front, replicas = cluster
    stop, answered = threading.Event(), []

    def ask(seed):
        a = symmetric((3, 40, 90)[seed % 3], seed)
        want = np.linalg.eigvalsh(a)
        for _ in range(20000):
            assert np.allclose(values(front.solve(a, method="jacobi", vectors=False, trace=False)), want, atol=1e-11)
            answered.append(seed)
            if stop.is_set():
                return

    def let_requests_pass():
        goal = len(answered) + 300
        eventually(lambda: len(answered) > goal or any(client.done() for client in clients), 60)

    with ThreadPoolExecutor(9) as pool:
        clients = [pool.submit(ask, seed) for seed in range(9)]
        try:
            let_requests_pass()
            replicas[0].process.kill()
            let_requests_pass()
            replicas[1].process.terminate()
            assert replicas[1].process.wait(40) == 0
            replicas[1] = Server("--log", "off", "--port", replicas[1].port)
            eventually(lambda: replicas[1].metric("solves_total") > 0)
            let_requests_pass()
        finally:
            stop.set()
        for client in clients:
            client.result()


def test_a_clients_abort_reaches_the_replica(cluster):
    front, replicas = cluster
    connection = front.begin(body=ENDLESS)
    eventually(lambda: sum(r.metric("workers_busy") for r in replicas) == 1)
    connection.close()
    eventually(lambda: sum(r.metric("workers_busy") for r in replicas) == 0)


def test_json_and_text_are_compressed_but_streams_are_not(cluster):
    front, _ = cluster
    fields = {"matrix": symmetric(20), "method": "qr"}
    for accept, compressed in [
        ("application/json", True),
        ("text/csv", True),
        ("application/x-ndjson", False),
        ("text/event-stream", False),
    ]:
        reply = front.send(body=fields, headers={"Accept": accept, "Accept-Encoding": "gzip"})
        assert (reply.headers["Content-Encoding"] == "gzip") == compressed
        if compressed:
            assert gzip.decompress(reply.body) == front.send(body=fields, headers={"Accept": accept}).body
