"""A few eigenvalues of the problems that people bring, each with the best call that SciPy has for it."""
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import eigs, eigsh

from service import grid


class Route(NamedTuple):
    work: str
    peer: str
    matrix: Any  # sparse, dense or a stack; or the fields of a form, as pairs of a name and a matrix
    query: str
    run: Callable[[], np.ndarray]  # the peer's eigenvalues


def laplacian(*sides: int) -> sp.csc_matrix:
    return grid(*reversed(sides)).tocsc()


def network(rng: np.random.Generator, vertices: int, popularity: int) -> sp.csr_matrix:
    """Five edges a vertex. The higher `popularity` is, the more of them end at a few hubs."""
    ends = rng.integers(vertices, size=5 * vertices), (vertices * rng.random(5 * vertices) ** popularity).astype(int)
    edges = sp.coo_matrix((np.ones(5 * vertices), ends), shape=(vertices, vertices))
    return (edges + edges.T).tocsr()


def by_eigsh(work: str, a: Any, query: str, **how: Any) -> Route:
    call = ", ".join(f"{name}={value!r}" for name, value in how.items())
    return Route(work, f"`eigsh({call})`", a, query, lambda: eigsh(a, **how)[0])


def dense_routes(rng: np.random.Generator) -> Iterator[Route]:
    samples = rng.standard_normal((3000, 3000)) / np.sqrt(np.arange(1, 3001))
    yield by_eigsh("Ten principal components, dense, order 3,000", samples @ samples.T, "count=10", k=10)

    chain = rng.random((2000, 2000))
    chain /= chain.sum(axis=0)
    work = "A stationary distribution, dense, order 2,000"
    yield Route(work, "`eigs(k=1)`", chain, "count=1", lambda: eigs(chain, 1)[0])

    parts, shuffled = rng.standard_normal((50, 40, 40)), rng.permutation(2000)
    whole = sp.block_diag(parts).toarray()[shuffled][:, shuffled]
    work, peer = "Fifty uncoupled parts, dense, order 2,000, values", "`eigvals` of each part"
    yield Route(work, peer, whole, "vectors=false", lambda: np.linalg.eigvals(parts).ravel())


def sparse_routes(rng: np.random.Generator) -> Iterator[Route]:
    hubs = network(rng, 100_000, 3)
    yield by_eigsh("Ten largest of a graph, order 100,000", hubs, "count=10&which=largest", k=10, which="LA")
    ring = sp.diags([1.0, 1], [-1, 1], shape=(20_000, 20_000))
    a = (sp.csgraph.laplacian(network(rng, 20_000, 1) + ring) + sp.eye(20_000)).tocsr()
    yield by_eigsh("Fiedler vector of a graph, order 20,000", a, "count=3&which=smallest", k=3, which="SA")
    yield by_eigsh("Six modes of a membrane, order 92,100", laplacian(300, 307), "count=6&shift=0", k=6, sigma=0)

    a = laplacian(150, 139)
    yield by_eigsh("A hundred modes, order 20,850", a, "count=100&shift=0", k=100, sigma=0)
    yield by_eigsh("Twenty interior modes of the same", a, "count=20&shift=1.01", k=20, sigma=1.01)
    spectrum = np.add.outer(*(4 * np.sin(np.arange(1, n + 1) * np.pi / (2 * n + 2)) ** 2 for n in (150, 139)))
    inside = int((abs(spectrum - 0.13) < 0.03).sum())
    yield by_eigsh("A band of the same; the peer is told how many", a, "interval=0.1,0.16", k=inside, sigma=0.13)
    solid = laplacian(30, 31, 32)
    yield by_eigsh("Ten modes of a solid, order 29,760", solid, "count=10&which=smallest", k=10, which="SA")
