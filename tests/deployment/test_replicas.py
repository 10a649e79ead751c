"""docker/haproxy.cfg itself, in front of three replicas on loopback."""
import gzip
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from cluster import behind_haproxy
from service import ENDLESS, Server, eventually, symmetric, values


@pytest.fixture
def cluster():
    with behind_haproxy("--log", "off") as running:
        yield running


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
