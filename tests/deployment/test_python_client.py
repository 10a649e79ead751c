"""The Python client, installed from its wheel outside the checkout, against the real server and against SciPy."""
import importlib
import pickle
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg

from service import ENDLESS, HEAVY_BODY, ROOT, Server, chain, eventually, grid, symmetric

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
RNG = np.random.default_rng(0)
GENERAL, COMPLEX = RNG.standard_normal((30, 30)), RNG.standard_normal((30, 60)).view(complex)
MASS = GENERAL @ GENERAL.T + 30 * np.eye(30)
ENDLESS_OPTIONS = {name: value for name, value in ENDLESS.items() if name != "matrix"}


def pip(*arguments):
    subprocess.run(
        [
            sys.executable,
            "-m",
            "pip",
            "-q",
            *arguments,
            "--no-index",
            "--no-deps",
            "--no-build-isolation",
            "--no-cache-dir",
        ],
        check=True,
    )


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("client")
    shutil.copytree(ROOT / "api/clients/python", folder / "source")
    pip("wheel", "-w", folder, folder / "source")
    pip("install", "--target", folder / "site", *folder.glob("eigenserve-*-py3-none-any.whl"))
    return folder / "site"


@pytest.fixture(scope="module")
def es(site):
    sys.path.insert(0, str(site))
    module = importlib.import_module("eigenserve")
    assert module.__file__.startswith(str(site)) and (site / "eigenserve/py.typed").exists()
    return module


def url(server):
    return f"http://127.0.0.1:{server.port}"


@pytest.fixture
def client(es, server):
    return es.Client(url(server))


def assert_same(got, want):
    distances = abs(np.subtract.outer(got, want))
    assert len(got) == len(want) and max(distances.min(0).max(), distances.min(1).max()) < 1e-9 * abs(want).max()


def test_it_installs_from_git_and_needs_only_numpy(server, tmp_path):
    shutil.copytree(ROOT / "api/clients", tmp_path / "repository/api/clients")
    for command in ("init -q", "add .", "-c user.name=test -c user.email=test@localhost commit -qm test"):
        subprocess.run(["git", *command.split()], cwd=tmp_path / "repository", check=True)
    pip("install", "--target", tmp_path / "site", f"git+file://{tmp_path}/repository#subdirectory=api/clients/python")
    program = f"import sys, eigenserve; print(eigenserve.Client('{url(server)}').eig([[2]])[0], 'scipy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path / "site", text=True) == "[2.] False\n"
    version = server.send("/v1/info").json()["version"]
    assert (tmp_path / f"site/eigenserve-{version}.dist-info").exists()


@pytest.mark.parametrize(
    "a",
    [
        GENERAL,
        GENERAL.T,
        GENERAL[::2, ::2],
        COMPLEX,
        GENERAL.astype("f2"),
        GENERAL.astype(">f4"),
        COMPLEX.astype("G"),
        symmetric(9) > 0.5,
        np.triu(MASS),
        (10 * GENERAL).astype("i1").tolist(),
        [[Fraction(1, 3), 1], [2, 5]],
        *(chain(40).asformat(form) for form in ("csr", "csc", "coo", "lil", "dok", "dia", "bsr")),
        scipy.sparse.csr_array(COMPLEX),
        scipy.sparse.csr_matrix(([1.0, 2, 3, 4], [1, 0, 0, 1], [0, 3, 4])),
    ],
)
def test_whatever_holds_the_matrix(client, a):
    values, vectors = client.eig(a)
    dense = np.array(a.toarray() if scipy.sparse.issparse(a) else a, complex)
    assert_same(values, np.linalg.eigvals(dense))
    assert abs(dense @ vectors - vectors * values).max() < 1e-12 * abs(dense).max()


def test_files_and_options(client, tmp_path):
    scipy.io.mmwrite(tmp_path / "K.mtx", chain(30))
    result = client.eig(tmp_path / "K.mtx", MASS, count=np.int64(3), directions=np.ones((1, 30)), error_bounds=np.True_)
    want = scipy.linalg.eigvalsh(chain(30).toarray(), MASS)[:3]
    assert np.allclose(result.frequencies, np.sqrt(want) / (2 * np.pi)) and result.converged is True
    assert result.effective_mass.shape == (3, 1) and result.completeness == "proven"
    assert client.eig(str(tmp_path / "K.mtx"), vectors=False).vectors is None
    assert client.eig(b"0 1\n-1 0", shift=np.complex128(2j), count=1, method="inverse", start=[1, 1j + 1])[
        0
    ] == pytest.approx([1j])
    assert np.array_equal(pickle.loads(pickle.dumps(result)).values, result.values)
    assert client.reply([[1, "1/2"], [2, 1]], exact=True)["exact"]["factored"] == "x*(x - 2)"
    assert "Gershgorin" in client.reply(MASS, route="analyze", format="text")


