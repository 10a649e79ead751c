"""Whole spectra of dense problems, and of batches, each with the call that SciPy or NumPy has for it."""
from collections.abc import Iterator

import numpy as np
from scipy.linalg import block_diag, eig, eigh, eigvals, hilbert

from routes import Route


def gaussian(rng: np.random.Generator, *shape: int, is_complex: bool = False, hermitian: bool = False) -> np.ndarray:
    a = rng.standard_normal(shape) + (1j * rng.standard_normal(shape) if is_complex else 0)
    return a + a.conj().swapaxes(-1, -2) if hermitian else a


def by_eigh(work: str, a: np.ndarray) -> Route:
    return Route(work, "`eigh(driver='evd')`", a, "", lambda: eigh(a, driver="evd")[0])


def by_eig(work: str, a: np.ndarray) -> Route:
    return Route(work, "`eig`", a, "", lambda: eig(a)[0])


def whole_spectra(rng: np.random.Generator) -> Iterator[Route]:
    yield by_eigh("Symmetric, order 200", gaussian(rng, 200, 200, hermitian=True))
    yield by_eigh("Symmetric, order 1,000", gaussian(rng, 1000, 1000, hermitian=True))
    points, samples = gaussian(rng, 1000, 3), gaussian(rng, 1000, 333)
    squares = np.square(points[:, None] - points).sum(axis=2)
    yield by_eigh("A Gaussian kernel, order 1,000", np.exp(-squares / 2))
    yield by_eigh("An exponential kernel, order 1,000", np.exp(-np.sqrt(squares)))
    yield by_eigh("A covariance of rank 333, order 1,000", samples @ samples.T)
    yield by_eigh("Hermitian, order 700", gaussian(rng, 700, 700, is_complex=True, hermitian=True))

    general = gaussian(rng, 1000, 1000)
    yield by_eig("General, order 200", gaussian(rng, 200, 200))
    yield by_eig("General, order 1,000", general)
    yield Route("The same, values alone", "`eigvals`", general, "vectors=false", lambda: eigvals(general))
    yield by_eig("Complex, order 400", gaussian(rng, 400, 400, is_complex=True))

    stiffness, mass = general + general.T, general @ general.T / 1000 + np.eye(1000)
    form = [("matrix", stiffness), ("b", mass)]
    yield Route("A definite pencil, order 1,000", "`eigh(a, b)`", form, "", lambda: eigh(stiffness, mass)[0])
    a, b = gaussian(rng, 2, 400, 400)
    yield Route("A general pencil, order 400", "`eig(a, b)`", [("matrix", a), ("b", b)], "", lambda: eig(a, b)[0])
    m, c, k = terms = gaussian(rng, 3, 200, 200)
    companion = np.block([[-c, -k], [np.eye(200), 0 * k]]), block_diag(m, np.eye(200))
    form = [("matrix_polynomial", term) for term in terms]
    yield Route("A quadratic, order 200", "`eig` of its companion", form, "", lambda: eig(*companion)[0])


def losses(rng: np.random.Generator) -> Iterator[Route]:
    yield by_eigh("Hilbert's matrix, order 1,000", hilbert(1000))
    a, b = gaussian(rng, 2, 400, 400)
    b[0] = 0
    work = "A pencil with a singular B, order 400"
    yield Route(work, "`eig(a, b)`", [("matrix", a), ("b", b)], "", lambda: eig(a, b)[0])
    stack = gaussian(rng, 20_000, 3, 3, hermitian=True)
    work = "20,000 of order 3 outside the lanes, with `normalize`"
    yield Route(work, "`eigh`", stack, "normalize=max", lambda: np.linalg.eigh(stack)[0])


def batches(rng: np.random.Generator) -> Iterator[Route]:
    for kind, orders in {"symmetric": (2, 3, 6, 8, 16, 32), "Hermitian": (2, 4, 8), "general": (2, 3, 6)}.items():
        peer = np.linalg.eig if kind == "general" else np.linalg.eigh
        for n in orders:
            a = gaussian(rng, 600_000 // n**2, n, n, is_complex=kind == "Hermitian", hermitian=kind != "general")
            yield Route(f"{len(a):,} {kind} of order {n}", f"`{peer.__name__}`", a, "", lambda: peer(a)[0])
