"""What must hold of jobs on either database. A `store` has a `location`, and can `execute` SQL and `load_version_1`."""
import gzip
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from service import ENDLESS, ROOT, Server, encode, eventually, npy, symmetric, values

ASYNC = {"Prefer": "respond-async"}

# Written by the first release that had jobs. It never changes. The ids of its jobs are the names here, in hexadecimal.
VERSION_1 = ROOT / "tests/stores/version-1.db"


def stored_job(name):
    return "/v1/jobs/" + name.encode().hex().ljust(32, "0")


def same(first, second):
    return all(
        get(first) == get(second)
        for get in (lambda reply: reply.status, lambda reply: reply.headers["Content-Type"], lambda reply: reply.body)
    )


def wait_until_running(server, job, attempts=1):
    eventually(lambda: (now := server.job(job))["status"] == "running" and now["attempts"] == attempts)
    eventually(server.children)


def kill(server):
    server.process.kill()
    server.process.wait()


def end_the_leases(store):
    store.execute("UPDATE eigenserve_jobs SET due = 0")


class JobTests:
    def test_a_result_is_the_plain_reply(self, store):
        requests = [
            ("/v1/eigen?format=npz", npy(symmetric(520)), {}),  # three pieces each way
            ("/v1/eigen?method=qr", b"2 1\n1 3", {"Accept": "text/csv"}),
            ("/v1/eigen", gzip.compress(b"[[2]]"), {"Content-Encoding": "gzip"}),
            ("/v1/eigen", b"[[1, 2], [3]]", {}),
            ("/v1/eigen?co%00unt=%FF,:", b"[[1]]", {}),
            ("/v1/eigen", b"", {}),
            ("/v1/eigen/batch", encode({"matrices": [[[1]], [[1, 2]]]}), {}),
            ("/v1/analyze", b"[1 2; 3 4]", {"Accept": "text/plain"}),
            ("/v1/reduce?form=schur", b"[1 2; 3 4]", {}),
        ]
        with Server("--jobs", store.location) as server:
            for path, body, headers in requests:
                job, plain = server.submit(body, path, **headers), server.send(path, body, headers)
                assert same(server.result(job), plain), path
                assert server.job(job)["status"] == ("done" if plain.status == 200 else "failed")
        assert store.execute("SELECT max(length(data)) FROM eigenserve_pieces") == [(1 << 20,)]

    def test_cancelling_and_removing(self, store):
        with Server("--jobs", store.location) as server, Server("--jobs", store.location) as other:
            job = server.submit(ENDLESS)
            (running,) = eventually(lambda: [replica for replica in (server, other) if replica.children()])
            idle = other if running is server else server
            assert idle.send(job + "/result").headers["Retry-After"]
            assert idle.send(job, verb="DELETE").json()["status"] == "cancelled"
            eventually(lambda: not running.children())
            server.send(job + "/result").problem(410, "job_cancelled")
            assert server.send(job, verb="DELETE").status == 204
            server.send(job).problem(404, "no_such_job")
        assert store.execute("SELECT bytes, (SELECT count(*) FROM eigenserve_pieces) FROM eigenserve_store") == [(0, 0)]

    def test_repeats_and_owners(self, store, tmp_path):
        (tmp_path / "keys").write_text("ann\nbob\n")
        ann, bob = ({"Authorization": f"Bearer {key}", "Idempotency-Key": "1"} for key in ("ann", "bob"))
        with Server("--jobs", store.location, "--api-key-file", tmp_path / "keys") as server:
            with ThreadPoolExecutor(6) as pool:
                (job,) = set(pool.map(lambda _: server.submit(b"[[1]]", **ann), range(6)))
            for path, body in (("/v1/eigen", b"[[2]]"), ("/v1/eigen?count=1", b"[[1]]")):
                server.send(path, body, {**ASYNC, **ann}).problem(422, "idempotency_key_reused")
            assert server.submit(b"[[2]]", **bob) != job
            for path, verb in ((job, "GET"), (job, "DELETE"), (job + "/result", "GET")):
                server.send(path, headers=bob, verb=verb).problem(404, "no_such_job")
            server.send(job).problem(401, "unauthorized")
            assert server.send(job, headers=ann).json()["id"] in job

    def test_a_job_runs_again_after_a_drain_or_a_kill_but_not_for_ever(self, store):
        with Server("--jobs", store.location) as server:
            job = server.submit(ENDLESS)
            wait_until_running(server, job)
        assert store.execute("SELECT status, losses FROM eigenserve_jobs") == [("queued", 0)]
        for attempt in (2, 3, 4):
            server = Server("--jobs", store.location)
            try:
                wait_until_running(server, job, attempt)
            finally:
                kill(server)
            end_the_leases(store)
        with Server("--jobs", store.location) as server:
            assert "lost 3 times" in server.result(job).problem(500, "solver_failed")

    def test_a_runner_that_has_lost_its_lease_leaves_no_result(self, store):
        with Server("--jobs", store.location) as server:
            job = server.submit(ENDLESS)
            wait_until_running(server, job)
            store.execute("UPDATE eigenserve_jobs SET attempts = 2, due = due + 1000000")
            eventually(lambda: server.metric('job_attempts_total{outcome="revoked"') == 1)
            assert server.job(job)["status"] == "running" and not server.children()

    def test_expired_jobs_make_room(self, store):
        body = b"[[1]]" + b" " * 30000
        with Server("--jobs", store.location, "--max-jobs-size", 50000, "--job-retention", 0.5) as server:
            job = server.submit(encode(ENDLESS) + body[5:])
            assert "--max-jobs-size" in server.send(body=body, headers=ASYNC).problem(429, "jobs_full")
            server.send(body=body * 2, headers=ASYNC).problem(413, "body_too_large")
            server.send(body=iter([body, body]), headers=ASYNC).problem(413, "body_too_large")
            server.send(job, verb="DELETE")
            server.submit(body)
            eventually(lambda: store.execute("SELECT bytes FROM eigenserve_store") == [(0,)])
            server.send(job).problem(404, "no_such_job")

    def test_a_store_of_version_1_opens_whole(self, store, tmp_path):
        store.load_version_1()
        with Server("--jobs", store.location) as server:
            archive = server.result(stored_job("done")).npz()
            assert np.allclose(archive["eigenvalues"], [1, 3])
            assert server.job(stored_job("done"))["created"].startswith("2026-12-20T")
            assert server.submit(b"2 1\n1 2", "/v1/eigen?format=npz", **{"Idempotency-Key": "kept"}) == stored_job(
                "done"
            )
            server.result(stored_job("failed")).problem(422, "invalid_matrix")
            server.result(stored_job("cancelled")).problem(410, "job_cancelled")
            assert server.result(stored_job("queued")).headers["Content-Type"].startswith("text/csv")
            assert b"7" in server.result(stored_job("queued")).body
            assert values(server.result(stored_job("running")).json()) == [5]
            assert server.job(stored_job("running"))["attempts"] == 2
            server.send(stored_job("owned")).problem(404, "no_such_job")
        (tmp_path / "keys").write_text("ann\n")
        with Server("--jobs", store.location, "--api-key-file", tmp_path / "keys") as server:
            assert values(
                server.send(stored_job("owned") + "/result", headers={"Authorization": "Bearer ann"}).json()
            ) == [9]

    def test_a_newer_store_is_refused_and_left_alone(self, store):
        store.load_version_1()
        store.execute("UPDATE eigenserve_store SET version = 99")
        before = store.execute("SELECT id, status FROM eigenserve_jobs ORDER BY id")
        with Server("--jobs", store.location) as server:
            assert "version 99" in server.send(body=b"[[1]]", headers=ASYNC).problem(503, "jobs_unavailable")
            assert values(server.solve([[4]])) == [4]
        assert store.execute("SELECT id, status FROM eigenserve_jobs ORDER BY id") == before
