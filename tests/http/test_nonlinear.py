"""Nonlinear problems whose roots are known, by contour integrals and by the direct method."""
import json
import subprocess

import mpmath
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from scipy.optimize import linear_sum_assignment
from scipy.special import lambertw

from service import BINARY, chain, values, vectors


def terms(*pairs):
    return [{"matrix": matrix, "function": function} for matrix, function in pairs]


def delay(a):
    """x′(t) = −A x(t) − x(t − 1)"""
    return terms(("I", "z + exp(-z)"), (a, "1"))


def delay_roots(spectrum):
    return np.array([lambertw(-np.exp(w), branch) - w for w in spectrum for branch in range(-30, 30)])


def with_spectrum(spectrum, seed=0):
    x = np.eye(len(spectrum)) + 0.3 * np.random.default_rng(seed).standard_normal((len(spectrum),) * 2)
    return x @ np.diag(spectrum) @ np.linalg.inv(x)


def codes(result):
    return [warning["code"] for warning in result["warnings"]]


def assert_same(got, want, tolerance=1e-11):
    assert len(got) == len(want)
    distances = abs(np.array(got)[:, None] - np.array(want, complex))
    rows, columns = linear_sum_assignment(distances)
    assert np.all(distances[rows, columns] <= tolerance * abs(np.array(want))[columns])


def assert_finds(server, roots, radius, centre=0j, tolerance=1e-11, warnings=(), **fields):
    result = server.send(body={"shift": str(centre), "within": radius, **fields}).json()
    assert_same(values(result), [z for z in roots if abs(z - centre) <= radius], tolerance)
    assert codes(result) == list(warnings)
    assert result["completeness"] == ("unknown" if "incomplete" in warnings else "proven")
    return result


@pytest.mark.parametrize("order, radius, centre", [(1, 60, 0), (3, 11, 0), (3, 40, 0), (6, 9, -2 + 15j), (20, 4, 0)])
def test_lamberts_w(server, order, radius, centre):
    spectrum = np.random.default_rng(order).uniform(0, 3, order)
    a = with_spectrum(spectrum)
    result = assert_finds(server, delay_roots(spectrum), radius, centre, nonlinear=delay(a), left_vectors=True)
    left = vectors({"eigenvectors": result["left_eigenvectors"]})
    for z, x, y, value in zip(values(result), vectors(result).T, left.T, result["eigenvalues"]):
        t = (z + np.exp(-z)) * np.eye(order) + a
        assert np.linalg.norm(t @ x) < 1e-13 * abs(z) and value["residual"] < 1e-13
        assert np.linalg.norm(y.conj() @ t) < 1e-13 * abs(z) * np.linalg.norm(y)
        assert abs((1 - np.exp(-z)) * y.conj() @ x - 1) < 1e-12
    if centre == 0:
        assert set(values(result)) == set(values(result).conj())


def test_the_error_bounds_hold_and_are_tight(server):
    a = [[0.5, 100, 0], [0, 1, 100], [0, 0, 2]]
    result = server.send(body={"nonlinear": delay(a), "within": 9, "error_bounds": True}).json()
    with mpmath.workdps(40):
        roots = [mpmath.lambertw(-mpmath.exp(w), k) - w for w in (0.5, 1, 2) for k in range(-2, 2)]
        for z, value in zip(values(result), result["eigenvalues"], strict=True):
            assert min(abs(root - z) for root in roots) <= value["error_bound"] < 1e-12


@pytest.mark.parametrize("gap", [0, 1e-13, 1e-10, 1e-7, 1e-4])
def test_a_cluster_keeps_its_members_and_their_vectors(server, gap):
    spectrum = [*(1 + gap * np.arange(12)), 2.5]
    q = scipy.linalg.qr(np.random.default_rng(0).standard_normal((13, 13)))[0]
    a = q @ np.diag(spectrum) @ q.T
    result = assert_finds(server, delay_roots(spectrum), 1, 2j - 0.5, nonlinear=delay((a + a.T) / 2))
    assert np.linalg.cond(vectors(result)) < 1e3


def test_units_do_not_matter(server):
    spectrum, (rows, columns) = [0.3, 1, 1.7, 2], 10 ** np.random.default_rng(0).uniform(-8, 8, (2, 4))
    a = rows[:, None] * with_spectrum(spectrum) * columns
    scaled = terms((np.diag(rows * columns), "z/1e9 + exp(-z/1e9)"), (a, "1"))
    assert_finds(server, 1e9 * delay_roots(spectrum), 12e9, nonlinear=scaled)


def test_a_jordan_block_is_counted_and_said(server):
    problem = delay([[1, 1], [0, 1]])
    assert_finds(server, delay_roots([1, 1]), 4, tolerance=1e-6, warnings=["ill_conditioned"], nonlinear=problem)


