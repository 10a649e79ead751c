"""Modes in hertz, against closed forms."""
import csv
import io

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse

from service import chain, values, vectors

K = 4e6 * (chain(5).toarray() - np.diag([0, 0, 0, 0, 1]))
M = np.diag([3e3, 3e3, 2e3, 2e3, 1e3])
OMEGA = np.sqrt(scipy.linalg.eigvalsh(K, M))
FREE = chain(4).toarray() - np.diag([1, 0, 0, 1])


def column(result, name):
    return [value[name] for value in result["eigenvalues"]]


def damped(server, *matrices, **options):
    return server.send(body={"matrix_polynomial": matrices, "modal": True, **options}).json()


def beam(elements, clamped):
    """Euler and Bernoulli's, of unit length, stiffness and mass."""
    h = 1 / elements
    units = np.outer([1, h, 1, h], [1, h, 1, h])
    k = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) * units / h**3
    m = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) * units * h / 420
    places = (2 * np.arange(elements)[:, None, None] + np.indices((4, 4))[:, None]).reshape(2, -1)
    first = 2 if clamped else 0
    return [scipy.sparse.csr_matrix((np.tile(a.ravel(), elements), places))[first:, first:] for a in (k, m)]


@pytest.mark.parametrize("options", [{}, {"normalize": "max"}, {"method": "jacobi"}])
def test_frequencies_and_effective_mass(server, options):
    r = np.array([[1, 1, 1, 1, 1], [1, 2, 3, 4, 5]])
    result = server.solve(K, b=M, directions=r, **options)
    x = vectors(result).real
    factors = x.T @ M @ r.T / np.sqrt(np.diag(x.T @ M @ x))[:, None]
    assert column(result, "angular_frequency") == pytest.approx(OMEGA, rel=1e-13)
    assert column(result, "period") == pytest.approx(2 * np.pi / OMEGA, rel=1e-13)
    assert np.allclose(column(result, "participation"), factors, rtol=1e-11, atol=0)
    assert np.allclose(column(result, "effective_mass"), factors**2 / np.diag(r @ M @ r.T), rtol=1e-11, atol=0)
    without = server.solve(K, b=M, directions=r, vectors=False, count=2, **options)
    assert np.allclose(column(without, "participation"), factors[:2]) and "eigenvectors" not in without


def test_bands(server):
    n = 20000
    hertz = 1e4 * np.sin(np.arange(1, 99) * np.pi / 2 / (n + 1)) / np.pi
    in_band = hertz[(hertz > 2) & (hertz <= 3)]
    k, m = 1e8 * chain(n), scipy.sparse.eye(n)
    assert column(server.solve(k, frequencies=[2, 3], vectors=False), "frequency") == pytest.approx(in_band, rel=1e-7)
    low = damped(server, M, 2 * M, K, frequencies=[OMEGA[1] / 6.2, 1e3], count=2)
    assert column(low, "angular_frequency") == pytest.approx(OMEGA[2:4])
    lowest = damped(server, m, m / 9, k, count=2, vectors=False)
    assert column(lowest, "frequency") == pytest.approx(hertz[:2], rel=1e-7)


def test_rayleigh_damping(server):
    result = damped(server, M, 0.5 * M + 1e-3 * K, K, count=3)
    zeta = (0.5 / OMEGA + 1e-3 * OMEGA)[:3] / 2
    assert column(result, "damping_ratio") == pytest.approx(zeta, rel=1e-11)
    assert column(result, "damped_frequency") == pytest.approx(OMEGA[:3] * np.sqrt(1 - zeta**2) / 2 / np.pi, rel=1e-12)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_count_may_cut_a_double_damped_mode(server, count):
    result = damped(server, np.eye(4), 0.1 * np.eye(4), np.diag([1, 1, 4, 4]), count=count)
    assert column(result, "angular_frequency") == pytest.approx([1, 1, 2][:count])
    assert all(values(result).imag > 0) and not result["warnings"]


@pytest.mark.parametrize(
    "matrices, motions",
    [
        ([FREE, np.diag([1, 2, 3, 0.7])], "rigid oscillating oscillating oscillating"),
        ([np.diag([1e-20, 1]), np.eye(2)], "oscillating oscillating"),
        ([FREE - 1e-9 * np.eye(4), np.eye(4)], "unstable oscillating oscillating oscillating"),
        ([[[1, 1], [-1, 1]], np.eye(2)], "unstable unstable"),
        ([chain(4), np.diag([1, 0, 1, 0])], "oscillating oscillating"),
        ([[[1]], [[3]], [[1]]], "overdamped overdamped"),
        ([[[1]], [[-0.1]], [[1]]], "unstable"),
        ([np.eye(4), np.zeros((4, 4)), FREE], "rigid oscillating oscillating oscillating"),
        ([np.eye(4), 0.1 * np.eye(4), FREE], "rigid overdamped oscillating oscillating oscillating"),
        ([np.eye(2), [[0, 1], [-1, 0]], np.zeros((2, 2))], "rigid rigid oscillating"),
    ],
)
def test_each_kind_of_motion(server, matrices, motions):
    result = damped(server, *matrices) if len(matrices) == 3 else server.solve(matrices[0], b=matrices[1], modal=True)
    assert column(result, "motion") == motions.split()
    for mode in result["eigenvalues"]:
        assert (mode["growth_rate"] > 0) == (mode["motion"] == "unstable")
        assert (mode["period"] is None) == (mode["frequency"] == 0) >= (mode["motion"] == "rigid")


