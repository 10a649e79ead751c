"""Real replies of every route, errors too, against openapi.yaml."""
import json
import re
import subprocess

import jsonschema
import numpy as np
import pytest
import yaml

from service import BINARY, ENDLESS, ROOT, Server, npy

CONTRACT = yaml.safe_load((ROOT / "openapi.yaml").read_text())
SCHEMAS = CONTRACT["components"]["schemas"]
RESOLVER = jsonschema.RefResolver.from_schema(CONTRACT)
MATRIX = [[4, 1, 4], [1, 10, 1], [4, 1, 10]]


def resolve(node):
    return RESOLVER.resolve(node["$ref"])[1] if "$ref" in node else node


def fits(value, schema):
    return jsonschema.Draft202012Validator(schema, resolver=RESOLVER).is_valid(value)


def members(schema, value=None):
    """The properties of a schema and its parts; of alternatives, those that `value` fits."""
    schema = resolve(schema)
    found = dict(schema.get("properties", {}))
    alternatives = schema.get("oneOf", []) + schema.get("anyOf", [])
    for part in schema.get("allOf", []) + [s for s in alternatives if fits(value, s)]:
        found |= members(part, value)
    return found


def assert_described(value, schema):
    """The contract leaves room for later fields, so validation alone would pass one that it does not mention."""
    schema = resolve(schema)
    if isinstance(value, list):
        for item in value:
            assert_described(item, schema["items"])
    elif isinstance(value, dict) and "additionalProperties" not in schema:
        known = members(schema, value)
        for name, member in value.items():
            assert_described(member, known[name])


def check(path, verb, reply):
    responses = CONTRACT["paths"][path][verb]["responses"]
    response = resolve(responses.get(str(reply.status)) or responses[f"{reply.status // 100}XX"])
    media_type = reply.headers.get_content_type()
    schema = SCHEMAS["Job"] if reply.status == 202 else response["content"][media_type]["schema"]
    if media_type == "text/event-stream":
        schema = SCHEMAS["Event" if path == "/v1/eigen" else "RouteEvent"]
        documents = re.findall(rb"^data: (.*)\n\n", reply.body, re.M)
    else:
        documents = reply.body.splitlines() if "ndjson" in media_type else [reply.body] * ("json" in media_type)
    for document in map(json.loads, documents):
        jsonschema.Draft202012Validator(schema, resolver=RESOLVER).validate(document)
        assert_described(document, schema)
    return reply.status


@pytest.mark.parametrize(
    "path", [path for path, item in CONTRACT["paths"].items() if "get" in item and "{" not in path]
)
def test_get_routes(server, path):
    assert check(path, "get", server.send(path)) == 200
    assert check(path, "get", server.send(path, b"x")) == 405
    assert server.send(path, verb="HEAD").body == b""


@pytest.mark.parametrize("path", [path for path, item in CONTRACT["paths"].items() if "post" in item])
def test_the_contracts_examples_and_refusals(server, path):
    content = CONTRACT["paths"][path]["post"]["requestBody"]["content"]["application/json"]
    for example in [e["value"] for e in content.get("examples", {}).values()] or [content["example"]]:
        assert check(path, "post", server.send(path, example)) == 200
    assert check(path, "post", server.send(path, b"{")) == 400
    assert check(path, "post", server.send(path, {"nonsense": 1})) == 422
    assert check(path, "post", server.send(path, example, {"Accept": "image/png"})) == 406
    assert check(path, "post", server.send(path, b"\x89HDF")) == 415


def test_every_variant_with_everything_on(server):
    for method in server.send("/v1/info").json()["methods"]:
        for variant in method["variants"]:
            for matrix in [MATRIX] + [[[2, "1+i", 1], ["1-i", 3, "2i"], [1, "-2i", 7]]] * (variant["name"] != "exact"):
                body = {
                    "matrix": matrix,
                    "method": method["name"],
                    "variant": variant["name"],
                    "trace": "full",
                    "max_trace_steps": 12,
                    "left_vectors": True,
                    "error_bounds": True,
                    "certify": True,
                    "within": 99 if method["name"] == "contour" else None,
                }
                assert check("/v1/eigen", "post", server.send(body=body)) == 200


@pytest.mark.parametrize(
    "accept",
    ["application/x-ndjson", "text/event-stream", "text/plain", "text/csv", "application/x-npz", "application/json"],
)
def test_formats_and_rare_replies(server, accept):
    for body in [
        {"matrix": "x,y\n1,2\n0,1", "method": "qr"},
        {**ENDLESS, "max_iterations": 50},
        {"matrix": MATRIX, "b": [[1, 0, 0], [0, 0, 0], [0, 0, 0]], "certify": True, "error_bounds": True},
        {"matrix": MATRIX, "b": [[1, 1, 0], [1, 1, 0], [0, 0, 1]], "b_cutoff": 1e-10},
        {"matrix": MATRIX, "shift": 9, "within": 5},
        {"matrix": [[0, 2], [2, 0]], "count": 1, "which": "largest_imaginary"},
        {"matrix": MATRIX, "interval": [50, 60]},
        {**ENDLESS, "timeout": 0.4},
    ]:
        reply = server.send(body=body, headers={"Accept": accept})
        assert check("/v1/eigen", "post", reply) in (200, 504)
        assert reply.status == 504 or reply.headers.get_content_type() == accept


