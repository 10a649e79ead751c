"""Whole spectra of dense problems, and of batches, each with the call that SciPy or NumPy has for it."""
from collections.abc import Iterator

import numpy as np
from scipy.linalg import block_diag, eig, eigh, eigvals

from routes import Route


def gaussian(rng: np.random.Generator, *shape: int, is_complex: bool = False, hermitian: bool = False) -> np.ndarray:
    a = rng.standard_normal(shape) + (1j * rng.standard_normal(shape) if is_complex else 0)
    return a + a.conj().swapaxes(-1, -2) if hermitian else a


def by_eigh(work: str, goal: float | None, a: np.ndarray) -> Route:
    return Route(work, "`eigh(driver='evd')`", goal, a, "", lambda: eigh(a, driver="evd")[0])


def by_eig(work: str, goal: float, a: np.ndarray) -> Route:
    return Route(work, "`eig`", goal, a, "", lambda: eig(a)[0])


def whole_spectra(rng: np.random.Generator) -> Iterator[Route]:
    yield by_eigh("Symmetric, order 200", 1.6, gaussian(rng, 200, 200, hermitian=True))
    yield by_eigh("Symmetric, order 1,000", 1.5, gaussian(rng, 1000, 1000, hermitian=True))
    points, samples = gaussian(rng, 1000, 3), gaussian(rng, 1000, 333)
    squares = np.square(points[:, None] - points).sum(axis=2)
    yield by_eigh("A Gaussian kernel, order 1,000", 1.1, np.exp(-squares / 2))
    yield by_eigh("An exponential kernel, order 1,000", None, np.exp(-np.sqrt(squares)))
    yield by_eigh("A covariance of rank 333, order 1,000", 1.1, samples @ samples.T)
    yield by_eigh("Hermitian, order 700", 1.4, gaussian(rng, 700, 700, is_complex=True, hermitian=True))

    general = gaussian(rng, 1000, 1000)
    yield by_eig("General, order 200", 1.5, gaussian(rng, 200, 200))
    yield by_eig("General, order 1,000", 1.25, general)
    yield Route("The same, values alone", "`eigvals`", 1.25, general, "vectors=false", lambda: eigvals(general))
    yield by_eig("Complex, order 400", 1.2, gaussian(rng, 400, 400, is_complex=True))

    stiffness, mass = general + general.T, general @ general.T / 1000 + np.eye(1000)
    form = [("matrix", stiffness), ("b", mass)]
    yield Route("A definite pencil, order 1,000", "`eigh(a, b)`", 1.2, form, "", lambda: eigh(stiffness, mass)[0])
    a, b = gaussian(rng, 2, 400, 400)
    yield Route("A general pencil, order 400", "`eig(a, b)`", 2, [("matrix", a), ("b", b)], "", lambda: eig(a, b)[0])
    m, c, k = terms = gaussian(rng, 3, 200, 200)
    companion = np.block([[-c, -k], [np.eye(200), 0 * k]]), block_diag(m, np.eye(200))
    form = [("matrix_polynomial", term) for term in terms]
    yield Route("A quadratic, order 200", "`eig` of its companion", 2, form, "", lambda: eig(*companion)[0])


def batches(rng: np.random.Generator) -> Iterator[Route]:
    goals = {
        "symmetric": {2: 6, 3: 10, 6: 4, 8: 4, 16: 2, 32: 1.2},
        "Hermitian": {2: 6, 4: 4, 8: 2.5},
        "general": {2: 4, 3: 2, 6: 1.2},
    }
    for kind, by_order in goals.items():
        peer = np.linalg.eig if kind == "general" else np.linalg.eigh
        for n, goal in by_order.items():
            a = gaussian(rng, 600_000 // n**2, n, n, is_complex=kind == "Hermitian", hermitian=kind != "general")
            yield Route(f"{len(a):,} {kind} of order {n}", f"`{peer.__name__}`", goal, a, "", lambda: peer(a)[0])
