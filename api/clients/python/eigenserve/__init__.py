"""A client for eigenserve: ``values, vectors = Client("http://localhost:8080").eig(a)``."""
from __future__ import annotations

import contextlib
import html
import http.client
import io
import json
import os
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
import uuid
import warnings
from collections.abc import Iterable, Iterator, Sequence
from numbers import Number
from pathlib import Path
from typing import Any, Callable, Union

import numpy as np
from numpy.typing import NDArray

__all__ = ["Client", "EigenWarning", "Job", "Problem", "Result"]

Array = NDArray[Any]
Matrix = Any  # an array or nested lists, a SciPy sparse matrix, a file's path, or a file's bytes
Progress = Union[bool, Callable[[float], object]]

# A plain request gets this many seconds, well within a proxy's usual 60, before it starts again as a job.
_PATIENCE = 20.0
# A body of so many bytes is a job from the start, since sending it twice would cost more than storing it.
_LARGE_BODY = 64 << 20
# Seconds: for which a job is waited for while no server answers, and for which a connection may be silent.
_OUTAGE, _SILENCE = 600.0, 3600.0
_WITHOUT_JOBS = ("jobs_off", "jobs_unavailable", "jobs_full", "body_too_large")
_TOO_LONG = ("deadline_exceeded", "cannot_finish")
_MOST_ROWS = 20
_COLUMNS = ("frequencies", "damping_ratios", "motions", "residuals", "error_bounds", "radii", "multiplicities")


class Problem(Exception):
    """The server's refusal. `code` is stable, and `pointer` names the field at fault."""

    def __init__(self, status: int, code: str, detail: str, pointer: str = "") -> None:
        super().__init__(status, code, detail, pointer)
        self.status, self.code, self.detail, self.pointer = status, code, detail, pointer

    def __str__(self) -> str:
        return f"{self.detail} [{self.code}{self.pointer and ' at '}{self.pointer}]"


class EigenWarning(UserWarning):
    """An answer that may mislead. Its text begins with its `code`."""

    @property
    def code(self) -> str:
        return str(self).partition(":")[0]


class Result:
    """Unpacks as ``values, vectors``. Every array of the reply is an attribute, such as `residuals`."""

    def __init__(self, arrays: dict[str, Array]) -> None:
        self.arrays = arrays

    @property
    def values(self) -> Array:
        return self.arrays["eigenvalues"]

    @property
    def vectors(self) -> Any:
        """In columns; None if none were asked for."""
        return self.arrays.get("eigenvectors")

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("arrays", ()):
            raise AttributeError(f"this result has no {name}")
        array = self.arrays[name]
        return array.tolist() if array.ndim == 0 or array.dtype.kind == "U" else array

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self.arrays]

    def __iter__(self) -> Iterator[Any]:
        return iter((self.values, self.vectors))

    def __getitem__(self, index: int) -> Any:
        return (self.values, self.vectors)[index]

    def __len__(self) -> int:
        return 2

    def _table(self) -> tuple[list[str], list[list[str]]]:
        """Remarks, and rows of which the first has the headings."""
        count, is_batch = len(self.values), self.values.ndim == 2
        names = ["eigenvalues", *(["flagged"] if is_batch else (name for name in _COLUMNS if name in self.arrays))]
        rows = [["", *names]]
        rows += [[str(j), *(_cell(name, self.arrays[name], j) for name in names)] for j in range(count)[:_MOST_ROWS]]
        title = f"A batch of {count}" if is_batch else f"Eigenvalues: {count}, by {self.algorithm}"
        cut = f"; the first {_MOST_ROWS}" if count > _MOST_ROWS else ""
        return [title + cut, *self.warnings[:_MOST_ROWS]], rows

    def __repr__(self) -> str:
        remarks, rows = self._table()
        widths = [max(map(len, column)) for column in zip(*rows)]
        return "\n".join(remarks + ["  ".join(map(str.rjust, row, widths)) for row in rows])

    def _repr_html_(self) -> str:
        def wrap(tag: str, texts: Iterable[str]) -> str:
            return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)

        remarks, (headings, *rows) = self._table()
        body = "".join(f"<tr>{wrap('td', row)}</tr>" for row in rows)
        head = f"<tr>{wrap('th', headings)}</tr>"
        return f"{wrap('p', remarks)}<table><thead>{head}</thead><tbody>{body}</tbody></table>"


