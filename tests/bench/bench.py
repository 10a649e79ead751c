"""Whole HTTP requests on loopback against their peers: interleaved, as medians, with one thread on both sides.
Every answer that is timed is also checked. Arguments pick groups by name; a whole run draws docs/speed.svg."""
import itertools
import os
import re
import sys
import time

import numpy as np
import scipy.sparse as sp
from scipy.linalg import lapack
from scipy.sparse.linalg import eigsh

from chart import HEADLINES, chart
from dense import batches, losses, whole_spectra
from measure import Request, fastapi_peer, gsl_jacobi, in_turn, seconds_a_request, time_and_peak
from routes import Route, dense_routes, laplacian, sparse_routes
from service import (
    ENDLESS,
    MPIRUN,
    ROOT,
    Server,
    encode,
    eventually,
    mpi_keeps_to_loopback,
    npy,
    symmetric,
    values,
    vectors,
)

NPZ = "/v1/eigen?format=npz"
SPEEDS = {}


def duration(seconds):
    return (
        f"{seconds * 1e6:.1f} µs"
        if seconds < 1e-3
        else f"{seconds * 1e3:.1f} ms"
        if seconds < 1
        else f"{seconds:.2f} s"
    )


def compared(first, second, ratios):
    """A ratio is taken within each round, so that a slow spell of the machine falls on both sides."""
    return f"{duration(np.median(first))} | {duration(np.median(second))} | {np.median(ratios):.2f}×"


def row(work, peer, ours, theirs):
    SPEEDS[work] = np.median(theirs / ours)
    print(f"| {work} | {peer} | {compared(ours, theirs, theirs / ours)} |", flush=True)


def check(a, request):
    if request.reply.headers["Content-Type"] == "application/json":
        w, x = values(request.reply.json()), vectors(request.reply.json())
    else:
        w, x = request.reply.npz()["eigenvalues"], request.reply.npz()["eigenvectors"]
    assert np.abs(a @ x - x * w).max() < 1e-11 * abs(a).max() * np.sqrt(a.shape[0])
    if abs(a - a.T).max() == 0:
        assert np.abs(x.T @ x - np.eye(len(w))).max() < 1e-11


def small_requests(_):
    body = encode({"matrix": symmetric(3)})
    for workers, label in [(1, "one worker"), (2, "two workers")]:
        with Server("--log", "off", "--workers", workers) as ours, fastapi_peer(workers) as (peer, path):
            assert np.allclose(values(ours.send(body=body).json()), peer.send(path, body).json()["eigenvalues"])
            times = [
                (seconds_a_request(ours, "/v1/eigen", body), seconds_a_request(peer, path, body)) for _ in range(5)
            ]
            row(f"3×3, 32 connections, {label}, per request", "FastAPI, NumPy, " + path[1:], *np.transpose(times))


def against_fastapi(server):
    with fastapi_peer(1) as (peer, path), Server("--log", "off", "--workers", 2) as two:
        name = "FastAPI, NumPy, " + path[1:]
        a = symmetric(500)
        body = encode({"matrix": a})
        request = Request(server, "/v1/eigen", body)
        ours, fast, helped, plain, bare = in_turn(
            request,
            Request(peer, path, body),
            Request(two, "/v1/eigen", body),
            Request(peer, "/json", body),
            lambda: lapack.dsyevd(a, lower=1),
            seconds=10,
        )
        check(a, request)
        row("Order 500 symmetric, JSON both ways", name, ours, fast)
        row("The same", "FastAPI, NumPy, json", ours, plain)
        row("The same", "`dsyevd`", ours, bare)
        row("The same, with a second worker idle", name, helped, fast)


