"""Files that hold several matrices, or are packed. NumPy, SciPy and Python's own modules write them."""
import bz2
import gzip
import io
import lzma
import pickle
import struct
import subprocess
import tarfile
import zipfile

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from service import Server, npy, values, vectors
from workbook import rows_of, workbook, zipped

A = np.array([[1, 2, 0, 0], [7, 5, 4, 0], [-3, 8, 10, 1], [0, 0, 6, 2.5]])
CSV = "\n".join(",".join(map(str, row)) for row in A).encode()


def written(write):
    out = io.BytesIO()
    write(out)
    return out.getvalue()


def mat(variables, **options):
    return written(lambda out: scipy.io.savemat(out, variables, **options))


def tarred(members, form=tarfile.PAX_FORMAT):
    def write(out):
        with tarfile.open(fileobj=out, mode="w", format=form) as archive:
            for name, data in members.items():
                header = tarfile.TarInfo(name)
                header.size = len(data)
                archive.addfile(header, io.BytesIO(data))

    return written(write)


def zstd(data):
    return subprocess.check_output(["zstd", "-c"], input=data)


PACKERS = [gzip.compress, bz2.compress, lzma.compress, zstd]


def assert_reads(server, data, a=A, query=""):
    """The eigenpairs are those of `a`, and so not of its transpose. Returns how it was read."""
    result = server.send("/v1/eigen?" + query, data).json()
    assert np.abs(a @ vectors(result) - vectors(result) * values(result)).max() < 1e-13 * np.abs(a).max()
    assert "ambiguous_input" not in [warning["code"] for warning in result["warnings"]]
    return result["input"][0] | {"labels": result.get("labels")}


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("a", [A, A.astype("f4"), A.astype("i2"), A != 0, A + 1j * A.T])
def test_mat(server, a, compressed):
    others = {"dt": 0.1, "name": "beam", "load": np.ones(4), "cube": np.ones((2, 2, 2))}
    for stored in (a, scipy.sparse.csc_matrix(a)):
        read = assert_reads(server, mat({**others, "K": stored}, do_compression=compressed), a * 1.0)
        assert (read["format"], read["variable"]) == ("mat", "K")
    assert read["entries"] == np.count_nonzero(a)


def test_a_big_endian_mat_with_small_elements(server):
    content = struct.pack(">IIIIIIiiHH4sHH4B", 6, 8, 6, 0, 5, 8, 2, 2, 1, 1, b"A", 4, 2, 1, 3, 2, 4)
    data = b" " * 124 + b"\1\0MI" + struct.pack(">II", 14, len(content)) + content
    assert_reads(server, data, np.array([[1, 2], [3, 4]]))


def test_fields_and_cells_are_variables(server):
    cell = np.array([None, None])
    cell[0], cell[1] = np.eye(4), A
    assert assert_reads(server, mat({"Problem": {"A": A, "aux": {"M": np.eye(4)}}}))["variable"] == "Problem.A"
    assert assert_reads(server, mat({"s": {"K": A, "M": np.eye(4)}}, do_compression=True), query="variable=K")
    assert_reads(server, mat({"c": cell}), query="variable=c%7B2%7D")
    assert "c{1}, c{2}" in server.send(body=mat({"c": cell})).problem(422, "invalid_matrix")


@pytest.mark.parametrize(
    "data",
    [
        mat({"K": np.diag([2.0, 12]), "M": np.diag([1.0, 3])}),
        written(lambda out: np.savez_compressed(out, K=np.diag([2.0, 12]), M=np.diag([1.0, 3]), names=["a", "b"])),
        workbook({"K": rows_of([[2, 0], [0, 12]]), "M": rows_of([[1, 0], [0, 3]]), "Sheet3": ""}),
        gzip.compress(tarred({"beam/K.csv": b"2,0\n0,12", "beam/M.npy": npy(np.diag([1.0, 3])), "README.md": b"?"})),
    ],
    ids=["mat", "npz", "xlsx", "tar"],
)
def test_one_file_holds_both_matrices(server, data):
    assert "b_variable" in server.send(body=data).problem(422, "invalid_matrix")
    assert "has no" in server.send("/v1/eigen?variable=C", data).problem(422, "invalid_option")
    for query in ("variable=K&b_variable=M", "b_variable=m"):
        assert np.allclose(values(server.send("/v1/eigen?" + query, data).json()), [2, 4], rtol=1e-15)


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "dia", "bsr"])
@pytest.mark.parametrize("a", [A, A + 1j * A.T])
def test_scipys_sparse_npz(server, form, a):
    sparse = scipy.sparse.bsr_matrix(a, blocksize=(2, 4)).asformat(form)
    read = assert_reads(server, written(lambda out: scipy.sparse.save_npz(out, sparse)), a)
    assert read["entries"] == np.count_nonzero(a)