@pytest.mark.parametrize(
    "arguments",
    [{}, {"lower": False}, {"b": MASS}, {"subset_by_index": [2, 5]}, {"subset_by_value": (-np.inf, 0), "b": MASS}],
)
@pytest.mark.parametrize("a", [GENERAL, COMPLEX])
def test_eigh_is_scipys(client, a, arguments):
    (values, vectors), (want, theirs) = client.eigh(a, **arguments), scipy.linalg.eigh(a, **arguments)
    assert np.allclose(values, want) and np.allclose(abs(vectors), abs(theirs))
    assert np.allclose(client.eigh(a, eigvals_only=True, **arguments), want)


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"which": "SA", "k": 3},
        {"which": "LA", "tol": 1e-10},
        {"which": "SM"},
        {"sigma": 1.3},
        {"v0": np.arange(221.0)},
        {"sigma": 0, "M": scipy.sparse.diags(np.linspace(1, 2, 221))},
    ],
)
def test_eigsh_is_scipys(client, arguments):
    a = grid(13, 17).tocsc()
    (values, vectors), (want, theirs) = client.eigsh(a, **arguments), scipy.sparse.linalg.eigsh(a, **arguments)
    assert np.allclose(values, want) and np.allclose(abs(vectors), abs(theirs), atol=1e-6)


@pytest.mark.parametrize(
    "arguments", [{"which": which} for which in ("LM", "LR", "SR", "LI", "SI")] + [{"sigma": 1 + 1j}]
)
def test_eigs_is_scipys(client, arguments):
    assert_same(
        client.eigs(COMPLEX, 4, return_eigenvectors=False, **arguments),
        scipy.sparse.linalg.eigs(COMPLEX, 4, **arguments)[0],
    )
    assert client.eigs(chain(9), 2).vectors.dtype == complex


def test_polynomials_and_functions(client):
    assert client.polyeig([[6]], [[-5]], [[1]]).values == pytest.approx([2, 3])
    assert client.nonlinear([(b"I", "exp(z)"), ([[2]], "-1")], within=1).values == pytest.approx([np.log(2)])


def test_what_cannot_be_honoured_is_named(client):
    for name, call in {
        "type": lambda: client.eigh(MASS, MASS, type=2),
        "driver": lambda: client.eigh(MASS, driver="evr"),
        "ncv": lambda: client.eigsh(MASS, ncv=20),
        "mode": lambda: client.eigsh(MASS, sigma=1, mode="buckling"),
        "'LA'": lambda: client.eigsh(MASS, sigma=1, which="LA"),
        "'LI'": lambda: client.eigs(GENERAL, which="LI"),
        "exact": lambda: client.eig(MASS, exact=True),
        "masked": lambda: client.eig(np.ma.masked_less(GENERAL, 0)),
        "NoneType": lambda: client.polyeig(MASS, None, MASS),
        "dense": lambda: client.batch([chain(3).tocoo()] * 2),
        "fill": lambda: client.eigh(np.ma.masked_less(MASS, 0)),
        "LinearOperator": lambda: client.eigs(scipy.sparse.linalg.aslinearoperator(MASS)),
    }.items():
        with pytest.raises(TypeError, match=name):
            call()


def test_warnings_and_problems(es, client):
    with pytest.warns(es.EigenWarning) as caught:
        client.eigs([[1, 1], [0, 1]], 2)
    assert (caught[0].message.code, caught[0].filename) == ("ill_conditioned", __file__)
    with pytest.raises(es.Problem, match="count") as refusal:
        client.eig([[1]], cuont=1)
    problem = pickle.loads(pickle.dumps(refusal.value))
    assert (problem.status, problem.code, problem.pointer) == (422, "unknown_field", "/cuont")


def test_a_batch_with_a_bad_matrix(es, client):
    stack = np.array([symmetric(3, seed) for seed in range(50)])
    stack[7, 0, 0] = np.nan
    with pytest.warns(es.EigenWarning, match="invalid_matrix: matrix 7, of 1 flagged"):
        result = client.batch(stack)
    assert np.allclose(result.values[~result.flagged], np.linalg.eigvalsh(np.delete(stack, 7, 0)))
    assert np.isnan(result.values[7]).all() and "A batch of 50" in repr(result)