def against_lapack(server):
    a, general = symmetric(1000), np.random.default_rng(0).standard_normal((500, 500))
    workspace = int(lapack.dgeev_lwork(500, compute_vl=0)[0])
    for work, query, matrix, peer, run in [
        (
            "Order 1,000 symmetric, npy in, npz out",
            "",
            a,
            "`dsyevd`",
            lambda: lapack.dsyevd(a, lower=1, lwork=2100000),
        ),
        ("`qr`, symmetric, order 1,000", "&method=qr", a, "`dsyev`", lambda: lapack.dsyev(a, lower=1, lwork=66000)),
        (
            "`qr`, real general, order 500",
            "&method=qr",
            general,
            "`dgeev`",
            lambda: lapack.dgeev(general, compute_vl=0, lwork=workspace),
        ),
        (
            "The same, variant `multishift`",
            "&method=qr&variant=multishift",
            general,
            "`dgeev`",
            lambda: lapack.dgeev(general, compute_vl=0, lwork=workspace),
        ),
    ]:
        request = Request(server, NPZ + query, npy(matrix))
        row(work, peer, *in_turn(request, run))
        check(matrix, request)


def values_alone(server):
    for order in (1000, 3000):
        a = symmetric(order)
        request = Request(server, NPZ + "&vectors=false", npy(a))

        def peer():
            return lapack.dsyevd(a, compute_v=0, lower=1, lwork=66 * order)[0]

        row(f"Order {order:,} symmetric, values alone, npy in, npz out", "`dsyevd`", *in_turn(request, peer))
        assert np.abs(request.reply.npz()["eigenvalues"] - peer()).max() < 1e-10


def bisection(server):
    d, e = np.random.default_rng(0).standard_normal((2, 2000))
    fields = {"matrix": {"diagonals": {"0": d, "1": e[1:]}, "symmetric": True}, "method": "bisection", "vectors": False}
    request = Request(server, "/v1/eigen", encode(fields))

    def peer():
        return lapack.dstebz(d, e[1:], 0, 0, 0, 0, 0, 0, "E")[1]

    row("`bisection`, tridiagonal, order 2,000, values", "`dstebz`", *in_turn(request, peer))
    assert np.abs(values(request.reply.json()) - peer()).max() < 1e-13


def jacobi(server):
    a = symmetric(200)
    request = Request(server, "/v1/eigen", encode({"matrix": a, "method": "jacobi"}))
    row("`jacobi`, order 200, JSON both ways", "GSL, 9 sweeps", *in_turn(request, gsl_jacobi(a, 9)))
    check(a, request)


def batch(server):
    a = np.random.default_rng(0).standard_normal((100000, 3, 3))
    a += a.transpose(0, 2, 1).copy()
    request = Request(server, "/v1/eigen/batch?format=npz", npy(a))
    row(
        "Batch of 100,000 symmetric 3×3, npy in, npz out",
        "`numpy.linalg.eigh`",
        *in_turn(request, lambda: np.linalg.eigh(a)),
    )
    w, x = request.reply.npz()["eigenvalues"], request.reply.npz()["eigenvectors"]
    assert np.abs(w - np.linalg.eigvalsh(a)).max() < 1e-13 and np.abs(a @ x - x * w[:, None]).max() < 1e-13


def traces(server):
    for method, order in [
        ("power", 200),
        ("inverse", 200),
        ("jacobi", 200),
        ("qr", 200),
        ("lr", 200),
        ("bisection", 200),
        ("charpoly", 12),
        ("arnoldi", 200),
    ]:
        a = symmetric(order) + (20 * np.eye(order) if method in ("power", "lr") else 0)
        traced, plain = (
            Request(server, "/v1/eigen", encode({"matrix": a, "method": method, "trace": on})) for on in (True, False)
        )
        row(f"`{method}` with a summary trace, order {order}", "without it", *in_turn(traced, plain))
        assert traced.reply.json()["eigenvalues"] == plain.reply.json()["eigenvalues"]
    small = {"matrix": symmetric(10), "method": "bisection"}
    traced, plain = (Request(server, "/v1/eigen", encode({**small, "trace": on})) for on in (True, False))
    row("`bisection` with a summary trace, order 10", "without it", *in_turn(traced, plain))


def triplets(a):
    a = a.tocoo()
    return {"order": a.shape[0], "rows": a.row, "cols": a.col, "values": a.data}


def membrane(side):
    a, w = laplacian(side, side), 4 * np.sin(np.arange(1, 5) * np.pi / (2 * side + 2)) ** 2
    body = encode({"matrix": triplets(a), "count": 6, "which": "smallest"})
    return a, body, np.sort(np.add.outer(w, w), axis=None)[:6]


