"""A throwaway PostgreSQL server on loopback, with its usual settings: it writes through to disk."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class Postgres:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self._port = probe.getsockname()[1]
        password = secrets.token_hex(16)
        self.url = f"postgres://annie:{password}@127.0.0.1:{self._port}/postgres"
        (folder / "password").write_text(password, encoding="utf-8")
        access = ["-U", "annie", "--pwfile=password", "-A", "scram-sha-256"]
        self._run("initdb", *access, "-E", "UTF8", "--locale=C.UTF-8", "--no-sync")

    def start(self) -> None:
        options = f"-p {self._port} -k {self._folder} -c listen_addresses=127.0.0.1"
        self._run("pg_ctl", "-l", "log", "-w", "-t", "300", "-o", options, "start")

    def crash(self) -> None:
        """Stop with no checkpoint, so that the next start has to recover."""
        if (self._folder / "data" / "postmaster.pid").exists():
            self._run("pg_ctl", "-m", "immediate", "-w", "stop")

    def _run(self, program: str, *arguments: str) -> None:
        subprocess.run(
            [_find_program(program), "-D", "data", *arguments],
            cwd=self._folder,
            user=_choose_owner(),
            stdout=subprocess.DEVNULL,
            check=True,
        )


@contextmanager
def throwaway_postgres() -> Iterator[Postgres]:
    with tempfile.TemporaryDirectory(prefix="annie-postgres-") as folder:
        if owner := _choose_owner():
            shutil.chown(folder, owner)
        server = Postgres(Path(folder))
        try:
            server.start()
            yield server
        finally:
            server.crash()


def _choose_owner() -> str | None:
    return "postgres" if os.getuid() == 0 else None  # PostgreSQL refuses to run as root.


def _find_program(name: str) -> str:
    debians = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    if not (found := debians[-1] if debians else shutil.which(name)):
        raise RuntimeError(f"PostgreSQL is not installed: {name} was not found.")
    return str(found)
