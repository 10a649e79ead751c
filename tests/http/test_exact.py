"""Exact answers. Their formulas are evaluated at 200 digits, and held against the matrix that was sent."""
import json
import re
import subprocess

import mpmath
import numpy as np
import pytest

from service import BINARY, values, vectors

mpmath.mp.dps = 200
ZERO = mpmath.mpf(10) ** -120


def number(formula, **names):
    formula = re.sub(r"(?<![\w.])\d+(\.\d+)?(e-?\d+)?", r"mpf('\g<0>')", str(formula))
    return eval(formula, {"mpf": mpmath.mpf, "sqrt": mpmath.sqrt, "I": mpmath.j, **names})


def matrix(rows, **names):
    return mpmath.matrix([[number(entry, **names) for entry in row] for row in rows])


def decimal(space):
    return mpmath.mpc(space["decimal"]["re"], space["decimal"]["im"])


def checked(server, rows):
    result = server.solve(rows, digits=190)
    exact, a = result["exact"], matrix(rows)
    names = {space["value"]: decimal(space) for space in exact["eigenspaces"] if "root_of" in space}
    p, j = matrix(exact["jordan"]["transform"], **names), matrix(exact["jordan"]["matrix"], **names)
    assert mpmath.norm(matrix(exact["matrix"]) - a) < ZERO
    assert mpmath.norm(a * p - p * j) < ZERO < abs(mpmath.det(p))
    for formula in (exact["polynomial"], exact["factored"]):
        assert abs(number(formula, x=mpmath.pi) - mpmath.det(mpmath.pi * mpmath.eye(a.rows) - a)) < ZERO
    for space in exact["eigenspaces"]:
        value, basis = number(space["value"], **names), matrix(space["basis"], **names).T
        assert abs(value - decimal(space)) < ZERO
        assert abs(mpmath.polyval([number(c) for c in space["minimal_polynomial"]], value)) < ZERO
        assert mpmath.norm(matrix(space["shifted"], **names) - a + value * mpmath.eye(a.rows)) < ZERO
        assert mpmath.norm(a * basis - value * basis) + mpmath.norm(matrix(space["echelon"], **names) * basis) < ZERO
        assert (sum(space["blocks"]), len(space["blocks"])) == (space["multiplicity"], basis.cols)
    assert exact["diagonalizable"] == all(space["blocks"][0] == 1 for space in exact["eigenspaces"])
    assert list(values(result)) == [complex(decimal(s)) for s in exact["eigenspaces"] for _ in range(s["multiplicity"])]
    return exact


def test_the_textbooks_example(server):
    spaces = checked(server, [[1, 2], [3, 4]])["eigenspaces"]
    assert [space["value"] for space in spaces] == ["(5 - sqrt(33))/2", "(5 + sqrt(33))/2"]
    assert (spaces[0]["basis"], spaces[0]["latex"]) == ([["-3 - sqrt(33)", "6"]], r"\frac{5 - \sqrt{33}}{2}")


ENTRIES = {
    "whole": "0 1 -1 2 -3 7",
    "fractions": "0 1/2 -2/3 0.1 5 1e-3",
    "Gaussian": "0 1 I 2-I -1/2+3*I",
    "roots": "0 1 sqrt(2) -sqrt(3)/2 1+sqrt(6)",
    "all": "0 1 I sqrt(2)/2 I*sqrt(2)",
}


@pytest.mark.parametrize("kind", ENTRIES)
@pytest.mark.parametrize("order", range(1, 7))
def test_drawn_matrices(server, kind, order):
    rng = np.random.default_rng(order)
    for _ in range(3):
        checked(server, rng.choice(ENTRIES[kind].split(), (order, order)).tolist())


@pytest.mark.parametrize("seed", range(8))
def test_planted_jordan_blocks(server, seed):
    rng = np.random.default_rng(seed)
    planted = {value: sorted(rng.integers(1, 4, rng.integers(1, 3)).tolist(), reverse=True) for value in (-1, 2)}
    diagonal = [value for value, sizes in planted.items() for _ in range(sum(sizes))]
    above = [k > 0 for sizes in planted.values() for size in sizes for k in range(size)][1:]
    a = np.diag(diagonal) + np.diag(above, 1)
    for _ in range(2 * len(a)):
        i, j = rng.choice(len(a), 2, replace=False)
        a[i] += a[j]
        a[:, j] -= a[:, i]
    assert {int(s["value"]): s["blocks"] for s in checked(server, a.tolist())["eigenspaces"]} == planted


