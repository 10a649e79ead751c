"""What RFC 9110 and 9112 ask of the head of a request, and what the pages answer to a cache."""
import gzip
import http.client
import socket

import pytest

from service import Reply, Server


def send_raw(server, request):
    with socket.create_connection(("127.0.0.1", server.port), timeout=20) as connection:
        connection.sendall(request)
        response = http.client.HTTPResponse(connection)
        response.begin()
        return Reply(response)


def post(server, target=b"/v1/eigen", headers=b"Host: x\r\n", version=b"1.1"):
    return send_raw(server, b"POST %s HTTP/%s\r\n%sContent-Length: 3\r\n\r\n[7]" % (target, version, headers))


@pytest.mark.parametrize(
    "path, accept, want",
    [
        ("/v1/eigen", "text/csv;q=0.5, text/plain;q=0.9", "text/plain"),
        ("/v1/eigen", "application/json;q=0, */*", "text/plain"),
        ("/v1/eigen", "text/*, text/plain;q=0", "text/csv"),
        ("/v1/eigen", "*/*, text/csv", "text/csv"),
        ("/v1/eigen", 'image/png;note="a, text/csv", APPLICATION/JSON;q=0.1', "application/json"),
        ("/v1/eigen", "text/html,application/xhtml+xml,*/*;q=0.8", "application/json"),
        ("/v1/analyze", "text/csv, application/json;q=0.1", "application/json"),
        ("/v1/analyze", "text/csv", "application/problem+json"),
        ("/v1/eigen", "*/*;q=0", "application/problem+json"),
    ],
)
def test_accept_gets_the_best_type_on_offer(server, path, accept, want):
    reply = server.send(path, b"[7]", {"Accept": accept})
    assert (reply.status, reply.headers.get_content_type()) == (406 if "problem" in want else 200, want)


def test_accept_on_several_lines(server):
    reply = post(server, headers=b"Host: x\r\nAccept: image/png\r\nAccept: text/plain;q=0.1\r\nAccept: text/csv\r\n")
    assert reply.headers.get_content_type() == "text/csv"


def test_a_target_in_absolute_form(server):
    assert post(server, b"http://x:80/v1/eigen?method=qr").json()["method"] == "qr"


def test_a_request_has_one_host(server):
    reply = post(server, headers=b"")  # libmicrohttpd 1.0 refuses it with a page of its own
    assert reply.status == 400 and b"Host" in reply.body
    assert post(server, headers=b"Host: x\r\nHost: y\r\n").status == 400
    assert post(server, headers=b"", version=b"1.0").json()["eigenvalues"][0]["re"] == 7


@pytest.mark.parametrize("coding", ["br", "gzip, br", "gzip, gzip", "deflate"])
def test_a_coding_that_is_not_undone(server, coding):
    reply = server.send(body=gzip.compress(b"[7]"), headers={"Content-Encoding": coding})
    assert "gzip" in reply.problem(415, "unsupported_media_type") and reply.headers["Accept-Encoding"] == "gzip"


def test_a_chunked_upload_that_never_ends_gets_its_413():
    with Server("--max-body", "100K") as server:
        chunk = b"10000\r\n" + b" " * 0x10000 + b"\r\n"
        head = b"POST /v1/eigen HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\n"
        reply = send_raw(server, head + chunk * 3)
        assert "--max-body" in reply.problem(413, "body_too_large") and reply.headers["X-Request-Id"]


@pytest.mark.parametrize("path", ["/", "/docs", "/openapi.yaml"])
def test_a_page_is_not_sent_twice(server, path):
    tag = server.send(path).headers["ETag"]
    for offered, status in [(tag, 304), (f'"other", W/{tag}', 304), ('"other"', 200)]:
        reply = server.send(path, headers={"If-None-Match": offered})
        assert (reply.status, reply.headers["ETag"], bool(reply.body)) == (status, tag, status == 200)


def test_a_browser_may_send_tracing_headers():
    with Server("--cors-origin", "*") as server:
        asked = {"Origin": "https://a.example", "Access-Control-Request-Headers": "x-b3-traceid"}
        allowed = server.send(verb="OPTIONS", headers=asked).headers["Access-Control-Allow-Headers"].split(", ")
        assert {"traceparent", "tracestate", "x-b3-traceid"} <= set(allowed)