class Job:
    """A solve that the server has stored. Any process with the same key can take it up by its `id`."""

    def __init__(self, client: Client, id: str) -> None:
        self.client, self.id = client, id

    def __repr__(self) -> str:
        return f"Job({self.id!r})"

    def state(self) -> dict[str, Any]:
        """Its `status`, `fraction` and `attempts`."""
        return dict(json.loads(self.client._send("GET", f"jobs/{self.id}", outage=_OUTAGE)))

    def result(self, progress: Progress = False) -> Result:
        """Waits for it. Ctrl-C cancels it."""
        return _result_of(self._reply(progress))

    def delete(self) -> None:
        """Cancels it if it has not ended, and removes it."""
        while self.client._send("DELETE", f"jobs/{self.id}"):
            continue

    def _cancel_at_once(self) -> None:
        try:
            self.client._impatient()._send("DELETE", f"jobs/{self.id}")
        except (Problem, OSError):
            print(f"The job {self.id} could not be cancelled; try Job(client, id).delete() later.", file=sys.stderr)

    def _reply(self, progress: Progress) -> bytes:
        report: Callable[[float], object] = float
        if progress:
            report = progress if callable(progress) else _draw_bar
        try:
            pause = 0.01
            while (state := self.state())["status"] in ("queued", "running"):
                report(min(state["fraction"], 0.99))
                time.sleep(pause := min(1.5 * pause, 0.5))
        except KeyboardInterrupt:
            self._cancel_at_once()
            raise
        if state["status"] == "done":
            report(1.0)
        return self.client._send("GET", f"jobs/{self.id}/result", outage=_OUTAGE)


