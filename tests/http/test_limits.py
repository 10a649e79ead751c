"""Limits, access and what the operator sees."""
import gzip
import json
import socket

import numpy as np
import pytest

from service import Server, eventually, npy, symmetric


@pytest.fixture(scope="module")
def small():
    with Server("--max-order", 400, "--max-memory", "6M", env={"EIGENSERVE_MAX_BODY": "2M"}) as running:
        yield running
        eventually(lambda: running.metric("memory_used_bytes") == 0)


def raw(server, request):
    with socket.create_connection(("127.0.0.1", server.port), timeout=20) as connection:
        connection.sendall(request)
        return connection.recv(1 << 16)


@pytest.mark.parametrize(
    "body, code, flag",
    [
        (b" " * 3_000_000, "body_too_large", "--max-body"),
        ([b" " * 1_500_000] * 2, "body_too_large", "--max-body"),
        (gzip.compress(b" " * 3_000_000), "body_too_large", "--max-body"),
        (np.eye(401), "order_too_large", "--max-order"),
        (b'{"diagonals": {"500": [1]}}', "order_too_large", "count"),
        (symmetric(400), "memory_limit", "--max-memory"),
    ],
    ids=["declared", "chunked", "unpacked", "dense", "sparse", "memory"],
)
def test_a_limit_is_named(small, body, code, flag):
    body = npy(body) if isinstance(body, np.ndarray) else iter(body) if isinstance(body, list) else body
    assert flag in small.send(body=body).problem(413, code)
    assert small.solve([[1]])["converged"]


def test_the_parts_of_a_form_share_one_limit_on_unpacked_bytes(small):
    part = b'--x\r\nContent-Disposition: form-data; name="%s"; filename="a.gz"\r\n\r\n%s\r\n'
    packed, form = gzip.compress(b"[7]" + b" " * 1_200_000), {"Content-Type": "multipart/form-data; boundary=x"}
    assert small.send(body=part % (b"matrix", packed) + b"--x--\r\n", headers=form).json()["converged"]
    both = part % (b"matrix", packed) + part % (b"b", packed) + b"--x--\r\n"
    assert "--max-body" in small.send(body=both, headers=form).problem(413, "body_too_large")


def test_what_the_json_library_copies_is_charged():
    """The body and the unescaped text would fit."""
    with Server("--max-memory", "6M") as server:
        body = b'{"matrix": [[1]], "\\n%s": 1}' % (b"x" * 2_000_000)
        server.send(body=body).problem(413, "memory_limit")


def test_a_polynomial_has_a_limit_on_its_terms(server):
    limit = server.send("/v1/info").json()["limits"]["max_polynomial_terms"]
    reply = server.send(body={"matrix_polynomial": [[[1]]] * (limit + 1)})
    assert limit == 1000 and reply.status == 422 and "1000" in reply.json(422)["detail"]


def test_each_error_in_a_large_batch_has_its_own_place(server):
    """Were each found by reading from the start, this would pass its deadline."""
    count = 100_000
    body = b'{"timeout": 15, "matrices": [' + b",\n".join([b"[[1 2]]"] * count) + b"]}"
    results = server.send("/v1/eigen/batch", body).json()["results"]
    assert len(results) == count and f"ine {count}," in json.dumps(results[-1])


def test_an_oversized_upload_is_refused_before_it_is_sent(small):
    reply = raw(small, b"POST /v1/eigen HTTP/1.1\r\nHost: x\r\nContent-Length: 9999999\r\nExpect: 100-continue\r\n\r\n")
    assert reply.startswith(b"HTTP/1.1 413")


def test_announced_bytes_hold_no_budget_but_sent_ones_do(small):
    uploads = [socket.create_connection(("127.0.0.1", small.port)) for _ in range(3)]
    for upload in uploads:
        upload.sendall(b"POST /v1/eigen HTTP/1.1\r\nHost: x\r\nContent-Length: 2000000\r\n\r\n")
    assert small.send(body=npy(symmetric(150))).json()["converged"]
    for upload in uploads:
        upload.sendall(b" " * 1_990_000)
    eventually(lambda: small.metric("memory_used_bytes") > 5_900_000)
    busy = small.send(body=npy(symmetric(150)))
    assert "--max-memory" in busy.problem(429, "memory_busy") and busy.headers["Retry-After"]
    for upload in uploads:
        upload.close()


