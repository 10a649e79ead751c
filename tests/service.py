"""A server under test on a free loopback port, and a small client for it."""
import functools
import http.client
import io
import json
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.sparse

ROOT = Path(__file__).resolve().parent.parent
BINARY = str(Path(os.environ.get("EIGENSERVE_BINARY", ROOT / "build/eigenserve")).resolve())

# Three eigenvalues of one modulus: power iteration goes on for as long as it is allowed to.
ENDLESS = {"matrix": [[0, 0, 1], [1, 0, 0], [0, 1, 0]], "method": "power", "max_iterations": 10**15, "trace": False}

# A body of this size goes to a child process, whatever it holds.
HEAVY_BODY = 64 << 20

# Ranks on this machine alone, which talk through memory and loopback.
MPIRUN = "mpirun --allow-run-as-root --oversubscribe --bind-to none --mca btl self,vader --mca oob_tcp_if_include lo"


def mpi_keeps_to_loopback():
    """Open MPI 5 refuses to."""
    return " 4." in subprocess.check_output(["mpirun", "--version"], text=True)


def eventually(condition, seconds=20):
    """Waits for a condition and returns its value. The time is a safety net, not a measurement."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, "it did not happen"
        time.sleep(0.01)
    return value


def as_json(a):
    if scipy.sparse.issparse(a):
        a = a.tocoo()
        return {"order": a.shape[0], "rows": a.row, "cols": a.col, "values": a.data}
    return {"re": a.real.tolist(), "im": a.imag.tolist()} if np.iscomplexobj(a) else a.tolist()


def encode(fields):
    return json.dumps(fields, default=as_json).encode()


def chain(order):
    return scipy.sparse.diags([-1.0, 2, -1], [-1, 0, 1], shape=(order, order))


def grid(*sides):
    return functools.reduce(scipy.sparse.kronsum, map(chain, sides))


def npy(array):
    out = io.BytesIO()
    np.save(out, array)
    return out.getvalue()


def symmetric(order, seed=0):
    a = np.random.default_rng(seed).standard_normal((order, order))
    return a + a.T


@functools.cache
def long_in_a_library(library):
    """The path and the body of a request that spends many seconds there."""
    rng = np.random.default_rng(0)
    if library == "FLINT":
        return "/v1/eigen/batch?certify=true", npy(rng.standard_normal((100, 128, 128)))
    a, b = rng.integers(0, 10, (2, 1400, 1400))
    b[0] = b[1]  # only QZ takes a singular B
    return "/v1/eigen?vectors=false", encode({"matrix": a, "b": b})


def values(result):
    return np.array([complex(v["re"], v["im"]) for v in result["eigenvalues"]])


def vectors(result):
    return np.array([np.array(v["re"]) + 1j * np.array(v.get("im", 0)) for v in result["eigenvectors"]]).T


class Reply:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()

    def json(self, status=200):
        assert self.status == status, self.body[:300]
        return json.loads(self.body, parse_constant=lambda name: {}[name])

    def npz(self):
        assert self.status == 200, self.body[:300]
        return np.load(io.BytesIO(self.body))

    def problem(self, status, code):
        problem = self.json(status)
        assert self.headers["Content-Type"] == "application/problem+json"
        assert (problem["status"], problem["code"]) == (status, code)
        return problem["detail"]


class Client:
    def __init__(self, port):
        self.port = port

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=150)

    def begin(self, path="/v1/eigen", body=None, headers=None, verb=None):
        """Sends a request, and returns its connection without waiting for the reply."""
        connection = self.connect()
        connection.request(
            verb or ("GET" if body is None else "POST"),
            path,
            encode(body) if isinstance(body, dict) else body,
            headers or {},
        )
        return connection

    def send(self, path="/v1/eigen", body=None, headers=None, verb=None):
        return finish(self.begin(path, body, headers, verb))

    def solve(self, matrix, **options):
        return self.send(body={"matrix": matrix, **options}).json()

    def submit(self, body, path="/v1/eigen", **headers):
        """Makes a job, and returns its path."""
        reply = self.send(path, body, {"Prefer": "respond-async", **headers})
        assert reply.headers["Location"] == "/v1/jobs/" + reply.json(202)["id"]
        return reply.headers["Location"]

    def job(self, job):
        return self.send(job).json()

    def result(self, job, seconds=60):
        return eventually(lambda: (reply := self.send(job + "/result")).status != 409 and reply, seconds)

    def metric(self, name):
        lines = self.send("/metrics").body.decode().splitlines()
        return sum(float(line.split()[-1]) for line in lines if re.match(rf"eigenserve_{name}[ {{,}}]", line))


def finish(connection):
    try:
        return Reply(connection.getresponse())
    finally:
        connection.close()


class Server(Client):
    """On leaving, it must end cleanly on SIGTERM; so a sanitizer's finding or a leak fails the test."""

    def __init__(self, *flags, command=(BINARY,), env=None, cwd=None):
        self.output = tempfile.NamedTemporaryFile("a")
        self.state = tempfile.TemporaryDirectory()
        self.process = subprocess.Popen(
            [*command, "--host", "127.0.0.1", "--port", "0", *map(str, flags)],
            stderr=self.output,
            cwd=cwd,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "STATE_DIRECTORY": self.state.name, **(env or {})},
        )
        # Read once: while other sockets come and go, a second reading of /proc/net/tcp can miss the row.
        port = eventually(lambda: self.process.poll() is not None or self.listening_port())
        assert self.process.poll() is None, self.log()
        super().__init__(port)

    def listening_port(self):
        try:
            sockets = {os.readlink(fd) for fd in Path(f"/proc/{self.process.pid}/fd").iterdir()}
        except OSError:
            return None
        rows = (line.split() for line in Path("/proc/net/tcp").read_text().splitlines()[1:])
        return next((int(r[1].split(":")[1], 16) for r in rows if r[3] == "0A" and f"socket:[{r[9]}]" in sockets), None)

    def log(self):
        return Path(self.output.name).read_text()

    def children(self):
        """The ids of its child processes, once they run their own program."""
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            try:
                parent = int((process / "stat").read_text().rsplit(")", 1)[1].split()[1])
                if parent == self.process.pid and b"run-request" in (process / "cmdline").read_bytes():
                    found.append(int(process.name))
            except OSError:
                continue
        return found

    def memory(self, field):
        """In bytes, from /proc: VmRSS or VmHWM."""
        return 1024 * int(Path(f"/proc/{self.process.pid}/status").read_text().split(field + ":")[1].split()[0])

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        if failure:
            self.process.kill()
        elif self.process.poll() is None:
            self.process.terminate()
        code = self.process.wait(60)
        self.state.cleanup()
        assert failure or code == 0, self.log()[-4000:]
