"""One fixed cast of staff, for every test."""

import gc
import itertools
import signal

import pytest
from django.db.backends.base.operations import BaseDatabaseOperations
from django.test import Client

from accounts.actions.tokens import create_token
from placement.models import WorkerPulse
from tests.database import drop_audit_triggers
from tests.factories import make_user

# A run that a script starts in the background ignores Ctrl-C, and its servers would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
SLOW_FOLDERS = ("tests/browser/", "tests/faults/", "tests/operations/", "tests/upgrades/")


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if item.get_closest_marker("django_db") or "django_db_setup" in item.fixturenames:
            item.add_marker(pytest.mark.database)
    yield
    if hasattr(config, "workerinput"):  # Slow files first, so that the workers end together.
        items.sort(key=lambda item: not item.nodeid.startswith(SLOW_FOLDERS))


def pytest_collection_finish():
    """Or the collector keeps walking every module that the tests have loaded."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_audit_triggers():
    """Emptying the database between tests is what the triggers forbid. It reinstalls them."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def drop_and_flush(operations, statements):
        drop_audit_triggers()
        flush(operations, statements)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", drop_and_flush)
        yield


@pytest.fixture(autouse=True)
def _forget_earlier_workers(request):
    """A module's real worker can beat once more after its last test has emptied the database."""
    fixtures = {"db", "transactional_db"}.intersection(request.fixturenames)
    if fixtures or request.node.get_closest_marker("django_db"):
        request.getfixturevalue("db")
        WorkerPulse.objects.all().delete()


@pytest.fixture
def officer(db):
    return make_user("officer", "officer")


@pytest.fixture
def colleague(db):
    return make_user("colleague", "officer")


@pytest.fixture
def supervisor(db):
    return make_user("supervisor", "supervisor")


@pytest.fixture
def administrator(db):
    return make_user("administrator", "administrator")


@pytest.fixture
def viewer(db):
    return make_user("viewer", "viewer")


@pytest.fixture
def client_for(db):
    def sign_in(user):
        client = Client()
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in


@pytest.fixture
def token_for(db):
    """For the header `Authorization: Token …`. Making one is an audit event."""
    numbers = itertools.count(1)
    return lambda user: create_token(actor=user, name=f"Test {next(numbers)}", days=1)