def test_a_repeated_irrational_root(server):
    spaces = checked(server, [[0, 2, 1, 0], [1, 0, 0, 1], [0, 0, 0, 2], [0, 0, 1, 0]])["eigenspaces"]
    assert [(space["value"], space["blocks"]) for space in spaces] == [("-sqrt(2)", [2]), ("sqrt(2)", [2])]


def test_nested_roots_are_closed_and_a_cubics_are_named(server):
    nested = checked(server, [[0, 0, 0, -2], [1, 0, 0, 0], [0, 1, 0, 4], [0, 0, 1, 0]])["eigenspaces"]
    assert nested[-1]["value"] == "sqrt(2 + sqrt(2))"
    named = checked(server, [[0, 0, 2], [1, 0, 0], [0, 1, 0]])["eigenspaces"]
    assert [(space["value"], space["root_of"]) for space in named] == [(f"r{k}", "x**3 - 2") for k in (1, 2, 3)]


def test_what_rounding_would_hide(server):
    assert checked(server, [[1, "1e-20"], [0, 1]])["eigenspaces"][0]["blocks"] == [2]
    assert checked(server, [[1, 1], [0, "1+1e-30"]])["diagonalizable"]


@pytest.mark.parametrize(
    "fields, rows",
    [
        ({"matrix": {"re": [[0.1, 0], [0, 1]], "im": [[0, 0.2], [0, 0]]}}, [["1/10", "I/5"], [0, 1]]),
        ({"matrix": {"diagonals": {"0": [1, 2], "1": ["sqrt(2)*i"]}, "hermitian": True}},
         [[1, "sqrt(2)*I"], ["-sqrt(2)*I", 2]]),
        ({"matrix": "[0 1 0; 1 0 1; 0 1 0]", "graph": "normalized_laplacian"},
         [[1, "-1/sqrt(2)", 0], ["-1/sqrt(2)", 1, "-1/sqrt(2)"], [0, "-1/sqrt(2)", 1]]),
        ({"matrix": r"\frac{1}{3}\begin{pmatrix} 1 & \sqrt{2} \\ 0 & 1 \end{pmatrix}"},
         [["1/3", "sqrt(2)/3"], [0, "1/3"]]),
        ({"matrix": "[1 1/3; 0 1]", "symmetrize": True}, [[1, "1/6"], ["1/6", 1]]),
    ],
)
def test_entries_stay_exact_on_their_way(server, fields, rows):
    read = server.send(body={**fields, "exact": True}).json()["exact"]["matrix"]
    assert mpmath.norm(matrix(read) - matrix(rows)) < ZERO


def test_a_thousand_digits(server):
    with mpmath.workdps(1100):
        want = mpmath.nstr((1 + mpmath.sqrt(5)) / 2, 1000, strip_zeros=False)
    assert server.solve([[1, 1], [1, 0]], digits=1000)["exact"]["eigenspaces"][1]["decimal"] == {"re": want, "im": "0"}


@pytest.mark.parametrize("options", [{"exact": True}, {"method": "charpoly"}])
def test_the_vectors_are_the_exact_ones(server, options):
    assert np.array_equal(vectors(server.solve(np.eye(3), **options)), np.eye(3))
    x = vectors(server.solve(np.ones((3, 3)), **options))
    assert np.allclose(x.T @ x, np.eye(3), rtol=0, atol=1e-15)
    assert np.allclose(abs(x[:, 0]), [0.5**0.5, 0.5**0.5, 0], rtol=0, atol=2e-16)


def test_a_selection_and_a_batch(server):
    exact = server.solve([[2, 1, 0], [0, 2, 0], [0, 0, 5]], exact=True, count=1, which="largest")["exact"]
    assert exact["jordan"] == {"matrix": [["5"]], "transform": [["0"], ["0"], ["1"]]} and not exact["diagonalizable"]
    results = server.send("/v1/eigen/batch", {"matrices": [[["1/3"]], [["pi"]]], "exact": True}).json()["results"]
    assert results[0]["exact"]["eigenspaces"][0]["value"] == "1/3" and "pi" in results[1]["error"]["detail"]


