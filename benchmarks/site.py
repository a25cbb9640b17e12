"""A throwaway agency, the real server on it, and a signed-in person. Loopback only."""

import copy
import os
import re
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPResponse
from http.cookies import SimpleCookie
from io import IOBase
from urllib.parse import urlencode

from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from annie_site.serving import prepare_database

PASSWORD = secrets.token_urlsafe()


@contextmanager
def throwaway_database(url: str | None = None) -> Iterator[None]:
    """Set Django up on a new SQLite database, or the empty one at `url`. Once per process."""
    for name in [name for name in os.environ if name.startswith(("ANNIE_", "DATABASE_URL"))]:
        del os.environ[name]
    with tempfile.TemporaryDirectory(prefix="annie-benchmark-") as folder:
        os.environ.update({"ANNIE_DATA_DIR": folder} | ({"DATABASE_URL": url} if url else {}))
        prepare_database()
        yield


@dataclass(frozen=True)
class Server:
    port: int
    pid: int


@contextmanager
def serving(*options: str) -> Iterator[Server]:
    """`annie serve` on the throwaway database."""
    command = [sys.executable, "-m", "annie_site", "serve", "--port", "0", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            for line in process.stdout or ():
                if address := re.search(r"Annie is at http://127\.0\.0\.1:(\d+)/", line):
                    yield Server(int(address[1]), process.pid)
                    return
            raise RuntimeError("The server did not start.")
        finally:
            process.terminate()


@dataclass(frozen=True)
class Answer:
    status: int
    text: str
    seconds: float
    location: str  # Of a redirect.


class Person:
    """Signs in with `PASSWORD`, and keeps one connection open as a browser would."""

    def __init__(self, server: Server, username: str) -> None:
        self._connection = HTTPConnection("127.0.0.1", server.port, timeout=120)
        self._cookies = SimpleCookie()
        self._csrf = ""
        self.get("/sign-in/")
        if self.post("/sign-in/", {"username": username, "password": PASSWORD}).status != 302:
            raise RuntimeError(f"{username} could not sign in.")
        self.get("/")  # Signing in renews the CSRF token.

    def connect_again(self) -> "Person":
        """The same session on another connection, for another thread."""
        twin = copy.copy(self)
        twin._connection = HTTPConnection("127.0.0.1", self._connection.port, timeout=120)
        return twin

    def get(self, path: str) -> Answer:
        return self._ask(path, None)

    def post(self, path: str, values: Mapping[str, object]) -> Answer:
        return self._ask(path, values)

    def open(self, path: str, values: Mapping[str, object] | None = None) -> HTTPResponse:
        """For an answer too large to hold. Read it to its end before asking again."""
        headers = {"Cookie": "; ".join(f"{name}={c.value}" for name, c in self._cookies.items())}
        if values is None:
            self._connection.request("GET", path, headers=headers)
        else:
            headers["Content-Type"], body = _encode(values)
            headers["X-CSRFToken"] = self._csrf
            self._connection.request("POST", path, body, headers)
        response = self._connection.getresponse()
        for cookie in response.headers.get_all("Set-Cookie", ()):
            self._cookies.load(cookie)
        return response

    def _ask(self, path: str, values: Mapping[str, object] | None) -> Answer:
        started = time.perf_counter()
        response = self.open(path, values)
        body = response.read()
        seconds = time.perf_counter() - started
        text = body.decode(errors="replace")
        if token := re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', text):
            self._csrf = token[1]
        return Answer(response.status, text, seconds, response.headers.get("Location", ""))


def _encode(values: Mapping[str, object]) -> tuple[str, bytes]:
    """A form's content type and body."""
    if any(isinstance(value, IOBase) for value in values.values()):
        return MULTIPART_CONTENT, encode_multipart(BOUNDARY, dict(values))
    return "application/x-www-form-urlencoded", urlencode(values, doseq=True).encode()