class Client:
    """Options are those of the API. Beside them, every method that solves takes two of its own:

    job       True or False; by default a solve becomes a job if it turns out long.
    progress  True for a bar, or a function of the fraction that is done. It makes the solve a job.
    """

    def __init__(self, url: str = "http://localhost:8080", key: str | None = None, retries: int = 8) -> None:
        if not url.startswith(("http://", "https://")):
            raise ValueError("url must begin with http:// or https://")
        self.url, self.key, self.retries = url.rstrip("/"), key, retries

    def info(self) -> dict[str, Any]:
        """The server's version, methods and limits."""
        return dict(json.loads(self._send("GET", "info")))

    def eig(self, a: Matrix, b: Matrix = None, **options: Any) -> Result:
        """A x = λ x, or A x = λ B x."""
        return self._solve("eigen", [("matrix", a), ("b", b)], options)

    def polyeig(self, *coefficients: Matrix, **options: Any) -> Result:
        """(A₀ + λ A₁ + λ² A₂ + …) x = 0, with the lowest degree first, as MATLAB has it: ``polyeig(K, C, M)``."""
        if len(coefficients) == 1:
            return self.eig(coefficients[0], **options)
        return self._solve("eigen", [("matrix_polynomial", a) for a in reversed(coefficients)], options)

    def nonlinear(self, terms: Sequence[tuple[Matrix, str]], **options: Any) -> Result:
        """Σ fₖ(z) Aₖ x = 0, from pairs such as ``(A, "exp(-z)")``."""
        options["function"] = [function for _, function in terms]
        return self._solve("eigen", [("nonlinear", a) for a, _ in terms], options)

    def batch(self, matrices: Matrix, **options: Any) -> Result:
        """An array of shape (k, n, n). A matrix that fails gets NaN, a mark in `flagged`, and a warning."""
        return self._solve("eigen/batch", [("", matrices)], options)

    def submit(self, a: Matrix, b: Matrix = None, **options: Any) -> Job:
        """As `eig`, without waiting."""
        return self._submit(_Request("eigen", [("matrix", a), ("b", b)], _for_arrays(options)))

    def reply(self, a: Matrix, b: Matrix = None, route: str = "eigen", **options: Any) -> Any:
        """The reply of "eigen", "reduce" or "analyze" as it is: JSON as a dictionary, or another `format` as text."""
        body = self._compute(route, [("matrix", a), ("b", b)], options)
        form = options.get("format", "json")
        return json.loads(body) if form == "json" else body if form == "npz" else body.decode()

    def eigh(self, a: Matrix, b: Matrix = None, *, lower: bool = True, eigvals_only: bool = False,
             overwrite_a: bool = False, overwrite_b: bool = False, type: int = 1, check_finite: bool = True,
             subset_by_index: Sequence[int] | None = None, subset_by_value: Sequence[float] | None = None,
             driver: str | None = None, **options: Any) -> Any:
        """As scipy.linalg.eigh, which reads one triangle of an array."""
        _refuse("eigh", type=type != 1, driver=driver is not None)
        if subset_by_value is not None:
            options["interval"] = np.nan_to_num(np.array(subset_by_value, float))
        options = {"indices": subset_by_index, "vectors": not eigvals_only, **options}
        result = self.eig(_completed(a, lower), _completed(b, lower), **options)
        if np.iscomplexobj(result.values):
            raise np.linalg.LinAlgError("the eigenvalues are not real, so the problem is not definite; use eig")
        return result.values if eigvals_only else result

    def eigsh(self, A: Matrix, k: int = 6, M: Matrix = None, sigma: float | None = None, which: str = "LM",
              v0: Any = None, ncv: int | None = None, maxiter: int | None = None, tol: float = 0,
              return_eigenvectors: bool = True, Minv: Any = None, OPinv: Any = None, mode: str = "normal",
              rng: Any = None, **options: Any) -> Any:
        """As scipy.sparse.linalg.eigsh. The values ascend."""
        _refuse("eigsh", ncv=ncv is not None, maxiter=maxiter is not None, Minv=Minv is not None,
                OPinv=OPinv is not None, mode=mode != "normal")
        ends = {"LM": "largest_magnitude", "SM": "smallest_magnitude", "LA": "largest", "SA": "smallest"}
        result = self.eig(A, M, **_as_arpack("eigsh", ends, k, sigma, which, v0, tol, return_eigenvectors), **options)
        if np.iscomplexobj(result.values):
            raise np.linalg.LinAlgError("the eigenvalues are not real, so the problem is not Hermitian; use eigs")
        _sort(result)
        return result if return_eigenvectors else result.values

    def eigs(self, A: Matrix, k: int = 6, M: Matrix = None, sigma: complex | None = None, which: str = "LM",
             v0: Any = None, ncv: int | None = None, maxiter: int | None = None, tol: float = 0,
             return_eigenvectors: bool = True, Minv: Any = None, OPinv: Any = None, OPpart: str | None = None,
             rng: Any = None, **options: Any) -> Any:
        """As scipy.sparse.linalg.eigs. The arrays are complex, and the best values come first."""
        _refuse("eigs", ncv=ncv is not None, maxiter=maxiter is not None, Minv=Minv is not None,
                OPinv=OPinv is not None, OPpart=OPpart is not None)
        ends = {"LM": "largest_magnitude", "SM": "smallest_magnitude", "LR": "largest", "SR": "smallest"}
        if np.iscomplexobj(A):  # of a real matrix, SciPy ranks the modulus of the imaginary part
            ends.update(LI="largest_imaginary", SI="smallest_imaginary")
        result = self.eig(A, M, **_as_arpack("eigs", ends, k, sigma, which, v0, tol, return_eigenvectors), **options)
        for name in result.arrays.keys() & {"eigenvalues", "eigenvectors"}:
            result.arrays[name] = result.arrays[name].astype(complex, copy=False)
        return result if return_eigenvectors else result.values

    def _impatient(self) -> Client:
        return Client(self.url, self.key, retries=0)

    def _solve(self, route: str, matrices: list[tuple[str, Matrix]], options: dict[str, Any]) -> Result:
        return _result_of(self._compute(route, matrices, _for_arrays(options)))

    def _compute(self, route: str, matrices: list[tuple[str, Matrix]], options: dict[str, Any]) -> bytes:
        job, progress = options.pop("job", None), options.pop("progress", False)
        request = _Request(route, matrices, options)
        if job:
            return _collect(self._submit(request), progress)
        if job is not None or (float(options.get("timeout") or np.inf) <= _PATIENCE and not progress):
            return self._post(request)
        if not progress and request.size < _LARGE_BODY:
            try:
                return self._post(request, timeout=_PATIENCE)
            except Problem as problem:
                may_fit_elsewhere = problem.code == "memory_limit" and "slepc" in self.info().get("engines", ())
                if problem.code not in _TOO_LONG and not may_fit_elsewhere:
                    raise
        try:
            return _collect(self._submit(request, insist=False), progress)
        except Problem as problem:
            if problem.code not in (*_WITHOUT_JOBS, "memory_limit"):  # jobs have only a part of the memory
                raise
        return self._post(request)

    def _post(self, request: _Request, **overrides: Any) -> bytes:
        return self._send("POST", request.path(**overrides), request.chunks, request.headers)

    def _submit(self, request: _Request, insist: bool = True) -> Job:
        headers = {**request.headers, "Prefer": "respond-async", "Idempotency-Key": uuid.uuid4().hex}
        reply = self._send("POST", request.path(), request.chunks, headers, final=() if insist else _WITHOUT_JOBS)
        return Job(self, json.loads(reply)["id"])

    def _send(self, verb: str, path: str, chunks: list[bytes] | None = None, headers: dict[str, str] | None = None,
              outage: float = 0, final: Sequence[str] = ()) -> bytes:
        """Tries again, unless the code is `final`: `retries` times, or for `outage` seconds if that is longer."""
        request = urllib.request.Request(f"{self.url}/v1/{path}", chunks, headers or {}, method=verb)
        if self.key:
            request.add_unredirected_header("Authorization", f"Bearer {self.key}")
        began, tries = time.monotonic(), 0
        while True:
            pause = min(0.02 * 2 ** min(tries, 10), 10)
            is_last = tries >= self.retries and time.monotonic() - began >= outage
            try:
                with urllib.request.build_opener(_Handler).open(request, timeout=_SILENCE) as response:
                    return bytes(response.read())
            except urllib.error.HTTPError as error:
                problem, asked = _problem_of(error), error.headers.get("Retry-After", "")
                if is_last or error.code not in (429, 502, 503) or problem.code in final:
                    raise problem from None
                pause = max(pause, int(asked) if asked.isdigit() else 0)
            except (OSError, http.client.HTTPException) as error:
                if is_last:
                    raise ConnectionError(f"{self.url} cannot be reached: {error}") from error
            time.sleep(pause)
            tries += 1