@pytest.mark.parametrize(
    "function, radius, roots",
    [
        ("sin(z)", 100, np.pi * np.arange(-40, 40)),
        ("sin(z)/z", 7, np.pi * np.array([-2, -1, 1, 2])),
        ("cos(sqrt(z))", 300, (np.pi * np.arange(0.5, 9)) ** 2),
        ("z^40 - 0.5^40", 1, 0.5 * np.exp(2j * np.pi * np.arange(40) / 40)),
        ("z - 1e-20", 1, [1e-20]),
        ("(z - 1)*(z - 1.00001)", 2, [1, 1.00001]),
        ("exp(z)", 2000, []),
    ],
)
def test_the_zeros_of_a_scalar_function(server, function, radius, roots):
    result = assert_finds(server, roots, radius, nonlinear=terms(("I", function)))
    assert all(value["residual"] < 1e-12 for value in result["eigenvalues"])


def polynomial_roots(*descending):
    n, degree = len(descending[0]), len(descending) - 1
    a, b = np.eye(n * degree, k=-n), np.eye(n * degree)
    a[:n], b[:n, :n] = -np.hstack(descending[1:]), descending[0]
    return scipy.linalg.eigvals(a, b)


def test_a_loaded_string(server):
    n = 20
    k, m, c = n * chain(n).toarray(), (6 * np.eye(n) - chain(n).toarray()) / (6 * n), np.diag(np.arange(n) == n - 1)
    k[-1, -1], m[-1, -1] = n, 1 / (3 * n)
    roots = [z for z in polynomial_roots(-m, k + m + c, -k) if abs(z - 1) > 1e-4]
    string = terms((k, "1"), (m, "-z"), (c, "z/(z - 1)"))
    assert_finds(server, roots, 148, 150, 1e-10, nonlinear=string)
    over_the_pole = assert_finds(server, roots, 100, 0, 1e-10, ["incomplete"], nonlinear=string)
    assert "term 2 has a pole at 1," in over_the_pole["warnings"][0]["message"]


def test_a_rational_damper_against_its_polynomial_form(server):
    k, m = 100 * chain(12).toarray(), np.diag(np.linspace(1, 2, 12))
    damper = terms((m, "z^2"), (k, "1 + 0.3*z/(z + 2)"))
    assert_finds(server, polynomial_roots(m, 2 * m, 1.3 * k, 2 * k), 5, 6j, nonlinear=damper)


@pytest.mark.parametrize(
    "function, roots, word",
    [
        ("1/(z - 0.2) - 0.9", [0.2 + 1 / 0.9], "pole at 0.2"),
        ("sqrt(z) - 0.9", [0.81], "cut"),
        ("z - 2", [2], "eigenvalue 2 lies on the rim"),
        ("exp(exp(exp(exp(z))))", [], "winding number"),
    ],
)
def test_what_spoils_the_count_is_said(server, function, roots, word):
    result = assert_finds(server, roots, 2, warnings=["incomplete"], nonlinear=terms(("I", function)))
    assert word in result["warnings"][0]["message"]


@pytest.mark.parametrize("shape", [(3000,), (20, 20)])
def test_sparse_problems_with_a_band_and_without(server, shape):
    scale = (shape[0] + 1) ** 2 / 50
    a, w = chain(shape[0]), 4 * np.sin(np.arange(1, 15) * np.pi / 2 / (shape[0] + 1)) ** 2
    if len(shape) == 2:
        a, w = scipy.sparse.kronsum(a, a), (w[:, None] + w).ravel()
    assert_finds(server, delay_roots(scale * w), 0.7, -0.5 + 1.8j, 1e-9, nonlinear=delay(scale * a), vectors=False)


def test_contour_takes_linear_problems(server):
    a, b = np.random.default_rng(0).standard_normal((2, 30, 30))
    assert_finds(server, scipy.linalg.eigvals(a), 3, 1, matrix=a, method="contour")
    assert_finds(server, polynomial_roots(a, b, a.T), 0.5, 1, matrix_polynomial=[a, b, a.T], method="contour")
    a, b = a + a.T, b @ b.T + np.eye(30)
    x = vectors(assert_finds(server, scipy.linalg.eigvalsh(a, b), 0.5, matrix=a, b=b, method="contour"))
    assert np.allclose(x.conj().T @ b @ x, np.eye(x.shape[1]), rtol=0, atol=1e-13)


def test_the_direct_methods_trace_is_the_secant_iteration(server):
    result = server.send(body={"nonlinear": terms(([[1]], "z*exp(z) - 1")), "method": "direct", "shift": 1}).json()
    z = [1, *(step["eigenvalue"]["re"] for step in result["trace"]["steps"])]
    f = z * np.exp(z) - 1
    for k in range(1, 5):
        assert z[k + 1] == pytest.approx(z[k] - f[k] * (z[k] - z[k - 1]) / (f[k] - f[k - 1]), rel=1e-12)
    assert_same(values(result), [lambertw(1)], 1e-15)


