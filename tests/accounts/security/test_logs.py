"""Against real waitress and django-q2 processes, reading what they print."""

import http.client
import logging
import os
import subprocess
import sys
import time

import pytest
from django_q.models import Task
from django_q.tasks import async_task

from accounts.logs import PrivateFormatter
from tests.accounts.security.failing_site import PLANTED
from tests.database import environment_for_real_processes

SERVE = """
import django
from annie_site.serving import serve
django.setup()
serve("127.0.0.1", 0, worker=True, on_ready=lambda address: print(address, flush=True))
"""


def send(address, method, path, body=None, **headers):
    connection = http.client.HTTPConnection(address.removeprefix("http://").strip("/\n"))
    try:
        connection.request(method, path, body, headers)
        response = connection.getresponse()
        response.read()
        return response.status
    finally:
        connection.close()


@pytest.mark.django_db(transaction=True)
def test_failures_are_logged_with_their_frames_and_without_their_values(tmp_path):
    async_task("tests.accounts.security.failing_site.fail")
    environment = os.environ | environment_for_real_processes()
    environment["DJANGO_SETTINGS_MODULE"] = "tests.accounts.security.failing_settings"
    with (
        (tmp_path / "log").open("w") as log,
        subprocess.Popen(
            [sys.executable, "-c", SERVE],
            env=environment,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
        ) as server,
    ):
        try:
            address = server.stdout.readline()
            statuses = [
                send(address, "GET", f"/fail/{way}/{PLANTED}/?name={PLANTED}")
                for way in ("view", "stream", "file", "background")
            ]
            statuses += [
                send(address, "GET", "/sign-in/", Host=PLANTED),
                send(address, "POST", "/sign-in/", f"a={PLANTED}", Origin=f"http://{PLANTED}"),
            ]
            deadline = time.monotonic() + 60
            while "django-q" not in (tmp_path / "log").read_text() and time.monotonic() < deadline:
                time.sleep(0.1)
        finally:
            server.terminate()
    printed, stored = (tmp_path / "log").read_text(), Task.objects.get().result
    assert statuses == [500, 500, 400, 200, 400, 403]
    assert PLANTED.lower() not in (printed + stored).lower()
    assert "Status 500 at /fail/<way>/<text>/" in printed
    for source in ("waitress", "django-q", "threading", "py.warnings", "DisallowedHost", "csrf"):
        assert f"{source}: " in printed
    # From the view, the stream, the thread and the task.
    assert printed.count("from error\nValueError\n") == 4
    assert printed.count("\ndjango.db.utils.") == 4


@pytest.mark.parametrize(
    ("message", "arguments", "shown"),
    [
        ("Job %s failed on %r", (4, PLANTED), "Job 4 failed on '…'"),
        ("%(name)s", ({"name": PLANTED},), "%(name)s"),
        ("%d rows", (PLANTED,), "%d rows"),
        (ValueError(PLANTED), (), "ValueError"),
    ],
)
def test_only_numbers_are_filled_into_a_message(message, arguments, shown):
    record = logging.LogRecord("any", logging.ERROR, "", 0, message, arguments, None)
    assert PrivateFormatter().format(record).endswith(f"ERROR any: {shown}")