# ---- Requests ----


@contextlib.contextmanager
def _despite_a_closed_pipe() -> Iterator[None]:
    with contextlib.suppress(BrokenPipeError, ConnectionResetError):
        yield


class _Handler(urllib.request.HTTPHandler, urllib.request.HTTPSHandler):
    """A server that refuses a large body closes the connection on it, and its reply is still there to be read."""

    def do_open(self, http_class: Any, req: urllib.request.Request, **arguments: Any) -> http.client.HTTPResponse:
        def connect(*address: Any, **settings: Any) -> Any:
            connection = http_class(*address, **settings)
            connection.request = _despite_a_closed_pipe()(connection.request)
            return connection

        return super().do_open(connect, req, **arguments)


class _Request:
    """Matrices and vectors go in a form, or the one without a name as the body. All else goes in the query."""

    def __init__(self, route: str, matrices: list[tuple[str, Matrix]], options: dict[str, Any]) -> None:
        self.route = route
        self.options = {name: value for name, value in options.items() if value is not None}
        files = [(name, _matrix_bytes(a)) for name, a in matrices if a is not None or name != "b"]
        if files[0][0]:
            if not any(_is_file(a) for _, a in matrices):  # an array means what it holds, triangular or not
                self.options.setdefault("mirror", False)
            files += [("function", f.encode()) for f in self.options.pop("function", ())]
            for name in ("start", "directions"):
                if np.size(self.options.get(name, 0)) > 1 and np.asarray(self.options[name]).dtype.kind != "U":
                    files.append((name, _numbers_as_json(np.asarray(self.options.pop(name)))))
        boundary = uuid.uuid4().hex
        head = f'--{boundary}\r\nContent-Disposition: form-data; name="%s"\r\n\r\n'
        form = [piece for name, data in files for piece in ((head % name).encode(), data, b"\r\n")]
        self.chunks = [*form, f"--{boundary}--\r\n".encode()] if files[0][0] else [files[0][1]]
        self.size = sum(map(len, self.chunks))
        kind = f"multipart/form-data; boundary={boundary}" if files[0][0] else "application/octet-stream"
        self.headers = {"Content-Type": kind, "Content-Length": str(self.size)}

    def path(self, **overrides: Any) -> str:
        query = {name: _spelled(value) for name, value in {**self.options, **overrides}.items()}
        return f"{self.route}?{urllib.parse.urlencode(query)}"