def test_a_result_shows_itself_and_users_text_stays_text(es, client):
    with pytest.warns(es.EigenWarning):
        result = client.eig(b"<script>\n,a,b\na,2,1\nb,1,2")
    result.arrays["warnings"] = np.array([*result.warnings, "<script>"])
    page = result._repr_html_()
    assert "<td>3</td>" in page and "<th>residuals</th>" in page and "<script>" not in page
    assert repr(result).splitlines()[-1].split()[:2] == ["1", "3"] and result.labels == ["a", "b"]


def test_a_key_and_retry_after(es, tmp_path):
    (tmp_path / "keys").write_text("sesame\n")
    with Server("--api-key-file", tmp_path / "keys") as locked:
        with pytest.raises(es.Problem, match="unauthorized"):
            es.Client(url(locked)).eig([[1]])
        assert es.Client(url(locked), "sesame").eig([[1]], job=True).values == [1]
    with pytest.raises(ConnectionError):
        es.Client(url(locked), retries=1).eig([[1]])
    with Server("--workers", 1, "--queue", 0) as full, ThreadPoolExecutor(1) as pool:
        holder = full.begin(body=ENDLESS)
        eventually(lambda: full.metric("workers_busy") == 1)
        began, asking = time.monotonic(), pool.submit(es.Client(url(full)).eig, symmetric(200))
        eventually(lambda: full.metric('requests_total{route="/v1/eigen",status="429"') > 0)
        holder.close()
        assert len(asking.result().values) == 200 and time.monotonic() - began >= 1


def test_a_long_solve_becomes_a_job_and_leaves_none(es, capsys):
    a, fractions = symmetric(700), []
    with Server("--timeout", 0.05) as hasty:
        client = es.Client(url(hasty))
        assert np.allclose(client.eig(a, method="jacobi", vectors=False).values, np.linalg.eigvalsh(a))
        client.eig(a, progress=fractions.append)
        client.eig([[1]], progress=True)
        assert hasty.metric('job_attempts_total{outcome="done"') >= 2 and fractions[-1] == 1
        eventually(lambda: hasty.metric("jobs_stored_bytes") == 0)
        assert es.Job(client, client.submit([[5]]).id).result().values == [5]
    assert "100%" in capsys.readouterr().err
    with Server("--jobs", "off") as plain:
        assert es.Client(url(plain)).eig([[4]], progress=fractions.append).values == [4]


def test_what_cannot_be_a_job_is_solved_plainly(es):
    with Server("--jobs", "off", "--max-body", "70M") as server:
        client = es.Client(url(server), retries=0)
        assert client.eig(b"[7]" + b" " * HEAVY_BODY).values == [7]
        with pytest.raises(es.Problem, match="body_too_large"):
            client.eig(bytes(2 * HEAVY_BODY))
    with Server("--max-jobs-size", "10K") as server:
        assert len(es.Client(url(server)).eig(symmetric(100), progress=float).values) == 100


def test_a_job_is_awaited_across_a_restart(es, tmp_path, monkeypatch):
    monkeypatch.setattr(es, "_OUTAGE", 60)
    a = symmetric(600)
    with ThreadPoolExecutor(1) as pool:
        with Server("--jobs", tmp_path / "jobs.db", "--drain", 0) as first:
            job = es.Client(url(first), retries=0).submit(a, method="jacobi", vectors=False)
            waiting = pool.submit(job.result)
        with Server("--jobs", tmp_path / "jobs.db", "--port", first.port):
            assert np.allclose(waiting.result().values, np.linalg.eigvalsh(a))


def test_ctrl_c_cancels_the_job(site):
    with Server() as server:
        program = f"""if True:
            import eigenserve, signal
            signal.signal(signal.SIGINT, signal.default_int_handler)
            client = eigenserve.Client("{url(server)}")
            client.eig({ENDLESS["matrix"]}, progress=lambda _: print(flush=True), **{ENDLESS_OPTIONS})"""
        with subprocess.Popen(
            [sys.executable, "-c", program], cwd=site, stdout=subprocess.PIPE, stderr=subprocess.PIPE
        ) as user:
            user.stdout.readline()
            eventually(server.children)
            user.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in user.communicate()[1]
        eventually(lambda: not server.children() and server.metric("jobs_stored_bytes") == 0)
