"""Jobs in a real PostgreSQL."""
import http.client
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from cluster import PASSWORD, Postgres, behind_haproxy
from jobs import ASYNC, JobTests, kill, wait_until_running
from service import ENDLESS, Server, eventually, npy, symmetric, values


@pytest.fixture(scope="module")
def postgres():
    running = Postgres()
    yield running
    running.remove()


@pytest.fixture
def store(postgres):
    postgres.execute("SET client_min_messages = error; DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    return postgres


class TestOnPostgres(JobTests):
    pass


def test_a_database_that_is_down_refuses_only_jobs(store):
    store.crash()
    try:
        server = Server("--jobs", store.location)
        refusal = server.send(body=b"[[1]]", headers=ASYNC)
        plain, is_ready, is_up = server.solve([[4]]), server.send("/readyz").status, server.metric("jobs_store_up")
    finally:
        store.start()
    with server:
        refusal.problem(503, "jobs_unavailable")
        assert (values(plain), is_ready, is_up) == ([4], 200, 0)
        eventually(lambda: server.metric("jobs_store_up") == 1)
        assert values(server.result(server.submit(b"[[2]]")).json()) == [2]


@pytest.mark.parametrize("as_flag", [True, False])
def test_the_password_shows_nowhere(store, as_flag):
    flags, env = (["--jobs", store.location], {}) if as_flag else ([], {"EIGENSERVE_JOBS": store.location})
    with Server(*flags, env=env) as server:
        wait_until_running(server, server.submit(ENDLESS))
        (child,) = server.children()
        seen = [
            Path(f"/proc/{path}").read_bytes()
            for path in (f"{server.process.pid}/cmdline", f"{child}/cmdline", f"{child}/environ")
        ]
        seen += [server.send(path).body for path in ("/v1/info", "/metrics")]
    assert PASSWORD not in server.log() and not any(PASSWORD.encode() in text for text in seen)


@pytest.mark.parametrize("spoiled", [PASSWORD + "-wrong", PASSWORD + "%zz"])
def test_nor_does_a_wrong_one(store, spoiled):
    with Server("--jobs", store.location.replace(PASSWORD, spoiled)) as server:
        detail = server.send(body=b"[[1]]", headers=ASYNC).problem(503, "jobs_unavailable")
    assert "the job store" in server.log() and PASSWORD not in server.log() + detail


def insist(front, status, *request):
    """As a client does, who is told to try again or loses its connection."""

    def attempt():
        try:
            reply = front.send(*request)
        except (OSError, http.client.HTTPException):
            return None
        assert reply.status in (status, 409, 502, 503), reply.body
        return reply.status == status and reply

    return eventually(attempt, 300)


def test_no_job_is_lost_to_killed_replicas_or_a_crash_of_the_database(store):
    count, flags, accepted = 1000, ("--jobs", store.location, "--log", "off"), []

    def matrix(k):
        return symmetric(150 if k % 20 == 0 else 2 + k % 5, k)

    def submit(k):
        headers = {**ASYNC, "Idempotency-Key": str(k)}
        accepted.append(k)
        return insist(front, 202, "/v1/eigen?vectors=false&method=jacobi&trace=false", npy(matrix(k)), headers).headers[
            "Location"
        ]

    def check(k):
        result = insist(front, 200, jobs[k].result() + "/result").json()
        assert np.allclose(values(result), np.linalg.eigvalsh(matrix(k)), atol=1e-11)

    def replace(place, end):
        eventually(lambda: replicas[place].children(), 60)
        end(replicas[place])
        replicas[place] = Server(*flags, "--port", replicas[place].port)

    with behind_haproxy(*flags) as (front, replicas), ThreadPoolExecutor(8) as pool:
        jobs = [pool.submit(submit, k) for k in range(count)]
        eventually(lambda: len(accepted) > 100, 120)
        replace(0, kill)
        store.crash()
        store.start()
        replace(1, kill)
        replace(2, lambda replica: (replica.process.terminate(), replica.process.wait()))
        list(pool.map(check, range(count)))
    assert len({job.result() for job in jobs}) == count
    assert store.execute("SELECT status, count(*), max(attempts) > 1 FROM eigenserve_jobs GROUP BY status") == [
        ("done", count, "t")
    ]
    assert store.execute("SELECT part, count(*) FROM eigenserve_pieces GROUP BY part") == [(1, count)]
    assert store.execute("SELECT bytes - (SELECT sum(bytes) FROM eigenserve_jobs) FROM eigenserve_store") == [(0,)]
