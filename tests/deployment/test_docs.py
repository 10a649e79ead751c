"""The manual's examples, run in order in one folder for each page. A block without a language is the output of the
one before it; its last digits and its counts of iterations may differ from machine to machine."""
import os
import re
import subprocess
import sys

import pytest

from service import BINARY, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
INTERPRETERS = {"sh": ["sh", "-e"], "python": [sys.executable], "js": ["node", "--input-type=module"]}
NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.S | re.M)


def run(language, code, folder, port, may_fail):
    code = code.replace("localhost:8080", f"127.0.0.1:{port}")
    code = re.sub(r"^curl ", "curl -sS " if may_fail else "curl -sSf ", code, flags=re.M)
    env = {**os.environ, "PATH": os.path.dirname(BINARY) + os.pathsep + os.environ["PATH"]}
    env["PYTHONPATH"] = str(ROOT / "api/clients/python")
    return subprocess.check_output(INTERPRETERS[language], input=code, cwd=folder, env=env, text=True)


@pytest.mark.parametrize("page", [page for page in PAGES if "localhost:8080" in page.read_text()], ids=lambda p: p.name)
def test_the_examples(server, page, tmp_path):
    listed, ran = blocks(page), 0
    for (language, code), (following, shown) in zip(listed, listed[1:] + [("end", "")]):
        if language not in INTERPRETERS or code.startswith("make "):
            continue
        output = run(language, code, tmp_path, server.port, may_fail=not following and '"status"' in shown)
        ran += 1
        if not following:
            output, shown = (re.sub(r"\d+ iterations", "", text) for text in (output, shown))
            assert NUMBER.sub("0", output).split() == NUMBER.sub("0", shown).split()
            for got, want in zip(NUMBER.findall(output), NUMBER.findall(shown)):
                assert float(got) == pytest.approx(float(want), rel=1e-9, abs=1e-12), output
    assert ran > 0


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for path, _, anchor in (link.partition("#") for link in re.findall(r"\]\(([^)]+)\)", page.read_text())):
        target = page.parent / (path or page.name)
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_every_flag_is_documented():
    usage = subprocess.check_output([BINARY, "--help"], text=True)
    for flag in re.findall(r"^  (--[a-z-]+) [^ ]", usage, re.M):
        assert f"`{flag}`" in (ROOT / "docs/operations.md").read_text()
        assert flag.replace("-", r"\-") in (ROOT / "docs/eigenserve.1").read_text()
