"""Annie on another host: a data folder of its own, and perhaps a database of its own."""

import os
import secrets
import sqlite3
import subprocess
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
from django.conf import settings

from tests.database import environment_for_real_processes
from tests.servers import ANNIE, PATIENCE_SECONDS, running

needs_postgresql = pytest.mark.skipif(
    not os.environ.get("TEST_DATABASE_URL"), reason="needs PostgreSQL: use scripts/with-postgres"
)


@dataclass
class Installation:
    folder: Path
    url: str = ""  # Of the database, unless that is in the folder.
    shares_keys: bool = True  # With this test run.

    @property
    def environment(self):
        keys = {
            "ANNIE_SECRET_KEY": settings.SECRET_KEY,
            "ANNIE_AUDIT_KEY": settings.ANNIE_AUDIT_KEY,
        }
        return {
            "ANNIE_DATA_DIR": str(self.folder),
            "DATABASE_URL": self.url,
            "DJANGO_SETTINGS_MODULE": "annie_site.settings",
        } | (keys if self.shares_keys else {})

    def run(self, *arguments, status=0, program=ANNIE, **options):
        """Returns all that it printed."""
        done = subprocess.run(
            [*program, *map(str, arguments)],
            env=os.environ | self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=PATIENCE_SECONDS,
            **options,
        )
        assert done.returncode == status, done.stdout
        assert "Traceback" not in done.stdout, done.stdout
        return done.stdout

    def serving(self, *options, **how):
        return running("serve", "--port", "0", *options, environment=self.environment, **how)

    def working(self):
        return running("worker", environment=self.environment)

    def query(self, statement):
        if self.url.startswith("postgres"):
            connection = psycopg.connect(self.url, autocommit=True)
        else:
            path = self.url.removeprefix("sqlite:///") or self.folder / "annie.sqlite3"
            connection = sqlite3.connect(path, isolation_level=None, timeout=PATIENCE_SECONDS)
        with closing(connection):
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else []


def share_the_test_database(folder):
    return Installation(folder, environment_for_real_processes()["DATABASE_URL"])


@contextmanager
def empty_installation(folder):
    """With a database of the kind that this run tests."""
    if not settings.TEST_DATABASE_URL:
        yield Installation(folder)
        return
    server, name = Installation(folder, settings.TEST_DATABASE_URL), f"annie_{secrets.token_hex(8)}"
    server.query(f"CREATE DATABASE {name}")
    try:
        yield Installation(folder, urlsplit(server.url)._replace(path=f"/{name}").geturl())
    finally:
        server.query(f"DROP DATABASE {name} WITH (FORCE)")