def test_sparse_data_stays_sparse(server):
    n = 20_000
    k = scipy.sparse.diags([-1, 2, -1], [-1, 0, 1], (n, n), "coo")
    triplets = "".join(f"{i} {j} {v}\n" for i, j, v in zip(k.row, k.col, k.data)).encode()
    for data in (mat({"K": k}), written(lambda out: scipy.sparse.save_npz(out, k)), triplets):
        result = server.send("/v1/eigen?count=1&which=smallest&vectors=false", data).json()
        assert np.allclose(values(result), 4 * np.sin(np.pi / 2 / (n + 1)) ** 2, rtol=1e-6, atol=0)


def test_a_sheet_with_every_kind_of_cell(server):
    strings = ["<r><t>hei</t></r><r><t>ght</t></r><rPh><t>no</t></rPh>", "<t>a &amp; &quot;b&quot;</t>"]
    height, other = ' t="s"><v>0</v>', ' t="s"><v>1</v>'
    cells = [
        [' t="inlineStr"><is><t>Stiffness</t></is>'],
        [],
        [None, None, height, other],
        [None, other, "><f>1+2</f><v>3</v>", ' t="str"><f>"4"</f><v>4</v>'],
        [None, height, ' t="b"><v>1</v>', ' s="1"><v>2.5</v>'],
    ]
    read = assert_reads(server, workbook({"Data": rows_of(cells)}, strings), np.array([[1, 2.5], [3, 4]]))
    assert (read["variable"], read["labels"]) == ("Data", ["height", 'a & "b"'])


@pytest.mark.parametrize(
    "rows, prologue, phrase",
    [
        (rows_of([[1, 2], [3, ' t="e"><v>#DIV/0!</v>']]), "", "Row 2, column 2"),
        (rows_of([[1, 2], [3, "><f>A1</f>"]]), "", "never calculated"),
        (rows_of([[1, 2], [3, ' t="s"><v>7</v>']]), "", "missing"),
        (rows_of([[1, 2], [3, ' s="2"><v>45293</v>']]), "", "date 45293"),
        (rows_of([[1, 2], [3, ' s="3"><v>45293</v>']]), "", "date 45293"),
        (rows_of([["><v>&x;</v>"]]), '<!DOCTYPE a [<!ENTITY x "1">]>', "entities"),
        (rows_of([[1]]) + "<a>" * 1_000_000, "", "XML"),
        (rows_of([[1]]) + f'<a b="{"x" * 3_000_000}"/>', "", "XML"),
    ],
    ids=["error", "formula", "string", "own date", "date", "entity", "depth", "length"],
)
def test_a_fault_in_a_workbook(server, rows, prologue, phrase):
    reply = server.send(body=workbook({"Data": rows}, prologue=prologue))
    assert reply.status in (400, 422) and phrase in reply.json(reply.status)["detail"]


@pytest.mark.parametrize("pack", PACKERS)
def test_compression(server, pack):
    assert_reads(server, pack(CSV[:20]) + pack(CSV[20:]))
    assert_reads(server, pack(b" " * 3_000_000 + CSV))
    assert "damaged" in server.send(body=pack(CSV)[:-6]).problem(400, "malformed_body")


