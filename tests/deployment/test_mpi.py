"""eigenserve-mpi on two ranks of this machine, against the built-in route."""
import os
import signal
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sparse

from service import MPIRUN, Server, chain, eventually, grid, mpi_keeps_to_loopback, values, vectors

pytestmark = pytest.mark.skipif(not mpi_keeps_to_loopback(), reason="this mpirun would listen on the network")

PLATE = grid(30, 30)  # with many double eigenvalues
MASS = sparse.kron(*[sparse.diags([1, 4, 1], [-1, 0, 1], shape=(30, 30)) / 6] * 2)
FREE = chain(500) - sparse.diags(np.r_[1, np.zeros(498), 1])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("shared")


@pytest.fixture(scope="module")
def server(folder):
    with Server("--mpi-command", f"{MPIRUN} -n 2", "--mpi-directory", folder) as running:
        yield running


def processes(folder, name):
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if bytes(folder / "eigenserve-") in (process / "cmdline").read_bytes() and (
                process / "comm"
            ).read_text().startswith(name):
                found.append(int(process.name))
        except OSError:
            continue
    return found


def ranks(folder):
    return eventually(lambda: len(found := processes(folder, "eigenserve-mpi")) == 2 and found)


def assert_all_is_gone(folder):
    eventually(lambda: not processes(folder, "") and not list(folder.iterdir()))


CASES = {
    "the lowest": (PLATE, None, {"count": 10, "which": "smallest"}),
    "the largest moduli": (PLATE - 4.3 * sparse.eye(900), None, {"count": 6}),
    "a shift at a value of multiplicity 30": (PLATE, None, {"count": 34, "shift": 4}),
    "an interval in slices": (PLATE, MASS, {"interval": [0.5, 1.5]}),
    "the top of a pencil": (PLATE, MASS, {"count": 4, "which": "largest"}),
    "a free body in hertz": (1e9 * FREE, 3 * sparse.eye(500), {"modal": True, "count": 5}),
    "a band from rest": (1e9 * FREE, 3 * sparse.eye(500), {"frequencies": [0, 100]}),
    "massless unknowns": (chain(400), sparse.diags(np.arange(400.0) % 2), {"count": 5, "which": "smallest"}),
    "many copies": (sparse.block_diag([chain(40)] * 12), None, {"count": 12, "which": "smallest"}),
    "an empty interval": (PLATE, None, {"interval": [9, 10]}),
}


@pytest.mark.parametrize("name", CASES)
def test_it_agrees_with_the_builtin_route(server, folder, name):
    a, b, options = CASES[name]
    a = a.tocsr()
    options = options if b is None else {"b": b, **options}
    ours, theirs = server.solve(a, **options), server.solve(a, engine="slepc", **options)
    assert "SLEPc" in theirs["algorithm"] and theirs["completeness"] == "proven"
    assert theirs["warnings"] == ours["warnings"]
    w = values(theirs).real
    assert np.allclose(np.sort(w), np.sort(values(ours).real), rtol=1e-10, atol=1e-14 * abs(a).max())
    if len(w):
        x = vectors(theirs).real
        bx = x if b is None else b @ x
        assert abs(a @ x - bx * w).max() < 1e-10 * abs(a).max() and abs(x.T @ bx - np.eye(len(w))).max() < 1e-8
    assert_all_is_gone(folder)


@pytest.mark.parametrize(
    "matrix, options, cause",
    [
        ([[1, 2], [3, 4]], {"count": 1}, "symmetric"),
        (PLATE, {}, "count or interval"),
        (PLATE, {"count": 1, "method": "qr"}, "method"),
        (PLATE, {"count": 1, "shift": 1, "b": PLATE - sparse.eye(900)}, "semidefinite"),
    ],
)
def test_what_it_refuses(server, matrix, options, cause):
    assert cause in server.send(body={"matrix": matrix, "engine": "slepc", **options}).problem(
        422, "unsupported_by_method"
    )


LONG = {"matrix": grid(30, 31, 32), "interval": [0, 1.5], "engine": "slepc", "vectors": False}


def test_a_cancel_ends_all_ranks(server, folder):
    job = server.submit(LONG)
    ranks(folder)
    eventually(lambda: server.job(job)["fraction"] > 0, 60)
    server.send(job, verb="DELETE")
    assert_all_is_gone(folder)


def test_a_lost_rank_fails_the_attempt(server, folder):
    job = server.submit(LONG)
    os.kill(ranks(folder)[1], signal.SIGKILL)
    eventually(lambda: server.job(job)["attempts"] == 2)
    server.send(job, verb="DELETE")
    assert_all_is_gone(folder)


def test_the_ranks_end_with_the_server(tmp_path):
    server = Server("--mpi-command", f"{MPIRUN} -n 2", "--mpi-directory", tmp_path)
    try:
        server.submit(LONG)
        ranks(tmp_path)
    finally:
        server.process.kill()
    assert_all_is_gone(tmp_path)


def test_a_job_that_does_not_fit_goes_to_the_ranks():
    fields = {"matrix": grid(22, 23, 24), "count": 2, "shift": 0.5, "vectors": False}
    lines = [2 - 2 * np.cos(np.pi * np.arange(1, n + 1) / (n + 1)) for n in (22, 23, 24)]
    spectrum = np.add.outer(np.add.outer(*lines[:2]), lines[2]).ravel()
    with Server("--mpi-command", f"{MPIRUN} -n 2", "--max-memory", "28M") as server:
        server.result(server.submit({**fields, "engine": "builtin"})).problem(413, "memory_limit")
        result = server.result(server.submit(fields)).json()
    assert "SLEPc" in result["algorithm"]
    assert np.allclose(values(result), spectrum[np.argsort(abs(spectrum - 0.5))[:2]], rtol=1e-11)


def test_without_a_command_that_works():
    fields = {"matrix": PLATE, "count": 1, "engine": "slepc"}
    with Server() as server:
        assert "--mpi-command" in server.send(body=fields).problem(422, "unsupported_by_method")
    for command, cause in (("no-such-launcher -n 2", "could not start"), ("true", "no answer")):
        with Server("--mpi-command", command) as server:
            assert cause in server.send(body=fields).problem(500, "solver_failed")
