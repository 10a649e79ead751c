"""Timing, and the peers that run outside this process."""
import contextlib
import ctypes
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import numpy as np

from service import Client, Reply, eventually


def in_turn(*actions, seconds=4):
    """Runs the actions in turn, 5 to 401 times each after a warm-up, and returns the times of each."""

    def timed(action):
        start = time.perf_counter()
        action()
        return time.perf_counter() - start

    rounds = min(max(int(seconds / sum(map(timed, actions))), 5), 401)
    return np.transpose([[timed(a) for a in actions] for _ in range(rounds)])


class Request:
    """A whole request on a kept connection, to the last byte of the reply."""

    def __init__(self, client, path, body, headers=None):
        self.connection, self.path, self.body, self.headers = client.connect(), path, body, headers or {}

    def __call__(self):
        self.connection.request("POST", self.path, self.body, self.headers)
        self.reply = Reply(self.connection.getresponse())
        assert self.reply.status == 200, self.reply.body[:300]


def seconds_a_request(client, path, body, connections=32):
    with tempfile.NamedTemporaryFile("w") as script:
        script.write(f'wrk.method = "POST"\nwrk.body = [==[{body.decode()}]==]\n')
        script.flush()
        report = subprocess.check_output(
            ["wrk", "-t1", f"-c{connections}", "-d2s", "-s", script.name, f"http://127.0.0.1:{client.port}{path}"],
            text=True,
        )
    assert "Non-2xx" not in report and "errors" not in report, report
    return 1 / float(re.search(r"Requests/sec:\s*(\S+)", report)[1])


def find_orjson(folder):
    """Debian has no orjson, so it is borrowed from any Python of the same version that has it."""
    probe = (
        f"import sys, orjson; assert sys.version_info[:2] == {tuple(sys.version_info[:2])}; print(orjson.__path__[0])"
    )
    for python in (sys.executable, shutil.which("python3"), shutil.which("python")):
        found = python and subprocess.run([python, "-c", probe], capture_output=True, text=True).stdout.strip()
        if found:
            os.symlink(found, Path(folder) / "orjson")
            return True
    return False


@contextlib.contextmanager
def fastapi_peer(workers):
    """Gives a client, and the path of the fastest route that the peer has."""
    with tempfile.TemporaryDirectory() as folder:
        path = "/orjson" if find_orjson(folder) else "/json"
        with socket.create_server(("127.0.0.1", 0)) as probe:
            client = Client(probe.getsockname()[1])
        process = subprocess.Popen(
            [
                sys.executable,
                "-m",
                "uvicorn",
                "peer:app",
                "--host",
                "127.0.0.1",
                "--port",
                str(client.port),
                "--workers",
                str(workers),
                "--loop",
                "uvloop",
                "--http",
                "httptools",
                "--log-level",
                "error",
                "--timeout-keep-alive",
                "60",
            ],
            cwd=Path(__file__).parent,
            env={**os.environ, "PYTHONPATH": folder},
        )

        def answers():
            with contextlib.suppress(OSError):
                return client.send(path, {"matrix": [[1]]}).status == 200

        try:
            eventually(answers)
            time.sleep(1)  # for its other workers
            yield client, path
        finally:
            process.terminate()
            process.wait()


def gsl_jacobi(a, sweeps):
    """Returns a function that runs gsl_eigen_jacobi on a copy of the matrix."""
    ctypes.CDLL("libopenblas.so.0", ctypes.RTLD_GLOBAL)
    gsl, n = ctypes.CDLL("libgsl.so"), ctypes.c_size_t(len(a))
    gsl.gsl_matrix_alloc.restype = gsl.gsl_vector_alloc.restype = gsl.gsl_matrix_ptr.restype = ctypes.c_void_p
    work, vectors, values = map(
        ctypes.c_void_p, (gsl.gsl_matrix_alloc(n, n), gsl.gsl_matrix_alloc(n, n), gsl.gsl_vector_alloc(n))
    )
    data, a = gsl.gsl_matrix_ptr(work, ctypes.c_size_t(0), ctypes.c_size_t(0)), np.ascontiguousarray(a)

    def run():
        ctypes.memmove(data, a.ctypes.data, a.nbytes)
        gsl.gsl_eigen_jacobi(work, values, vectors, sweeps, ctypes.byref(ctypes.c_uint()))

    return run


def time_and_peak(server, action):
    """Its seconds, and the most that the server and its children grew by meanwhile."""
    with ThreadPoolExecutor(1) as pool:
        idle = peak = memory_of(server)
        start, running = time.perf_counter(), pool.submit(action)
        while not running.done():
            peak = max(peak, memory_of(server))
            wait([running], 0.005)
        running.result()
        return time.perf_counter() - start, max(peak, server.memory("VmHWM")) - idle


def memory_of(server):
    """What is resident in the server, and in its children beside the libraries that they share with it."""
    total = server.memory("VmRSS")
    for child in server.children():
        with contextlib.suppress(OSError):
            status = Path(f"/proc/{child}/status").read_text()
            total += 1024 * sum(map(int, re.findall(r"Rss(?:Anon|Shmem):\s*(\d+)", status)))
    return total