@pytest.mark.parametrize("form", [tarfile.USTAR_FORMAT, tarfile.GNU_FORMAT, tarfile.PAX_FORMAT])
def test_the_main_matrix_of_a_tar(server, form):
    folder = "long/" * 25 + "beam"
    data = tarred({f"{folder}/beam_b.mtx": b"1", f"{folder}/beam.mtx": CSV, f"{folder}/._beam.mtx": b"?"}, form)
    assert assert_reads(server, data)["variable"] == f"{folder}/beam.mtx"


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
def test_zip(server, method):
    model = mat({"K": A, "M": np.eye(4)})
    assert_reads(server, zipped({"A.csv": CSV, "__MACOSX/._A.csv": b"?"}, method))
    assert assert_reads(server, zipped({"model.mat": model}, method), query="variable=K")["variable"] == "model.mat/K"
    assert_reads(server, zipped({"model.mat": model, "B.csv": b"1"}, method), query="variable=model.mat/K")


def test_a_changed_digit_in_a_zip_is_noticed(server):
    data = zipped({"A.csv": CSV}, zipfile.ZIP_STORED).replace(CSV[:5], b"9.0,2")
    assert "damaged" in server.send(body=data).problem(400, "malformed_body")


def test_calculix_names_its_rows_in_a_third_file(server):
    job = {"job.sti": b"1 1 2\n1 2 -1\n2 2 2\n1 3 0\n2 3 -1\n3 3 2\n", "job.dof": b"5.1\n5.2\n6.1\n"}
    read = assert_reads(server, tarred(job), 2 * np.eye(3) - np.eye(3, k=1) - np.eye(3, k=-1))
    assert (read["format"], read["labels"]) == ("calculix", ["5.1", "5.2", "6.1"])


def test_all_that_is_unpacked_counts_against_the_limit():
    blanks = b" " * 2_000_000
    far_cells = "".join(f'<row r="{i}"><c r="XFD{i}"><v>1</v></c></row>' for i in range(1, 200))
    bombs = [pack(blanks) for pack in PACKERS] + [
        zipped({"A.csv": blanks}),
        mat({"A": np.zeros((500, 500))}, do_compression=True),
        workbook({"A": far_cells}),
        workbook({"A": rows_of([[' t="s"><v>0</v>'] * 20] * 20)}, [f"<t>{'x' * 9000}</t>"]),
    ]
    with Server("--max-body", "1M") as server:
        for bomb in bombs:
            server.send(body=bomb).problem(413, "body_too_large")
        assert_reads(server, zipped({"A.csv": CSV}))


@pytest.mark.parametrize(
    "data, phrase",
    [
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "-v7"),
        (b"\x89HDF\r\n\x1a\n", "h5py"),
        (gzip.compress(b"X\n\0\0\0\3"), "readRDS"),
        (pickle.dumps(A), "pickle"),
        (zipped({"archive/data.pkl": b"?"}), "PyTorch"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(CSV)))), "times over"),
        (zipped({"a": zipped({"b": zipped({"c": zipped({"d": CSV})})})}), "deep"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_read_is_named(server, data, phrase):
    assert phrase in server.send(body=data).problem(415, "unsupported_media_type")


def test_a_name_from_a_file_stays_text(server):
    data = tarred({"\x1b[2J\udcff.csv": CSV}, tarfile.GNU_FORMAT)
    assert server.send(body=data).json()["input"][0]["variable"] == "?[2J?.csv"
    assert b"\x1b" not in server.send("/v1/eigen?format=text", data).body
    assert list(server.send("/v1/eigen?format=npz", data).npz()["input"]) == [
        "matrix: table, variable ?[2J?.csv, order 4, 16 entries"
    ]


def test_a_stack_follows_the_options_of_reading(server):
    stack = np.triu(np.random.default_rng(0).random((9, 5, 5)), 1)
    whole = stack + stack.transpose(0, 2, 1)
    laplacians = whole.sum(axis=2)[:, :, None] * np.eye(5) - whole
    reply = server.send("/v1/eigen/batch?format=npz&mirror=true&graph=laplacian", npy(stack)).npz()
    assert np.allclose(reply["eigenvalues"], np.linalg.eigvalsh(laplacians), rtol=0, atol=1e-14)
