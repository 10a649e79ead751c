"""Binary formats, which NumPy writes and reads here; and the command line."""
import csv
import gzip
import io
import json
import os
import pty
import subprocess

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from service import BINARY, ENDLESS, encode, npy, symmetric, values, vectors


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "<f4", ">f2", "<i8", ">i4", "u1", "?", "<c16", ">c8"])
@pytest.mark.parametrize("order", "CF")
def test_npy_in_and_npz_out(server, dtype, order):
    rng = np.random.default_rng(1)
    a = rng.integers(0, 4, (5, 5)) * (1 + 2j * rng.random((5, 5)) if "c" in dtype else 1)
    a = np.array(a - (dtype[-2:] not in ("u1", "?")), dtype, order=order)
    result = server.send("/v1/eigen?format=npz&method=qr", gzip.compress(npy(a))).npz()
    as_json = server.solve(a.astype(complex), method="qr")
    assert np.array_equal(result["eigenvalues"], values(as_json))
    assert np.array_equal(result["eigenvectors"], vectors(as_json))
    assert np.allclose(a @ result["eigenvectors"], result["eigenvectors"] * result["eigenvalues"], rtol=0, atol=1e-13)
    assert result["converged"] and list(result["trace_phases"]) == [s["phase"] for s in as_json["trace"]["steps"]]


def test_every_format_says_how_sure_its_set_is(server):
    def send(query):
        return server.send("/v1/eigen?" + query, b"[2 1; 1 2]")

    assert send("count=1").json()["completeness"] == send("format=npz").npz()["completeness"] == "proven"
    assert b"Completeness: unknown." in send("method=power&format=text").body
    assert next(csv.DictReader(io.StringIO(send("within=2&format=csv").body.decode())))["completeness"] == "proven"
    assert send("count=1&format=csv").body.startswith(b"index,re,im,residual,converged,warnings,x0")
    batch = server.send("/v1/eigen/batch?format=npz&within=2", npy(np.array([[[2.0, 1], [1, 2]]] * 2))).npz()
    assert list(batch["completeness"]) == ["proven"] * 2 and np.allclose(batch["eigenvalues"], [[1], [1]])


def test_npz_and_csv_carry_labels_and_warnings(server):
    table = "é,𝜆\n2,1\n0,2\n".encode()
    result = server.send("/v1/eigen?format=npz", table).npz()
    assert list(result["labels"]) == ["é", "𝜆"] and result["eigenvectors"].dtype == float
    assert [w.split(":")[0] for w in result["warnings"]] == ["labels_skipped", "ill_conditioned"]
    rows = list(csv.DictReader(io.StringIO(server.send("/v1/eigen?format=csv", table).body.decode())))
    assert (rows[0]["re"], rows[0]["é"], rows[0]["warnings"]) == ("2", "1", "labels_skipped ill_conditioned")