@pytest.mark.parametrize("accept", ["application/x-ndjson", "text/event-stream"])
def test_every_route_that_computes_can_stream(server, accept):
    for path, body in [
        ("/v1/eigen/batch", {"matrices": [MATRIX]}),
        ("/v1/analyze", {"matrix": MATRIX}),
        ("/v1/reduce", {"matrix": MATRIX, "form": "schur", "trace": True}),
    ]:
        reply = server.send(path, body, {"Accept": accept})
        assert check(path, "post", reply) == 200 and reply.headers.get_content_type() == accept


def test_jobs(server):
    state, result = "/v1/jobs/{id}", "/v1/jobs/{id}/result"
    for path, item in CONTRACT["paths"].items():
        if "post" in item:
            body = {"matrices": [MATRIX]} if "batch" in path else {"matrix": MATRIX}
            accepted = server.send(path + "?form=schur" * ("reduce" in path), body, {"Prefer": "respond-async"})
            assert check(path, "post", accepted) == 202
            assert check(result, "get", server.result(accepted.headers["Location"])) == 200
    failed, endless = server.submit(b"{"), server.submit(ENDLESS)
    assert check(result, "get", server.result(failed)) == 400
    for accept in ("application/json", "application/x-ndjson", "text/event-stream"):
        assert check(state, "get", server.send(failed, headers={"Accept": accept})) == 200
    assert check(result, "get", server.send(endless + "/result")) == 409
    assert check(state, "delete", server.send(endless, verb="DELETE")) == 200
    assert check(result, "get", server.send(endless + "/result")) == 410


@pytest.mark.parametrize("path", [path for path, item in CONTRACT["paths"].items() if "post" in item])
def test_every_route_that_computes_takes_a_form_and_a_file(server, path):
    query, name = "?form=schur" * ("reduce" in path), "matrices" if "batch" in path else "matrix"
    form = f'--x\r\nContent-Disposition: form-data; name="{name}"\r\n\r\n[[2]]\r\n--x--\r\n'
    assert (
        check(path, "post", server.send(path + query, form, {"Content-Type": "multipart/form-data; boundary=x"})) == 200
    )
    assert check(path, "post", server.send(path + query, npy(np.ones((1,) * (2 + ("batch" in path)))))) == 200


def test_other_statuses(server, tmp_path):
    assert check("/v1/eigen/batch", "post", server.send("/v1/eigen/batch", {"matrices": [[[1, 2]], MATRIX]})) == 200
    (tmp_path / "keys").write_text("secret\n")
    with Server("--api-key-file", tmp_path / "keys", "--max-order", 2) as locked:
        assert check("/v1/info", "get", locked.send("/v1/info")) == 401
        reply = locked.send(body={"matrix": MATRIX}, headers={"Authorization": "Bearer secret"})
        assert check("/v1/eigen", "post", reply) == 413


def test_the_served_contract_is_this_one(server):
    assert server.send("/openapi.yaml").body == (ROOT / "openapi.yaml").read_bytes()
    assert server.send("/openapi.json").json() == CONTRACT


def test_the_tables_in_the_code_match_the_contract(server):
    info, options = server.send("/v1/info").json(), members(SCHEMAS["EigenRequest"])
    assert info["version"] == CONTRACT["info"]["version"]
    assert {n for m in info["methods"] for n in (m["name"], *m["aliases"])} == set(options["method"]["enum"])
    assert {v["name"] for m in info["methods"] for v in m["variants"]} == set(options["variant"]["enum"])
    codes = re.findall(r'X\(\w+, "(\w+)"', (ROOT / "api/problem.h").read_text())
    assert codes == SCHEMAS["Problem"]["properties"]["code"]["enum"]

    usage = subprocess.run([BINARY, "--help"], capture_output=True, text=True, check=True).stdout
    lists = re.findall(r":\n((?:  --.*\n)+)", usage)[-3:]
    for listed, schema in zip(lists, ("EigenRequest", "ReduceRequest", "AnalyzeRequest"), strict=True):
        assert {name[2:].replace("-", "_") for name in listed.split()} == set(members(SCHEMAS[schema]))
    requests = {
        "/v1/eigen": "EigenRequest",
        "/v1/eigen/batch": "BatchRequest",
        "/v1/analyze": "AnalyzeRequest",
        "/v1/reduce": "ReduceRequest",
    }
    for path, schema in requests.items():
        for name in {name for other in requests.values() for name in members(SCHEMAS[other])}:
            code = server.send(path, {name: None}).json(422)["code"]
            assert (code != "unknown_field") == (name in members(SCHEMAS[schema])), (path, name)
    for name in ("which", "normalize", "reduction", "deflation", "engine", "format", "decimal"):
        detail = server.send(body={name: "?"}).problem(422, "invalid_option")
        assert ", ".join(options[name]["enum"]) in detail
