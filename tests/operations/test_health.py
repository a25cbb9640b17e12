import errno
from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from placement.actions.jobs import tend_jobs
from placement.models import WorkerPulse

pytestmark = pytest.mark.django_db


def ask(client):
    response = client.get("/health/")
    assert not response.cookies
    assert "no-store" in response["Cache-Control"]
    return response.status_code, response.json()


def failing_with(error):
    def fail(*_):
        raise error

    return connection.execute_wrapper(fail)


def test_health_follows_the_worker(client):
    down = (503, {"database": "ok", "worker": "down"})
    assert ask(client) == down
    tend_jobs()
    assert ask(client) == (200, {"database": "ok", "worker": "ok"})
    WorkerPulse.objects.update(at=timezone.now() - timedelta(seconds=31))
    assert ask(client) == down


def test_health_does_not_repeat_the_database_s_error(client):
    with failing_with(OperationalError("password of annie at db.example.org")):
        assert ask(client) == (503, {"database": "down", "worker": "unknown"})


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (OperationalError("at db.example.org"), 503, "cannot reach or save its data"),
        (OSError(errno.ENOSPC, "at db.example.org"), 503, "cannot reach or save its data"),
        (OSError(errno.ENOENT, "at db.example.org"), 500, "Something went wrong"),
    ],
)
def test_a_page_tells_an_outage_from_a_bug(officer, client_for, error, status, words):
    client = client_for(officer)
    client.raise_request_exception = False
    with failing_with(error):
        response = client.get("/")
    assert response.status_code == status
    assert words in response.text
    assert "example.org" not in response.text