def test_the_direct_method_deflates_and_cannot_overflow(server):
    spectrum = 4e200 * np.sin(np.arange(1, 4) * np.pi / 2 / 501) ** 2
    assert_same(values(server.solve(1e200 * chain(500), method="direct", count=3)), spectrum, 1e-9)
    repeated = server.solve(np.diag([1, 1, 3]), method="direct", count=3)
    assert_same(values(repeated), [1, 1, 3], 1e-12)
    assert np.linalg.cond(vectors(repeated)) < 2 and not codes(repeated)
    assert_same(values(server.solve([[0, 1], [-1, 0]], method="direct", count=2)), [1j, -1j])
    rootless = server.send(body={"nonlinear": terms(("I", "exp(z)")), "method": "direct"}).json()
    assert codes(rootless) == ["not_converged"]


@pytest.mark.parametrize(
    "function, column, word",
    [("exp(", 5, "number"), ("2*x", 3, "variable is z"), ("λ + conj(z)", 5, "analytic"), ("z exp(-z)", 3, "%2B"),
     ("(" * 100_000, 34, "deeply")],
    ids=lambda given: str(given)[:12],
)
def test_a_bad_function_has_its_place(server, function, column, word):
    problem = server.send(body={"nonlinear": terms(([[1]], "1"), ([[1]], function)), "within": 1}).json(422)
    assert (problem["pointer"], problem["column"]) == ("/nonlinear/1/function", column) and word in problem["detail"]


@pytest.mark.parametrize(
    "fields, word",
    [
        ({"within": None}, "needs a disc"),
        ({"method": "qr"}, "contour"),
        ({"matrix": [[1]]}, "takes the place"),
        ({"certify": True}, "error_bounds"),
        ({"modal": True}, "modal is for"),
        ({"function": ["z"]}, "in pairs"),
        ({"nonlinear": terms(([[1]], "2"))}, "depends on z"),
        ({"nonlinear": terms(([[1]], "z"), (np.eye(2), "1"))}, "order"),
        ({"nonlinear": terms((np.ones((2, 2)), "z"), (np.ones((2, 2)), "exp(z)"))}, "singular"),
        ({"nonlinear": [{"matrix": [[1]], "f": "z"}]}, "members"),
    ],
)
def test_refusals_name_their_cause(server, fields, word):
    assert word in server.send(body={"nonlinear": delay([[1]]), "within": 1, **fields}).json(422)["detail"]


def test_lists_side_by_side_and_the_command_line(server, tmp_path):
    (tmp_path / "a.csv").write_text("1,2\n0,3\n")
    flags = "--nonlinear I --function z+exp(-z) --nonlinear a.csv --function 1 --within 3".split()
    printed = json.loads(subprocess.check_output([BINARY, "solve", *flags], cwd=tmp_path))
    lists = {"nonlinear": ["I", [[1, 2], [0, 3]]], "function": ["z+exp(-z)", "1"]}
    listed = assert_finds(server, delay_roots([1, 3]), 3, **lists)
    assert printed["eigenvalues"] == listed["eigenvalues"]


@pytest.mark.parametrize("radius", [2, 2.25, 3.5, 5.75, 1e4])
def test_each_root_of_a_cluster_is_listed_once(server, radius):
    cluster = "(z-1)*(z-1.000001)*(z-1.000002)*(z-1.000003)"
    result = server.send(body={"nonlinear": terms(([[1]], cluster)), "within": radius}).json()
    assert_same(values(result), 1 + 1e-6 * np.arange(4), 1e-14)
    assert result["completeness"] == "proven" and "inaccurate" not in codes(result)


@pytest.mark.parametrize("radius", [1e7, 1e12, 1e30])
def test_a_huge_disc_holds_each_root_once(server, radius):
    rng = np.random.default_rng(5)
    for n in (2, 3, 4, 5):
        damping, stiffness = rng.standard_normal((2, n, n))
        roots = scipy.linalg.eigvals(np.block([[np.zeros((n, n)), np.eye(n)], [-stiffness, -damping]]))
        assert_finds(server, roots, radius, matrix_polynomial=[np.eye(n), damping, stiffness], method="contour")


@pytest.mark.parametrize("function, radius, pole", [
    ("z^2+3-1/(z+1)", 1e8, "-1"), ("1-1e-24/(z-0.3)^4", 1, "0.3"), ("z-2+1e-16/(z-0.3)", 1, "0.3")])
def test_a_pole_that_is_faint_on_the_rim_is_named(server, function, radius, pole):
    result = server.send(body={"nonlinear": terms(([[1]], function)), "within": radius}).json()
    assert result["completeness"] == "unknown"
    assert f"a pole at {pole}," in result["warnings"][0]["message"]


def test_an_asymptote_is_no_root(server):
    result = server.send(body={"nonlinear": terms(([[1]], "tanh(z)"), ([[1]], "-1")), "method": "direct"}).json()
    assert not result["converged"]
