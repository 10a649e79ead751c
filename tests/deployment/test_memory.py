"""What is resident. These tests run without sanitizers, which take memory of their own."""
from concurrent.futures import ThreadPoolExecutor

import pytest

from service import Server, encode, eventually, npy, symmetric


@pytest.mark.parametrize("order", [700, 1500])
def test_memory_follows_the_job(order):
    body = encode({"matrix": symmetric(order)})
    with Server() as server:
        server.solve(symmetric(300))
        idle = server.memory("VmRSS")
        reply = server.send(body=body)
        assert reply.status == 200 and server.memory("VmHWM") - idle < len(body) + len(reply.body) + 5 * 8 * order**2


def test_memory_stays_within_the_budget_and_returns():
    budget, allowance = 100 << 20, 64 << 20
    bodies = [npy(symmetric(order)) for order in (300, 500, 700, 900)] * 6
    with Server("--max-memory", budget, "--workers", 4) as server, ThreadPoolExecutor(8) as pool:
        idle = server.memory("VmRSS")
        statuses = set(pool.map(lambda body: server.send(body=body).status, bodies))
        assert 200 in statuses and statuses <= {200, 429}
        assert server.memory("VmHWM") - idle < budget + allowance
        eventually(lambda: server.memory("VmRSS") - idle < allowance / 2)


def test_jobs_have_a_share_of_the_memory():
    with Server("--max-memory", "40M") as server:
        assert "three quarters" in server.result(server.submit(npy(symmetric(1300)))).problem(413, "memory_limit")
        eventually(lambda: server.metric("memory_used_bytes") == 0)


def test_smaller_jobs_do_not_pass_one_that_waits_for_memory():
    slow = npy(symmetric(1000)), "/v1/eigen?method=power&tolerance=1e-300&max_iterations=1000000000&trace=none"
    with Server("--workers", 2, "--max-memory", "60M") as server:
        first = server.submit(*slow)
        eventually(lambda: server.metric("memory_used_bytes") > 12e6 and server.children())
        large, later = server.submit(npy(symmetric(1150)), "/v1/eigen?format=npz"), server.submit(*slow)
        eventually(lambda: server.metric("children_total") >= 2)
        assert (server.job(large)["attempts"], server.job(later)["attempts"]) == (1, 0)
        server.send(first, verb="DELETE")
        assert server.result(large).status == 200