def test_a_doubt_points_to_the_exact_answer(server):
    (warning,) = server.solve([[5, 1], [-1, 3]])["warnings"]
    assert warning["code"] == "ill_conditioned" and "exact" in warning["message"]


@pytest.mark.parametrize(
    "fields, status, word",
    [
        ({"matrix": np.eye(25)}, 413, "24"),
        ({"matrix": [["sqrt(2) + sqrt(3) + sqrt(5) + sqrt(7) + sqrt(11)"]]}, 413, "square root"),
        ({"matrix": [["1+1e-9000", 1], [1, 1]]}, 413, "bits"),
        ({"matrix": [["pi"]]}, 422, "pi"),
        ({"matrix": [[1]], "digits": 1001}, 422, "1000"),
        ({"matrix": [[1]], "method": "qr"}, 422, "exact"),
        ({"matrix": [[1]], "b": [[2]]}, 422, "exact"),
    ],
)
def test_refusals_name_their_cause(server, fields, status, word):
    assert word in server.send(body={**fields, "exact": True}).json(status)["detail"]


def test_the_jordan_form_as_a_reduction(server):
    a = np.array([[2, 0, 0], [-1, -1, 9], [0, -1, 5]])
    reduced = server.send("/v1/reduce", {"matrix": a, "form": "jordan"}).json()
    j, p = (np.array(reduced[name]["re"]) for name in ("matrix", "transform"))
    assert np.array_equal(j, 2 * np.eye(3) + np.eye(3, k=1)) and np.array_equal(a @ p, p @ j) and np.linalg.det(p)
    assert reduced["exact"]["jordan"]["matrix"][0] == ["2", "1", "0"]


def test_the_steps_in_text(server):
    text = server.send("/v1/eigen?exact=true&format=text", b"[5 1; -1 3]").body.decode()
    for line in ("det(xI - A) = x**2 - 8*x + 16", "= (x - 4)**2", "v1 = (-1, 1)", "A is not diagonalizable"):
        assert line in text


LABELS = "\\input{x},50% & $1_#^~,λ é 名\n2,1,0\n1,2,1\n0,1,2\n".replace("\\input{x}", '"\\input{x}"').encode()
LONG = json.dumps(np.random.default_rng(0).integers(-9, 10, (7, 7)).tolist()).encode()


@pytest.mark.parametrize("pasted", [False, True])
@pytest.mark.parametrize(
    "path, body",
    [
        ("eigen?exact=true", b"[1 2; 3 4]"),
        ("eigen?exact=true", LABELS),
        ("eigen?exact=true", LONG),
        ("eigen?error_bounds=true", LABELS),
        ("eigen?left_vectors=true", LONG),
        ("reduce?form=jordan", b"[i 1; 0 i]"),
        ("reduce?form=schur", LONG),
    ],
)
def test_latex_compiles_and_keeps_to_the_page(server, tmp_path, path, body, pasted):
    source = server.send(f"/v1/{path}&format=latex", body).body
    if pasted:
        source = b"\\documentclass{article}\\begin{document}\n" + source + b"\\typeout{goes on}\\end{document}\n"
    (tmp_path / "reply.tex").write_bytes(source)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "reply.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert run.returncode == 0 and b"Overfull" not in run.stdout, run.stdout[-2000:]
    assert (b"goes on" in run.stdout) == pasted
    assert (b"\\textbackslash{}input" in source) == (body == LABELS)


@pytest.mark.parametrize(
    "command, query",
    [("reduce --form jordan", "reduce?form=jordan"), ("reduce --form tridiagonal", "reduce?form=tridiagonal"),
     ("analyze --points 2,4", "analyze?points=2,4")],
)
def test_the_commands_print_the_routes_replies(server, command, query):
    name, *options = command.split()
    body = b"[2 1 1; 1 3 1; 1 1 4]"
    for form in ("text", "json"):
        printed = subprocess.check_output([BINARY, name, "-", *options, "--format", form], input=body)
        assert printed.strip() == server.send(f"/v1/{query}&format={form}", body).body.strip()
