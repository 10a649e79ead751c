"""What stands around the replicas: Debian's HAProxy and PostgreSQL, on loopback."""
import os
import shutil
import socket
import sqlite3
import subprocess
import tempfile
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from jobs import VERSION_1
from service import ROOT, Client, Server, eventually

PASSWORD = "hush-hush"


def answers(client):
    try:
        return client.send("/healthz").status == 200
    except OSError:
        return False


@contextmanager
def behind_haproxy(*flags):
    with ExitStack() as stack:
        replicas = [Server(*flags) for _ in range(3)]
        stack.callback(lambda: [(r.process.kill(), r.process.wait()) for r in replicas])
        listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        addresses = {f"REPLICA_{k + 1}": f"127.0.0.1:{r.port}" for k, r in enumerate(replicas)}
        proxy = subprocess.Popen(
            ["haproxy", "-db", "-f", ROOT / "docker/haproxy.cfg"],
            pass_fds=[listener.fileno()],
            env={"PATH": os.environ["PATH"] + ":/usr/sbin", "BIND": f"fd@{listener.fileno()}", **addresses},
        )
        stack.callback(lambda: (proxy.kill(), proxy.wait()))
        front = Client(listener.getsockname()[1])
        eventually(lambda: answers(front))
        yield front, replicas


class Postgres:
    """A database of its own. PostgreSQL does not run as root."""

    def __init__(self):
        self.programs = max(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda path: float(path.parent.name))
        self.user = "nobody" if os.geteuid() == 0 else None
        self.folder = Path(tempfile.mkdtemp())
        (self.folder / "password").write_text(PASSWORD)
        if self.user:
            shutil.chown(self.folder, self.user)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.location = f"postgresql://jobs:{PASSWORD}@127.0.0.1:{self.port}/postgres"
        self.run(
            "initdb", "-D", "data", "-U", "jobs", "--pwfile=password", "--auth=scram-sha-256", "--no-sync", "--locale=C"
        )
        self.start()

    def run(self, program, *arguments):
        subprocess.run(
            [self.programs / program, *arguments],
            cwd=self.folder,
            user=self.user,
            check=True,
            stdout=subprocess.DEVNULL,
        )

    def start(self):
        self.run("pg_ctl", "start", "-D", "data", "-l", "log", "-o", f"-h 127.0.0.1 -p {self.port} -k ''")

    def crash(self):
        self.run("pg_ctl", "stop", "-D", "data", "-m", "immediate")

    def remove(self):
        self.crash()
        shutil.rmtree(self.folder)

    def execute(self, sql):
        command = [self.programs / "psql", "-XqAt", "-v", "ON_ERROR_STOP=1", self.location]
        rows = subprocess.check_output(command, input=sql, text=True).splitlines()
        return [tuple(int(cell) if cell.isdigit() else cell for cell in row.split("|")) for row in rows]

    def load_version_1(self):
        """The same statements and the same rows."""

        def spell(cell):
            if isinstance(cell, bytes):
                return f"'\\x{cell.hex()}'"
            return "NULL" if cell is None else "'" + str(cell).replace("'", "''") + "'"

        with closing(sqlite3.connect(f"file:{VERSION_1}?immutable=1", uri=True)) as old:
            statements = [
                sql for sql, in old.execute("SELECT sql FROM sqlite_master WHERE sql NOT NULL ORDER BY type DESC, name")
            ]
            for table in ("eigenserve_store", "eigenserve_jobs", "eigenserve_pieces"):
                statements += [
                    f"INSERT INTO {table} VALUES ({', '.join(map(spell, row))})"
                    for row in old.execute(f"SELECT * FROM {table}")
                ]
        self.execute(";\n".join(statements))
