"""A temporary PostgreSQL server on loopback."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

import psutil

from baliza.orchestration.local import free_port
from bench.measure import UnavailableError

_USER = "postgres" if os.geteuid() == 0 else None  # the server refuses to run as root


class Postgres:
    def __init__(self, programs: Path, folder: Path) -> None:
        self._programs = programs
        self._folder = folder
        self.port = str(free_port())

    def run(self, program: str, *arguments: str) -> None:
        command = [str(self._programs / program), *arguments]
        subprocess.run(command, check=True, user=_USER, cwd=self._folder, stdout=subprocess.DEVNULL)

    def new_database(self, name: str) -> str:
        """Creates an empty database, and returns its URL."""
        self.run("createdb", "-h", "127.0.0.1", "-p", self.port, "-U", "postgres", name)
        return f"postgresql://postgres@127.0.0.1:{self.port}/{name}"

    def cpu_seconds(self, url: str) -> float:
        """The CPU time so far of the server's processes for one database, whose name is in their title."""
        leader = psutil.Process(int((self._folder / "data" / "postmaster.pid").read_text().split()[0]))
        name = url.rpartition("/")[2]
        times = [each.cpu_times() for each in leader.children() if name in " ".join(each.cmdline()).split()]
        if not times:
            raise RuntimeError(f"no server process is connected to {name}")
        return sum(each.user + each.system for each in times)


@contextmanager
def running_postgres() -> Iterator[Postgres]:
    if not find_spec("psycopg"):
        raise UnavailableError("it needs psycopg, from the `production` extra. `make test-quick` installs that")
    debian_folders = map(str, Path("/usr/lib/postgresql").glob("*/bin"))
    initdb = shutil.which("initdb", path=os.pathsep.join([*debian_folders, os.environ["PATH"]]))
    if not initdb:
        raise UnavailableError("it needs PostgreSQL's server, and initdb was not found")
    with tempfile.TemporaryDirectory() as folder:
        if _USER:
            shutil.chown(folder, _USER)
        server = Postgres(Path(initdb).resolve().parent, Path(folder))
        server.run("initdb", "--auth=trust", "-U", "postgres", "-E", "UTF8", "--no-sync", "data")
        server.run("pg_ctl", "-D", "data", "-o", f"-p {server.port} -h 127.0.0.1 -k {folder}", "-l", "log", "start")
        try:
            yield server
        finally:
            server.run("pg_ctl", "-D", "data", "-m", "immediate", "stop")