@pytest.mark.parametrize("elements", [5, 500])
def test_a_free_beam_has_two_rigid_modes_and_a_clamped_one_none(server, elements):
    k, m = beam(elements, clamped=False)
    for result in (server.solve(k, b=m, modal=True, count=3), damped(server, m, 1e-4 * k, k, count=3)):
        assert column(result, "angular_frequency") == pytest.approx([0, 0, 22.373], rel=1e-3, abs=0)
    k, m = beam(elements, clamped=True)
    assert column(server.solve(k, b=m, modal=True, count=1), "angular_frequency") == pytest.approx([3.516], rel=1e-3)


def test_rigid_modes_survive_an_export_with_twelve_digits(server):
    k, m = beam(7, clamped=False)
    k.data = np.array([float(f"{np.pi * entry:.11e}") for entry in k.data])
    assert column(server.solve(k, b=m, modal=True, count=3), "motion") == ["rigid", "rigid", "oscillating"]


def test_a_mode_that_rounding_hides_is_not_called_rigid_in_silence(server):
    k, m = beam(4000, clamped=True)
    result = server.solve(k, b=m, modal=True, count=2, vectors=False)
    assert result["eigenvalues"][0]["motion"] == "rigid" and "may be elastic" in result["warnings"][0]["message"]


def test_a_count_alone_says_why_it_is_infinite(server):
    (warning,) = server.solve(chain(4), b=np.diag([1, 0, 1, 0]), count=2)["warnings"]
    assert warning["code"] == "infinite" and "modal" in warning["message"]


def test_every_format_has_the_modes(server):
    def send(form):
        return server.send(body={"matrix": K, "b": M, "directions": "1 1 1 1 1", "format": form})

    want = send("json").json()
    archive, rows = send("npz").npz(), list(csv.DictReader(io.StringIO(send("csv").body.decode())))
    assert list(archive["frequencies"]) == [float(row["frequency"]) for row in rows] == column(want, "frequency")
    assert archive["effective_mass"].tolist() == [[float(row["effective_mass_0"])] for row in rows]
    assert list(archive["motions"]) == [row["motion"] for row in rows]
    text = send("text").body.decode()
    assert f"{OMEGA[0] / 2 / np.pi:.7g}" in text and " 100.00\n" in text
    batch = server.send("/v1/eigen/batch?format=npz&modal=true", {"matrices": [[[4]], [[9]]]}).npz()
    assert batch["angular_frequencies"].tolist() == [[2], [3]]


@pytest.mark.parametrize("directions, axes", [("z,x", ["z", "x"]), ("auto", ["x", "z"])])
def test_axes_come_from_labels(server, directions, axes):
    abaqus = "1,1, 1,1, 2.0e+00\n1,3, 1,3, 5.0e+00\n2,1, 1,1, -1.0e+00\n2,1, 2,1, 2.0e+00\n"
    result = server.solve(abaqus, directions=directions)
    shares = dict(zip(result["directions"], np.array(column(result, "effective_mass")).T))
    assert result["directions"] == axes and np.allclose([shares["x"], shares["z"]], [[1, 0, 0], [0, 0, 1]])


@pytest.mark.parametrize(
    "fields, word",
    [
        ({"frequencies": [2, 1]}, "low < high"),
        ({"frequencies": [1, 2], "shift": 1}, "only count"),
        ({"frequencies": [1, 2], "method": "power"}, "cannot honour"),
        ({"directions": [[1, 1]]}, "5 components"),
        ({"directions": [[0] * 5]}, "no mass"),
        ({"directions": "y"}, "label"),
        ({"matrix": None, "matrix_polynomial": [M, M, K], "directions": [[1] * 5]}, "undamped"),
        ({"matrix": None, "matrix_polynomial": [M, M, M, K], "modal": True}, "[M, C, K]"),
    ],
)
def test_refusals_name_their_cause(server, fields, word):
    assert word in server.send(body={"matrix": K, **fields}).json(422)["detail"]


@pytest.mark.parametrize("copies", [1, 2])
def test_modes_under_lagrange_multipliers_have_unit_mass(server, copies):
    free, mass = scipy.linalg.block_diag(*[FREE] * copies), np.diag([2., 3, 4, 5] * copies)
    held = np.eye(4 * copies)[::4]
    turn = scipy.linalg.qr(np.random.default_rng(1).standard_normal((5 * copies,) * 2))[0]
    k = turn.T @ np.block([[free, held.T], [held, np.zeros((copies, copies))]]) @ turn
    m = turn.T @ scipy.linalg.block_diag(mass, np.zeros((copies, copies))) @ turn
    direction = turn.T @ np.r_[np.ones(4 * copies), np.zeros(copies)]
    result = server.send(body={"matrix": (k + k.T) / 2, "b": (m + m.T) / 2, "directions": [direction]}).json()
    expected = scipy.linalg.eigvalsh(FREE[1:, 1:], mass[1:4, 1:4])
    assert values(result).real == pytest.approx(np.repeat(expected, copies))
    assert abs(vectors(result).T @ m @ vectors(result) - np.eye(3 * copies)).max() < 1e-12
    assert np.sum(column(result, "effective_mass")) == pytest.approx(12 / 14)


@pytest.mark.parametrize("count", [2, 3, 5])
def test_the_direct_method_counts_modes_and_not_roots(server, count):
    result = damped(server, M, 0.1 * M, K, method="direct", count=count)
    assert len(set(column(result, "angular_frequency"))) == count
    assert all(min(abs(OMEGA - omega)) < 1e-9 for omega in column(result, "angular_frequency"))