def _spelled(value: Any) -> str:
    if np.ndim(value) > 0:
        return ",".join(map(_spelled, value))
    return str(value).lower() if isinstance(value, (bool, np.bool_)) else str(value)


def _numbers_as_json(array: Array) -> bytes:
    real = array.real.astype(float).tolist()
    return json.dumps({"re": real, "im": array.imag.tolist()} if np.iscomplexobj(array) else real).encode()


def _is_file(a: Matrix) -> bool:
    return isinstance(a, (str, bytes, os.PathLike))


def _saved(save: Callable[..., None], *arrays: Any, **named: Any) -> bytes:
    out = io.BytesIO()
    save(out, *arrays, **named)
    return out.getvalue()


def _doubles(array: Array) -> Array:
    """Integers stay, for exact work; and so do singles, which are half the size."""
    if array.dtype.kind in "iu" or array.dtype.char in "fdFD":
        return array
    return array.astype(complex if array.dtype.kind == "c" else float)


def _matrix_bytes(a: Matrix) -> bytes:
    if isinstance(a, str) and a.startswith("[") and not os.path.exists(a):
        raise FileNotFoundError(f"a string is a path, and there is no {a[:40]!r}; give a matrix's text as bytes")
    if _is_file(a):
        return a if isinstance(a, bytes) else Path(a).expanduser().read_bytes()
    if hasattr(a, "tocsc"):
        s = a if a.format == "csr" else a.tocsc()
        return _saved(np.savez, format=s.format.encode(), shape=s.shape, data=_doubles(s.data), indices=s.indices,
                      indptr=s.indptr)
    if np.ma.is_masked(a):  # type: ignore[no-untyped-call]
        raise TypeError("some entries of the matrix are masked; fill them")
    array = np.asarray(a)
    if array.ndim == 0:
        raise TypeError(f"a matrix is an array, a sparse matrix or a file, and not a {type(a).__name__}")
    if array.dtype.kind == "O" and not all(isinstance(entry, (str, Number)) for entry in array.flat):
        raise TypeError("an entry is neither a number nor a string; a batch takes dense matrices of one order")
    if array.dtype.kind in "OU":  # fractions, expressions, or integers too long for NumPy
        return json.dumps(array.astype(str).tolist()).encode()
    return _saved(np.save, _doubles(array))


def _for_arrays(options: dict[str, Any]) -> dict[str, Any]:
    for name in ("exact", "digits", "format"):
        if options.get(name):
            raise TypeError(f"a Result has no place for {name}; use reply()")
    return {**options, "format": "npz"}


# ---- SciPy's conventions ----


def _refuse(function: str, **given: bool) -> None:
    for name in (name for name, is_given in given.items() if is_given):
        raise TypeError(f"{function} cannot honour {name}; leave it out")


