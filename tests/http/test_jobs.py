"""Jobs on the embedded store. tests/deployment/test_postgres.py runs the class on PostgreSQL too."""
import json
import os
import resource
import signal
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from http.client import HTTPException

import numpy as np
import pytest

from jobs import ASYNC, VERSION_1, JobTests, same, wait_until_running
from service import BINARY, ENDLESS, Server, eventually, npy, symmetric, values


class File:
    def __init__(self, path):
        self.location = path

    def execute(self, sql):
        with closing(sqlite3.connect(self.location, timeout=20)) as connection, connection:
            return connection.execute(sql).fetchall()

    def load_version_1(self):
        self.location.write_bytes(VERSION_1.read_bytes())


@pytest.fixture
def store(tmp_path):
    return File(tmp_path / "jobs.db")


class TestOnSQLite(JobTests):
    pass


def test_the_file_is_made_at_the_first_job_and_is_private(tmp_path):
    with Server(env={"STATE_DIRECTORY": "", "XDG_STATE_HOME": str(tmp_path)}) as server:
        server.solve([[1]])
        server.send("/v1/jobs/" + "0" * 32).problem(404, "no_such_job")
        assert not list(tmp_path.iterdir())
        job = server.submit(b"[[1]]")
        assert (tmp_path / "eigenserve/jobs.db").stat().st_mode & 0o077 == 0
        assert server.result(job).status == 200
    assert job[-32:] not in server.log()


@pytest.mark.parametrize(
    "place, status, code",
    [("off", 501, "jobs_off"), ("/proc/nowhere/jobs.db", 503, "jobs_unavailable"), (__file__, 503, "jobs_unavailable")],
)
def test_without_a_store_only_jobs_are_refused(place, status, code, tmp_path):
    if place == __file__:
        place = tmp_path / "notes.txt"
        place.write_text("no database " * 100)
    with Server("--jobs", place) as server:
        assert "--jobs" in server.send(body=b"[[1]]", headers=ASYNC).problem(status, code)
        assert values(server.solve([[4]])) == [4]


def test_a_full_disk_refuses_jobs_until_there_is_room(store):
    body = npy(symmetric(400))
    with Server("--jobs", store.location) as server:
        kept = server.submit(b"[[5]]")
        server.result(kept)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (len(body) // 2, -1))
        assert "disk" in server.send(body=body, headers=ASYNC).problem(429, "jobs_full")
        assert values(server.solve([[4]])) == [4]
        assert values(server.result(kept).json()) == [5]
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (-1, -1))
        assert same(server.result(server.submit(body)), server.send(body=body))


def test_the_space_of_removed_jobs_is_used_again(store):
    body, sizes = npy(symmetric(360)), []
    with Server("--jobs", store.location) as server:
        for _ in range(12):
            job = server.submit(body, "/v1/eigen?format=npz")
            server.result(job)
            assert server.send(job, verb="DELETE").status == 204
            sizes.append(store.execute("PRAGMA page_count")[0][0])
    assert sizes[-1] < 1.5 * sizes[1]


def test_jobs_leave_room_for_plain_requests():
    with Server("--workers", 1, "--queue", 0) as server:
        jobs = [server.submit(ENDLESS) for _ in range(3)]
        wait_until_running(server, jobs[0])
        a = symmetric(200)
        assert np.allclose(values(server.solve(a)), np.linalg.eigvalsh(a))
        assert os.getpriority(os.PRIO_PROCESS, server.children()[0]) == min(os.nice(0) + 10, 19)
        eventually(lambda: (server.metric("jobs_queued"), server.metric("jobs_running")) == (2, 1))
        eventually(lambda: server.metric("jobs_oldest_queued_seconds") >= 1)


def test_a_job_has_its_own_deadline():
    with Server("--timeout", 0.2, "--job-timeout", 1) as server:
        job = server.submit(ENDLESS)
        assert "1 seconds" in server.result(job).problem(504, "deadline_exceeded")
        assert server.job(job)["error"]["code"] == "deadline_exceeded"


