"""The pool under concurrent, abandoned and overdue requests. These also run under ThreadSanitizer."""
import json
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from service import ENDLESS, Server, eventually, finish, npy, symmetric, values

STREAM = {"Accept": "application/x-ndjson"}


@pytest.fixture
def single():
    with Server("--workers", 1, "--queue", 2) as running:
        yield running


def occupy(server, **options):
    connection = server.begin(body={**ENDLESS, **options})
    eventually(lambda: server.metric("workers_busy") == 1)
    return connection


def test_concurrent_replies_are_those_of_a_quiet_server(server):
    jobs = [
        ("/v1/eigen", {"matrix": symmetric(order, order), "method": method})
        for order in (3, 12, 70)
        for method in ("auto", "qr", "jacobi", "bisection", "arnoldi", "inverse")
    ]
    jobs += [
        ("/v1/eigen", {"matrix": symmetric(6), "method": "charpoly", "certify": True}),
        ("/v1/eigen/batch", npy(np.array([symmetric(12, seed) for seed in range(300)]))),
    ]
    alone = [server.send(*job) for job in jobs]
    assert all(reply.status == 200 for reply in alone)
    with ThreadPoolExecutor(12) as pool:
        assert list(pool.map(lambda job: server.send(*job).body, jobs * 5)) == [reply.body for reply in alone] * 5


def test_a_full_queue_refuses_but_small_requests_pass(single):
    held = [occupy(single), single.begin(body=ENDLESS), single.begin(body=ENDLESS)]
    eventually(lambda: single.metric("queue_length") == 2)
    for body in (ENDLESS, npy(symmetric(100))):
        refused = single.send(body=body)
        assert "--queue" in refused.problem(429, "queue_full") and refused.headers["Retry-After"]
    assert single.send("/healthz").status == 200
    assert np.allclose(values(single.solve([[2, 1], [1, 2]], method="qr")), [1, 3])
    for connection in held:
        connection.close()
    eventually(lambda: single.metric("workers_busy") + single.metric("queue_length") == 0)
    eventually(lambda: single.metric('requests_total{route="/v1/eigen",status="499"') == 3)


def test_a_deadline_counts_the_wait(single):
    held = occupy(single)
    for request in [
        ("/v1/eigen", {"matrix": symmetric(100), "timeout": 0.1}),
        ("/v1/eigen?timeout=0.1", npy(symmetric(100))),
    ]:
        assert "0.1 seconds" in single.send(*request).problem(504, "deadline_exceeded")
    assert single.metric("workers_busy") == 1
    held.close()


def test_a_deadline_frees_the_worker(single):
    single.send(body={**ENDLESS, "timeout": 0.2}).problem(504, "deadline_exceeded")
    batch = {**ENDLESS, "matrices": [ENDLESS["matrix"]] * 3000, "timeout": 0.2}
    del batch["matrix"]
    single.send("/v1/eigen/batch", batch).problem(504, "deadline_exceeded")
    eventually(lambda: single.metric("workers_busy") + single.metric("memory_used_bytes") == 0)


def test_a_stream_has_every_step_and_then_the_reply(server):
    fields = {"matrix": symmetric(60), "method": "jacobi", "variant": "classical", "max_trace_steps": 100000}
    events = [json.loads(line) for line in server.send(body=fields, headers=STREAM).body.splitlines()]
    kinds, plain = [event.pop("event") for event in events], server.send(body=fields).json()
    assert kinds[-1] == "result" and events[-1] == plain
    assert [event for kind, event in zip(kinds, events) if kind == "step"] == plain["trace"]["steps"]


def test_a_stream_reports_progress_and_ends_with_its_error(server):
    events = [
        json.loads(line) for line in server.send(body={**ENDLESS, "timeout": 1.2}, headers=STREAM).body.splitlines()
    ]
    assert {event["event"] for event in events[:-1]} == {"progress"} and events[-1]["code"] == "deadline_exceeded"
    server.send(body=b"[1 2]", headers=STREAM).problem(422, "invalid_matrix")


@pytest.mark.parametrize("hangs_up", [True, False])
def test_a_stream_that_is_not_read_takes_bounded_memory_and_ends(single, hangs_up):
    connection = single.begin(body={**ENDLESS, "trace": "full"}, headers=STREAM)
    response = connection.getresponse()
    assert json.loads(response.readline())["event"] == "step"
    if hangs_up:
        response.close()
        connection.close()
    eventually(lambda: single.metric("memory_used_bytes") < 2**21 and single.metric("workers_busy") == 0, 60)
    response.close()
    connection.close()


def test_a_stream_that_is_read_at_a_fair_pace_outlasts_a_slow_one():
    with Server("--workers", 2) as server:
        connections = [server.begin(body={**ENDLESS, "trace": "full"}, headers=STREAM) for _ in range(2)]
        fair, slow = (connection.getresponse() for connection in connections)
        eventually(lambda: server.metric("workers_busy") == 2)
        # Each round takes at least 10 ms, so the slow one gets under a tenth of a MiB a second.
        eventually(lambda: fair.read(1 << 18) and slow.read(1 << 10) and server.metric("workers_busy") == 1, 100)
        assert "too slowly" in json.loads(slow.read().splitlines()[-1])["detail"]
        assert len(fair.read(1 << 24)) == 1 << 24
        for stream in (fair, slow, *connections):
            stream.close()


def test_sigterm_lets_accepted_work_finish(single):
    running, queued = occupy(single), single.begin(body=npy(symmetric(100)))
    eventually(lambda: single.metric("queue_length") == 1)
    single.process.send_signal(signal.SIGTERM)
    eventually(lambda: single.send("/readyz").status == 503)
    refused = single.send(body=b"[1]")
    assert refused.problem(503, "draining") and refused.headers["Retry-After"] and single.send("/healthz").status == 200
    running.close()
    assert finish(queued).json()["converged"]
    assert single.process.wait(20) == 0


def test_the_drain_has_an_end():
    with Server("--drain", 0.2, "--workers", 1) as server:
        running = occupy(server)
        server.process.terminate()
        assert "--drain" in finish(running).problem(503, "draining")
        assert server.process.wait(20) == 0
