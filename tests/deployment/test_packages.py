"""What an operator installs, run away from the checkout."""
import os
import re
import shutil
import subprocess

import pytest

from cluster import Postgres
from service import BINARY, HEAVY_BODY, ROOT, Server

# A licence, and an address to write to.
OWNERS_TO_GIVE = {"no-copyright-file", "malformed-contact", "bogus-mail-host-in-debian-changelog"}


def make(*arguments):
    subprocess.run(
        ["make", "-C", ROOT, f"BUILD={os.path.relpath(os.path.dirname(BINARY), ROOT)}", *arguments],
        check=True,
        env={name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))},
    )


def assert_serves(command, folder):
    with Server(command=command, cwd=folder) as server:
        assert server.send(body="2 1\n1 2".encode("utf-16")).json()["eigenvalues"][1]["re"] == 3
        assert server.send(body="é,b\n2,1\n1,2".encode("cp1252")).json()["labels"] == ["é", "b"]
        assert [server.send(path).status for path in ("/", "/docs", "/openapi.yaml")] == [200] * 3
        assert server.send(body=b"[7]" + b" " * HEAVY_BODY).json()["eigenvalues"][0]["re"] == 7
        assert server.metric('children_total{fate="finished"') == 1


def test_make_install_and_the_librarys_example(tmp_path):
    make("install", f"DESTDIR={tmp_path}", "PREFIX=/opt/e")
    prefix = tmp_path / "opt/e"
    assert_serves([prefix / "bin/eigenserve"], tmp_path)
    assert (prefix / "share/man/man1/eigenserve.1").exists()
    (tmp_path / "example.c").write_text(re.search(r"```c\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.S)[1])
    flags = subprocess.check_output(
        [
            "pkg-config",
            f"--define-variable=prefix={prefix}",
            "--cflags",
            "--libs",
            prefix / "lib/pkgconfig/eigenserve.pc",
        ],
        text=True,
    ).split()
    subprocess.run(["cc", "-Wall", "-Werror", "example.c", *flags], cwd=tmp_path, check=True)
    assert subprocess.check_output([tmp_path / "a.out"], text=True).splitlines()[-1].startswith("9.348385")


def test_the_debian_package(tmp_path):
    make("deb")
    package = max((ROOT / os.path.dirname(BINARY)).glob("eigenserve_*.deb"), key=os.path.getmtime)
    subprocess.run(["dpkg-deb", "-x", package, tmp_path], check=True)
    assert "libopenblas0-pthread" in subprocess.check_output(["dpkg-deb", "-f", package, "Depends"], text=True)
    assert "ExecStart=/usr/bin/eigenserve" in (tmp_path / "usr/lib/systemd/system/eigenserve.service").read_text()
    assert_serves([tmp_path / "usr/bin/eigenserve"], tmp_path)
    findings = subprocess.run(["lintian", package], stdout=subprocess.PIPE, text=True).stdout
    assert set(re.findall(r"^E: eigenserve: (\S+)", findings, re.M)) == OWNERS_TO_GIVE


def test_without_apt_the_libraries_are_listed(tmp_path):
    (tmp_path / "cat").symlink_to(shutil.which("cat"))
    script = ROOT / "server/package/install-deps"
    listed = subprocess.run([script, "libyaml-dev"], env={"PATH": tmp_path}, stdout=subprocess.PIPE, text=True)
    assert listed.returncode == 1 and "FLINT" in listed.stdout and "libyaml-dev" in listed.stdout


@pytest.mark.skipif(os.geteuid() != 0, reason="chroot needs root")
def test_the_containers_file_system(tmp_path):
    subprocess.run([ROOT / "docker/collect-runtime", BINARY, tmp_path / "root"], check=True)
    command = ["chroot", "--userspec=65532:65532", tmp_path / "root", "/usr/bin/eigenserve"]
    assert_serves(command, tmp_path)
    database = Postgres()
    try:
        for flags in ([], ["--jobs", database.location]):
            with Server(*flags, command=command, env={"STATE_DIRECTORY": "/var/lib/eigenserve"}) as server:
                assert server.result(server.submit(b"[[7]]")).json()["eigenvalues"][0]["re"] == 7
    finally:
        database.remove()


def test_promtool_accepts_the_metrics(server):
    server.solve([[1]])
    server.send("/nowhere")
    subprocess.run(
        [os.path.join(os.path.dirname(BINARY), "promtool"), "check", "metrics"],
        input=server.send("/metrics").body,
        check=True,
    )
