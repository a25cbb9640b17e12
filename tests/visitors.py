"""Someone at a real server, with no browser."""

import json
from dataclasses import dataclass
from http.client import HTTPConnection
from urllib.parse import urlencode

from django.conf import settings
from django.core.files.base import ContentFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.servers import PATIENCE_SECONDS

_CSRF = "x" * 32


@dataclass
class Answer:
    status: int
    text: str


@dataclass
class Visitor:
    session: str = ""

    @classmethod
    def using(cls, client):
        return cls(client.cookies[settings.SESSION_COOKIE_NAME].value)

    def get(self, server, path):
        return self._ask(server, "GET", path, None)

    def post(self, server, path, **values):
        return self._ask(server, "POST", path, urlencode(values))

    def upload(self, server, path, name, content):
        body = encode_multipart(BOUNDARY, {"file": ContentFile(content, name)})
        return self._ask(server, "POST", path, body, MULTIPART_CONTENT)

    def _ask(self, server, method, path, body, kind="application/x-www-form-urlencoded"):
        cookies = {settings.SESSION_COOKIE_NAME: self.session, settings.CSRF_COOKIE_NAME: _CSRF}
        headers = {
            "Cookie": "; ".join(f"{name}={value}" for name, value in cookies.items() if value),
            "Content-Type": kind,
            "X-CSRFToken": _CSRF,
        }
        connection = HTTPConnection(server.url.removeprefix("http://"), timeout=PATIENCE_SECONDS)
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return Answer(response.status, response.read().decode())
        finally:
            connection.close()


def read_health(server):
    answer = Visitor().get(server, "/health/")
    return answer.status, json.loads(answer.text)


def is_healthy(server):
    return read_health(server) == (200, {"database": "ok", "worker": "ok"})