def test_a_job_that_kills_its_runner_three_times_fails():
    with Server() as server:
        job, killed = server.submit(ENDLESS), set()
        for _ in range(3):
            (child,) = eventually(lambda: set(server.children()) - killed)
            os.kill(child, signal.SIGKILL)
            killed.add(child)
        assert "signal 9" in server.result(job).problem(500, "solver_failed")
        assert (server.job(job)["status"], server.job(job)["attempts"]) == ("failed", 3)


@pytest.mark.parametrize(
    "prefer, status",
    [
        ("respond-async, wait=60", 200),
        ("wait=60;x=1,RESPOND-ASYNC", 200),
        ("respond-async; a=b", 202),
        ('x="a,respond-async"', 200),
        ("respond-asynchronously", 200),
        ("respond-async, wait=soon", 202),
    ],
)
def test_the_spellings_of_prefer(server, prefer, status):
    reply = server.send(body=b"[[3]]", headers={"Prefer": prefer})
    assert reply.status == status
    if "60" in prefer:
        assert same(server.send(reply.headers["Content-Location"]), reply)


def test_a_wait_that_runs_out_gives_the_job(server):
    reply = server.send(body=ENDLESS, headers={"Prefer": "respond-async, wait=0.3"})
    assert reply.json(202)["status"] in ("queued", "running")
    assert server.send(reply.headers["Location"], verb="DELETE").json()["status"] == "cancelled"


@pytest.mark.parametrize("accept, prefix", [("application/x-ndjson", ""), ("text/event-stream", "data: ")])
def test_a_stream_follows_a_job_to_its_end(server, accept, prefix):
    job = server.submit(ENDLESS)
    with closing(server.begin(job, headers={"Accept": accept})) as connection:
        response = connection.getresponse()
        assert json.loads(response.readline().decode().removeprefix(prefix))["event"] == "progress"
        server.send(job, verb="DELETE")
        last = json.loads(response.read().decode().strip().splitlines()[-1].removeprefix(prefix))
    assert (last["event"], last["status"]) == ("result", "cancelled")


def test_a_form_with_another_boundary_is_the_same_request(server):
    def submit(boundary):
        body = f'--{boundary}\r\nContent-Disposition: form-data; name="matrix"\r\n\r\n1 2\n2 1\r\n--{boundary}--\r\n'
        return server.submit(
            body, **{"Content-Type": f"multipart/form-data; boundary={boundary}", "Idempotency-Key": "form"}
        )

    assert submit("first") == submit("the-second")


def test_what_is_no_job(server):
    for name in ("x", "0" * 33, "%27%20OR%201=1", "info"):
        server.send(f"/v1/jobs/{name}").problem(404, "no_such_job")
    for path in ("/v1/jobs", "/v1/jobs/", "/v1/jobs/x/y"):
        server.send(path).problem(404, "not_found")
    server.send("/v1/jobs/x/result", verb="DELETE").problem(405, "method_not_allowed")
    server.send(body=b"[[1]]", headers={**ASYNC, "Idempotency-Key": "k" * 300}).problem(422, "invalid_option")


def test_a_drain_ends_cleanly_while_clients_ask_about_a_job():
    def ask(server, job):
        with suppress(OSError, HTTPException):
            while server.send(job).status == 200:
                continue

    with ThreadPoolExecutor(3) as pool, Server("--drain", 0.2) as server:
        job = server.submit(ENDLESS)
        wait_until_running(server, job)
        for _ in range(3):
            pool.submit(ask, server, job)


def test_many_at_once(server):
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda k: server.result(server.submit(f"[[{k}]]")).json(), range(40)))
    assert [values(result)[0] for result in results] == list(range(40))


@pytest.mark.parametrize(
    "arguments",
    [
        ["--jobs", "mysql://u:hush@h/d"],
        ["--jobs", "postgresql://u:a@hush@h/d"],
        ["--jobs", "postgresql://u:a/hush@h/d"],
        ["--jobs", "host=h password=hush"],
        ["postgresql://u:hush@h/d"],
        ["--job=postgresql://u:hush@h/d"],
    ],
)
def test_a_refused_url_is_not_quoted(arguments):
    ended = subprocess.run([BINARY, *arguments], capture_output=True, text=True, timeout=20)
    assert ended.returncode == 2 and "hush" not in ended.stderr