def sparse(server):
    a, body, want = membrane(300)
    request = Request(server, NPZ, body)
    row(
        "Six lowest modes, order 90,000, JSON in, npz out",
        "SciPy's `eigsh(sigma=0)`",
        *in_turn(request, lambda: eigsh(a, 6, sigma=0)),
    )
    assert np.abs(request.reply.npz()["eigenvalues"] - want).max() < 1e-13
    check(a, request)


def request_for(server, route):
    a, path = route.matrix, f"{NPZ}&{route.query}"
    if isinstance(a, list):
        head = b'--next-part\r\nContent-Disposition: form-data; name="%s"\r\n\r\n'
        body = b"".join(head % name.encode() + npy(matrix) + b"\r\n" for name, matrix in a) + b"--next-part--\r\n"
        return Request(server, path, body, {"Content-Type": "multipart/form-data; boundary=next-part"})
    if sp.issparse(a):
        return Request(server, path, encode({"matrix": triplets(a)}))
    return Request(server, path.replace("?", "/batch?") if a.ndim == 3 else path, npy(a))


def solve_seconds(request):
    request()
    return float(re.search(r"solve;dur=([\d.]+)", request.reply.headers["Server-Timing"])[1]) / 1e3


def table_of_solves(server, rows, floor=0):
    """Here our time is the solve alone, as Server-Timing has it, since the peer reads and writes nothing. Values must
    agree to eight digits, or to `floor` times the largest."""
    print("\n| Work | Peer | Our solve | Peer's | Speed |\n|---|---|--:|--:|--:|")
    for route in rows:
        request, solves = request_for(server, route), []
        _, theirs = in_turn(lambda: solves.append(solve_seconds(request)), route.run, seconds=3)
        row(route.work, route.peer, np.array(solves[1:]), theirs)
        got, want = (np.sort(abs(w)) for w in (request.reply.npz()["eigenvalues"], route.run()))
        assert np.allclose(got, want, 1e-8, floor * want[np.isfinite(want)].max())


def dense(server):
    table_of_solves(server, whole_spectra(np.random.default_rng(0)), 1e-13)


def lanes(server):
    table_of_solves(server, batches(np.random.default_rng(0)), 1e-13)


def slower(server):
    table_of_solves(server, losses(np.random.default_rng(0)), 1e-13)


def routes(server):
    rng = np.random.default_rng(0)
    table_of_solves(server, itertools.chain(dense_routes(rng), sparse_routes(rng)))


def dense_request(order):
    return symmetric(order), npy(symmetric(order))


def interior_of_a_solid():
    a = laplacian(56, 56, 56)
    return a, encode({"matrix": triplets(a), "count": 6, "shift": 0.3})


def growth(_):
    print("\n| Work, on a fresh server | Time | Peak memory |\n|---|--:|--:|")
    works = [(f"Symmetric, order {n:,}, npy in, npz out", lambda n=n: dense_request(n)) for n in (300, 1000, 3000)]
    works.append(("Six lowest modes, order 1,000,000, JSON in, npz out", lambda: membrane(1000)[:2]))
    works.append(("Six interior modes of a solid, order 175,616, JSON in, npz out", interior_of_a_solid))
    for work, make in works:
        a, body = make()
        with Server("--log", "off", "--workers", 1) as fresh:
            request = Request(fresh, NPZ, body)
            seconds, peak = time_and_peak(fresh, request)
        check(a, request)
        print(f"| {work} | {duration(seconds)} | {peak / 2**20:.0f} MiB |", flush=True)