def test_a_trickling_upload_is_cut_off():
    with Server("--timeout", 1) as server, socket.create_connection(("127.0.0.1", server.port), timeout=0.2) as upload:

        def is_closed():
            try:
                upload.sendall(b" ")
                return upload.recv(1) == b""
            except OSError as error:
                return not isinstance(error, TimeoutError)

        upload.sendall(b"POST /v1/eigen HTTP/1.1\r\nHost: x\r\nContent-Length: 100000\r\n\r\n")
        eventually(is_closed)
        eventually(lambda: server.metric("memory_used_bytes") == 0)


def test_hopeless_work_is_refused_up_front(server):
    matrix = {"diagonals": {"0": [2] * 200_000, "1": [1] * 199_999}, "symmetric": True}
    assert "count" in server.send(body={"matrix": matrix, "vectors": False, "timeout": 20}).problem(
        504, "cannot_finish"
    )


@pytest.mark.parametrize(
    "headers",
    [
        b"Content-Length: 3\r\nContent-Length: 4",
        b"Transfer-Encoding: gzip",
        b"Content-Length: 3\r\nTransfer-Encoding: chunked",
    ],
)
def test_unclear_framing(server, headers):
    assert raw(server, b"POST /v1/eigen HTTP/1.1\r\nHost: x\r\n" + headers + b"\r\n\r\n").startswith(b"HTTP/1.1 400")


def test_refusals_keep_the_connection(server):
    connection = server.connect()
    for path, body, status in [("/nowhere", b"[1]", 404), ("/v1/eigen", b"[1 2]", 422), ("/v1/eigen", b"[1]", 200)]:
        connection.request("POST", path, body)
        response = connection.getresponse()
        assert response.read() and (response.status, response.will_close) == (status, False)
    assert [part.split(";")[0] for part in response.headers["Server-Timing"].split(", ")] == [
        "queue",
        "parse",
        "solve",
        "encode",
    ]
    connection.close()


def test_keys_and_origins(tmp_path):
    (tmp_path / "keys").write_bytes(b"\xef\xbb\xbf# two\r\nfirst\r\n\r\n second \r\n")
    with Server(
        "--api-key-file", tmp_path / "keys", "--cors-origin", "https://a.example/", "--cors-origin=http://b.example:81"
    ) as server:
        for offered, status in [
            ("Bearer first", 200),
            ("bearer second", 200),
            ("Bearer firs", 401),
            ("Bearer ", 401),
            ("Bearer first1", 401),
            ("Bearer # two", 401),
            ("Basic first", 401),
        ]:
            assert server.send(body=b"[1]", headers={"Authorization": offered}).status == status
        assert server.send("/metrics").headers["WWW-Authenticate"] == "Bearer" and server.send("/readyz").status == 200
        for origin, allowed in [
            ("https://a.example", True),
            ("http://b.example:81", True),
            ("https://a.example.org", False),
        ]:
            for reply in (
                server.send(verb="OPTIONS", headers={"Origin": origin}),
                server.send(body=b"1", headers={"Origin": origin}),
            ):
                assert reply.headers["Access-Control-Allow-Origin"] == (origin if allowed else None)
                assert reply.headers["Vary"] == "Origin"


def test_the_log_has_one_line_a_request_and_no_matrix():
    with Server("--log", "json") as server:
        first = server.send("/v1/eigen?shift=31415.9", b"[27182.8]", {"X-Request-Id": "mine-1"})
        second = server.send('/a"b%0A{', headers={"X-Request-Id": 'x"y'})
        eventually(lambda: server.metric("requests_total") >= 2)
        assert server.metric('solves_total{method="auto"') == 1
    lines = {line["request_id"]: line for line in map(json.loads, server.log().splitlines()) if "request_id" in line}
    assert first.headers["X-Request-Id"] == "mine-1" and lines["mine-1"]["order"] == 1
    assert lines[second.headers["X-Request-Id"]]["code"] == "not_found"
    assert "31415.9" not in server.log() and "27182.8" not in server.log()


def test_generic_blas_kernels_draw_a_warning():
    with Server("--log", "off", env={"OPENBLAS_CORETYPE": "Prescott"}) as server:
        has_avx2 = server.send("/v1/info").json()["simd"] != "portable"
    assert ("OPENBLAS_CORETYPE" in server.log()) == has_avx2