@pytest.mark.parametrize("order, layout", [(1, "C"), (3, "C"), (3, "F"), (4, "C"), (6, "C")])
def test_a_stack_of_matrices(server, order, layout):
    a = np.random.default_rng(order).standard_normal((20000 // order**2 + 8000 * (order == 3), order, order))
    a = np.array(a + a.transpose(0, 2, 1), order=layout)
    a[5] = np.nan
    a[-1] = np.triu(a[-1]) - np.triu(a[-1], 1).T * 9
    result = server.send("/v1/eigen/batch?format=npz", npy(a)).npz()
    w, x, good = result["eigenvalues"], result["eigenvectors"], np.arange(len(a)) != 5
    assert np.array_equal(result["converged"], good) and np.array_equal(result["flagged"], ~good)
    assert np.isnan(w[5]).all() and result["errors"][0].startswith("5: invalid_matrix")
    assert np.allclose(a[good] @ x[good], (x * w[:, None, :])[good], rtol=0, atol=1e-12)
    assert np.allclose(w[6:-1], np.linalg.eigvalsh(a[6:-1]), rtol=0, atol=1e-13)


def test_results_of_different_shapes_cannot_be_stacked(server):
    server.send("/v1/eigen/batch?format=npz", {"matrices": [[[1]], np.eye(2)]}).problem(406, "not_acceptable")


def test_a_form_with_files(server):
    k, m = (scipy.sparse.diags(d, [-1, 0, 1], (900, 900)) for d in ([-1, 2, -1], [0, 3, 0]))
    files = [io.BytesIO(), io.BytesIO()]
    scipy.io.mmwrite(files[0], k)
    scipy.io.mmwrite(files[1], m)
    parts = {
        "matrix": gzip.compress(files[0].getvalue()),
        "b": files[1].getvalue(),
        "count": b"2",
        "which": b"smallest",
    }
    body = (
        b"".join(
            b'--x\r\nContent-Disposition: form-data; name="%s"\r\n\r\n%s\r\n' % (name.encode(), data)
            for name, data in parts.items()
        )
        + b"--x--\r\n"
    )
    result = server.send(body=body, headers={"Content-Type": "multipart/form-data; boundary=x"}).json()
    assert np.allclose(values(result), 4 / 3 * np.sin(np.array([1, 2]) * np.pi / 1802) ** 2, rtol=1e-9, atol=0)


@pytest.mark.parametrize("dtype, order", [(float, "C"), (float, "F"), (complex, "C")])
def test_a_file_may_lie_at_any_address_of_a_form(server, dtype, order):
    a = np.array(np.triu(symmetric(400)), dtype, order=order)  # more than a megabyte, which is copied in pieces
    a[0, 1] += 1j if dtype is complex else 1
    for offset in range(8):
        head = b'--x\r\nContent-Disposition: form-data; name="matrix"; filename="a%s"\r\n\r\n' % (b"a" * offset)
        form = {"Content-Type": "multipart/form-data; boundary=x"}
        result = server.send("/v1/eigen?count=1&format=npz", head + npy(a) + b"\r\n--x--\r\n", headers=form).npz()
        x, w = result["eigenvectors"], result["eigenvalues"]
        assert abs(w) == abs(a.diagonal()).max() and np.allclose(a @ x, x * w, rtol=0, atol=1e-11)


def run(*arguments, stdin=b"", **keywords):
    return subprocess.run([BINARY, *map(str, arguments)], input=stdin, capture_output=True, **keywords)


def test_solve_gives_the_servers_bytes(server, tmp_path):
    (tmp_path / "b.csv").write_text("2,0\n0,1\n")
    done = run(
        "solve",
        "--left-vectors",
        "-",
        "--method=jacobi",
        "--b",
        tmp_path / "b.csv",
        "--trace",
        "full",
        stdin=b"[2 1; 1 3]",
    )
    fields = {"matrix": "[2 1; 1 3]", "b": "2,0\n0,1", "method": "jacobi", "left_vectors": True}
    assert (done.returncode, done.stdout) == (0, server.send(body={**fields, "trace": "full"}).body)
    assert len(json.loads(run("solve", "-", "--batch", stdin=npy(np.ones((3, 2, 2)))).stdout)["results"]) == 3


@pytest.mark.parametrize(
    "arguments, stdin, code, word",
    [
        (["-"], b"1,2\n3,x\n", 2, b"Line 2, column 3"),
        (["missing.csv"], b"", 2, b"No such file"),
        (["-", "--methd", "qr"], b"1", 2, b'"method"'),
        ([], b"", 2, b"needs a file"),
        (["-", "mass.csv"], b"", 2, b"give B as --b"),
        (["-x"], b"", 2, b"is no option"),
        (["-", "--count"], b"1", 2, b"needs a value"),
        (["-", *["--certify"] * 129], b"1", 2, b"more than 128 flags"),
        (["-", "--max-body", 1], b"[1 2; 3 4]", 1, b"--max-body"),
        (["-", "--b-cutoff", 0.1], b"1", 2, b"Give b"),
        (["-", "--max-order", 1], b"[1 2; 3 4]", 1, b"--max-order"),
        (["-", "--timeout", 0.1], encode(ENDLESS), 1, b"deadline"),
        (["-"], encode({**ENDLESS, "max_iterations": 9}), 3, b""),
    ],
)
def test_exit_codes(arguments, stdin, code, word):
    done = run("solve", *arguments, stdin=stdin)
    assert done.returncode == code and word in done.stderr


def on_a_terminal(*arguments, stdin):
    ours, theirs = pty.openpty()
    subprocess.run([BINARY, "solve", "-", *arguments], input=stdin, stdout=theirs, stderr=theirs)
    shown = os.read(ours, 1 << 16)
    os.close(ours)
    os.close(theirs)
    return shown


def test_a_terminal_gets_a_table_and_a_progress_bar():
    assert b"eigenvalue  residual" in on_a_terminal(stdin=npy(symmetric(3)))
    assert b"\r[" in on_a_terminal("--timeout", "1", stdin=encode(ENDLESS))


@pytest.mark.parametrize(
    "flags, variables",
    [
        (["--port", "http"], {}),
        (["--workers", 0], {}),
        (["--max-body", "1X"], {}),
        (["--log"], {}),
        (["--frobnicate"], {}),
        (["--cors-origin", "app.example"], {}),
        (["--api-key-file", "/dev/null"], {}),
        ([], {"EIGENSERVE_TIMEOUT": "-1"}),
    ],
)
def test_a_bad_setting_stops_the_server(flags, variables):
    done = run(*flags, env={**os.environ, **variables}, timeout=20)
    assert done.returncode == 2 and str([*flags, *variables][0]).encode() in done.stderr


def test_health_and_version(server):
    assert run("health", "--port", server.port).returncode == 0
    assert run("--version").stdout.split()[1].decode() == server.send("/v1/info").json()["version"]


@pytest.mark.parametrize("order", [2, 5, 20])
@pytest.mark.parametrize("dtype", [float, complex])
def test_a_stack_of_every_kind_equals_its_single_requests(server, order, dtype):
    """Most go in lanes. The defective one is solved alone and warned of, and the one that is not finite fails alone."""
    rng = np.random.default_rng(order)
    stack = rng.standard_normal((21, order, order, 2)) @ [1, 1j if dtype is complex else 0]
    stack[::2] += stack[::2].conj().transpose(0, 2, 1)
    stack[3], stack[8, 0, 0] = np.eye(order) + np.eye(order, k=1), np.inf
    reply = server.send("/v1/eigen/batch?format=npz", npy(stack)).npz()
    assert list(np.flatnonzero(reply["flagged"])) == [3, 8] and list(np.flatnonzero(~reply["converged"])) == [8]
    assert np.isnan(reply["eigenvalues"][8]).all() and reply["errors"][0].startswith("8: ")
    for k in np.flatnonzero(reply["converged"]):
        single = server.send("/v1/eigen?format=npz", npy(stack[k])).npz()
        for name in ("eigenvalues", "eigenvectors", "residuals"):
            assert np.abs(reply[name][k] - single[name]).max() < 1e-11


def test_a_stack_is_held_to_its_options(server):
    reply = server.send("/v1/eigen/batch?format=npz&b_cutoff=1e-8", npy(np.array([symmetric(3)] * 2))).npz()
    assert reply["flagged"].all() and "invalid_option" in reply["errors"][0]
