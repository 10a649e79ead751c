"""A bounded load of good, bad, heavy, killed and abandoned requests on loopback. Every reply is checked, and the
server's memory and descriptors must stay flat."""
import os
import random
import signal
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from service import ENDLESS, Client, Reply, Server
from service import encode, eventually, finish, long_in_a_library, npy, symmetric, values

ROUNDS, CLIENTS, REQUESTS_EACH, HEAVY_EACH_ROUND = 10, 4, 10_000, 12


def jobs(client):
    """Requests with their weights and their replies, which are verified here and then only compared."""
    listed = []
    for order, weight in [(3, 60), (12, 10), (70, 0.5)]:
        for method in ("auto", "qr", "jacobi", "bisection", "arnoldi") + ("charpoly",) * (order == 3):
            a = symmetric(order, order)
            body = encode({"matrix": a, "method": method, "which": "smallest", "max_trace_steps": 9})
            reply = client.send(body=body)
            got = values(reply.json())
            assert np.allclose(got, np.linalg.eigvalsh(a)[: len(got)], rtol=0, atol=1e-10)
            listed.append((weight / 3 if method == "charpoly" else weight, "/v1/eigen", body, reply))
    others = [
        ("/v1/eigen", b"[[1, 2], [3]]", 422),
        ("/v1/eigen", b'{"matrix": [[1', 400),
        ("/nowhere", b"1", 404),
        ("/v1/eigen", b"a;b\n1,5;2\n3;4", 200),
        ("/v1/eigen?method=jacobi", b"[1 2; 3 4]", 422),
        ("/v1/eigen/batch?format=npz", npy(np.array([symmetric(3, k) for k in range(600)])), 200),
    ]
    for path, body, status in others:
        reply = client.send(path, body)
        assert reply.status == status
        listed.append((20, path, body, reply))
    return listed


def abandon(client, rng):
    if rng.random() < 0.9:
        connection = client.connect()
        connection.connect()
        connection.sock.sendall(b"POST /v1/eigen HTTP/1.1\r\nHost: x\r\nContent-Length: 90000\r\n\r\n[[1,")
    else:
        streamed = rng.random() < 0.5
        connection = client.begin(
            body={**ENDLESS, "trace": streamed}, headers={"Accept": "application/x-ndjson"} if streamed else {}
        )
    connection.close()


def run_client(port, listed, seed):
    client, rng = Client(port), random.Random(seed)
    connection = client.connect()
    for _, path, body, want in rng.choices(listed, [job[0] for job in listed], k=REQUESTS_EACH):
        if rng.random() < 0.01:
            abandon(client, rng)
        connection.request("POST", path, body)
        got = Reply(connection.getresponse())
        assert (got.status, got.body) == (want.status, want.body), got.body[:300]
    connection.close()


def run_heavy(server, rng):
    """One request in a child process, which finishes, is killed, passes its deadline or is abandoned."""
    fate = rng.choice(["finished", "killed", "overdue", "abandoned"])
    if fate == "finished":
        a = np.random.default_rng(rng.randrange(100)).standard_normal((1600, 1600))
        before = server.metric('children_total{fate="finished"')
        assert np.isclose(values(server.send("/v1/eigen?vectors=false", npy(a)).json()).sum(), np.trace(a))
        eventually(lambda: server.metric('children_total{fate="finished"') > before)
        return
    path, body = long_in_a_library(rng.choice(["LAPACK", "FLINT"]))
    connection = server.begin(path + ("&timeout=3" if fate == "overdue" else ""), body)
    if fate == "overdue":
        assert finish(connection).status == 504
    else:
        (child,) = eventually(server.children)
        time.sleep(rng.random() / 3)
        if fate == "killed":
            os.kill(child, signal.SIGKILL)
            assert finish(connection).status == 500
    connection.close()
    eventually(lambda: server.metric("children_running") == 0)


def main():
    levels, rng = [], random.Random(0)
    # What a thread caches counts as allocated, and takes millions of requests to fill.
    uncached = {"GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"}
    with Server("--log", "off", env=uncached) as server, ProcessPoolExecutor(CLIENTS) as pool:
        listed = jobs(server)
        for first in range(0, ROUNDS * CLIENTS, CLIENTS):
            clients = [pool.submit(run_client, server.port, listed, first + k) for k in range(CLIENTS)]
            for _ in range(HEAVY_EACH_ROUND):
                run_heavy(server, rng)
            for client in clients:
                client.result()
            eventually(lambda: server.metric("requests_open") == 1 and server.metric("memory_used_bytes") == 0, 40)
            time.sleep(2.5)  # until the idle server has returned its free pages
            descriptors = len(os.listdir(f"/proc/{server.process.pid}/fd"))
            heap, resident = server.metric("heap_used_bytes") / 2**20, server.memory("VmRSS") / 2**20
            levels.append((heap, resident, descriptors))
            served = server.metric("requests_total")
            print(f"{served:.0f} requests: heap {heap:.2f} MiB, resident {resident:.1f} MiB, {descriptors} descriptors")
        for fate in ("finished", "stopped", "crashed"):
            print(f"children {fate}:", int(server.metric(f'children_total{{fate="{fate}"')))
    # Stacks take some rounds to reach their high-water marks, so halves are compared.
    early, late = np.reshape(levels, (2, ROUNDS // 2, -1)).max(axis=1)
    return int(any(late > 1.1 * early))


if __name__ == "__main__":
    sys.exit(main())