def _completed(a: Matrix, lower: bool) -> Matrix:
    """The Hermitian matrix that has this triangle."""
    if a is None or _is_file(a) or np.ndim(a) != 2 or hasattr(a, "tocsc") or np.any(getattr(a, "_mask", False)):
        return a
    a = np.asarray(a)
    if a.shape[0] != a.shape[1]:
        return a
    kept = np.tri(len(a), dtype=bool)
    whole = np.where(kept if lower else kept.T, a, a.conj().T)
    np.fill_diagonal(whole, a.diagonal().real)
    return whole


def _as_arpack(function: str, ends: dict[str, str], k: int, sigma: complex | None, which: str, v0: Any, tol: float,
               vectors: bool) -> dict[str, Any]:
    if which not in (ends if sigma is None else ["LM"]):
        choices = ", ".join(ends) if sigma is None else "LM, the nearest to sigma"
        raise TypeError(f"{function} cannot honour which={which!r} here; it takes {choices}")
    start = {} if v0 is None else {"start": v0, "method": "arnoldi"}
    end: dict[str, Any] = {"which": ends[which]} if sigma is None else {"shift": sigma}
    return {"count": k, "vectors": vectors, "tolerance": tol or None, **end, **start}


def _sort(result: Result) -> None:
    """A warning names values by their places, so those of the server's own order are kept in `places`."""
    places = np.argsort(result.values, kind="stable")
    for name, array in result.arrays.items():
        if name.endswith("eigenvectors"):
            result.arrays[name] = array[:, places]
        elif array.ndim > 0 and name not in ("warnings", "input", "labels") and not name.startswith(("trace", "char")):
            result.arrays[name] = array[places]
    result.arrays["places"] = places


# ---- Replies ----


def _problem_of(error: urllib.error.HTTPError) -> Problem:
    with error, contextlib.suppress(ValueError, KeyError, TypeError, OSError):
        problem = json.loads(error.read())
        return Problem(error.code, problem["code"], problem["detail"], problem.get("pointer", ""))
    return Problem(error.code, "http_error", f"The reply was {error.code} {error.reason}, and not eigenserve's own.")


def _collect(job: Job, progress: Progress) -> bytes:
    """Nobody else knows of the job, so it goes whatever happens, unless the server has."""
    try:
        return job._reply(progress)
    except ConnectionError as error:
        raise ConnectionError(f"{error}; take the solve up later with Job(client, {job.id!r})") from error
    finally:
        if not isinstance(sys.exc_info()[1], ConnectionError):
            with contextlib.suppress(Problem, OSError):
                Job(job.client._impatient(), job.id).delete()


def _result_of(reply: bytes) -> Result:
    with np.load(io.BytesIO(reply)) as archive:
        result = Result({name: archive[name] for name in archive.files})
    texts = result.warnings
    if "flagged" in result.arrays:
        texts = _summary(result.errors + texts, int(result.flagged.sum()))
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals is globals():
        level, frame = level + 1, frame.f_back
    for text in texts:
        warnings.warn(EigenWarning(text), stacklevel=level)
    return result


def _summary(remarks: list[str], flagged: int) -> list[str]:
    """A batch's are "index: code: message". The first with each code stands for all."""
    firsts = {code: (index, text) for index, code, text in (remark.split(": ", 2) for remark in reversed(remarks))}
    return [f"{code}: matrix {index}, of {flagged} flagged: {text}" for code, (index, text) in firsts.items()]


def _cell(name: str, column: Array, j: int) -> str:
    if j >= len(column) or column.dtype.kind in "Ub":
        return str(column[j]) if j < len(column) else ""
    if column.ndim > 1:
        return np.array2string(column[j], max_line_width=200, precision=6, threshold=6)
    return format(column[j], ".1e" if name in ("residuals", "error_bounds", "radii") else ".12g")


def _draw_bar(fraction: float) -> None:
    print(f"\r[{'#' * int(30 * fraction):30}] {fraction:4.0%}", end="\n" * (fraction == 1), file=sys.stderr, flush=True)