def cores(one):
    print("\n| Work | One worker | Two | Gain |\n|---|--:|--:|--:|")
    body = encode({"matrix": symmetric(100)})
    general, band = np.random.default_rng(0).standard_normal((1000, 1000)), laplacian(150, 139)
    with Server("--log", "off", "--workers", 2) as two:
        rates = [[seconds_a_request(s, "/v1/eigen", body, 8) for s in (one, two)] for _ in range(5)]
        first, second = np.transpose(rates)
        print(f"| Order 100, 8 connections, per request | {compared(first, second, first / second)} |", flush=True)
        for work, query, a in [
            ("Symmetric, order 1,000", "", symmetric(1000)),
            ("Symmetric, order 2,000, in a child", "", symmetric(2000)),
            ("General, order 1,000", "", general),
            ("A band of 100 modes, order 20,850", "interval=0.1,0.16", band),
        ]:
            requests = [request_for(s, Route(work, "", a, query, None)) for s in (one, two)]
            first, second = np.transpose([list(map(solve_seconds, requests)) for _ in range(8)][1:])
            print(f"| {work}; one solve | {compared(first, second, first / second)} |", flush=True)
            assert requests[0].reply.body == requests[1].reply.body
            check(a, requests[1])


def jobs(server):
    print("\n| Work | Plain | As a job, on SQLite |\n|---|--:|--:|")
    for n in (3, 1000):
        body = npy(symmetric(n))
        plain, stored = (Request(server, NPZ, body, headers) for headers in ({}, {"Prefer": "respond-async, wait=60"}))
        first, second = map(np.median, in_turn(plain, stored, seconds=2))
        assert plain.reply.body == stored.reply.body
        print(f"| Symmetric, order {n:,}, npy in, npz out | {duration(first)} | {duration(second)} |", flush=True)


def ranks(server):
    if not mpi_keeps_to_loopback():
        return
    print("\n| Work | Built in, one core | One rank | Two | Gain |\n|---|--:|--:|--:|--:|")
    with Server("--mpi-command", f"{MPIRUN} -n 1") as one, Server("--mpi-command", f"{MPIRUN} -n 2") as two:
        for work, query, a in [
            ("Ten interior modes of a solid, order 68,880", "count=10&shift=0.5", laplacian(40, 41, 42)),
            ("A band of 100 modes, order 20,850", "interval=0.1,0.16", laplacian(150, 139)),
        ]:
            times, spectra = [], []
            for s, engine in [(server, "builtin"), (one, "slepc"), (two, "slepc")] * 3:
                request = request_for(s, Route(work, "", a, f"{query}&engine={engine}", None))
                times.append(solve_seconds(request))
                spectra.append(request.reply.npz()["eigenvalues"])
            ours, first, second = np.reshape(times, (3, 3)).T
            print(f"| {work} | {duration(np.median(ours))} | {compared(first, second, first / second)} |", flush=True)
            assert np.allclose(spectra, spectra[0], 1e-10)


def latency(server):
    workers = server.send("/v1/info").json()["limits"]["workers"]
    held = [server.begin(body=ENDLESS) for _ in range(workers)]
    eventually(lambda: server.metric("workers_busy") == workers)
    request, times = Request(server, "/v1/eigen", encode({"matrix": symmetric(3)})), []
    for _ in range(2000):
        start = time.perf_counter()
        request()
        times.append(time.perf_counter() - start)
    start = time.perf_counter()
    for connection in held:
        connection.close()
    eventually(lambda: server.metric("workers_busy") == 0)
    print(
        f"\nWith every worker on a long solve, a 3×3 request's p99 is {duration(np.percentile(times, 99))}.",
        f"After a hang-up the workers were free in {duration(time.perf_counter() - start)}.",
    )


def main():
    groups = [
        small_requests,
        against_fastapi,
        against_lapack,
        values_alone,
        bisection,
        jacobi,
        batch,
        sparse,
        traces,
        dense,
        lanes,
        routes,
        slower,
        growth,
        cores,
        jobs,
        ranks,
        latency,
    ]
    with Server("--log", "off", "--workers", 1) as server:
        info = server.send("/v1/info").json()
        print(f"{info['simd']} kernels, OpenBLAS on {info['blas']['kernels']}\n")
        print("| Work | Peer | Ours | Peer's | Speed |\n|---|---|--:|--:|--:|")
        for group in groups:
            if not sys.argv[1:] or any(name in group.__name__ for name in sys.argv[1:]):
                group(server)
    if SPEEDS.keys() >= HEADLINES.keys() and "EIGENSERVE_SIMD" not in os.environ:
        (ROOT / "docs/speed.svg").write_text(chart(SPEEDS))


if __name__ == "__main__":
    main()
