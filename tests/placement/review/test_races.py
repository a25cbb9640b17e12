"""Two supervisors approve at the same moment, each in a thread with a connection of its own."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from django.db import connection

from accounts import audit
from accounts.audit.verify import verify_log
from accounts.writes import Refused
from placement.actions import approval
from placement.models import Round
from placement.queries.usage import count_used
from tests.factories import FISCAL_YEAR
from tests.placement.review.steps import look_at, round_of, submit


@pytest.fixture
def race(transactional_db, supervisor, monkeypatch):
    """Each waits for the other between its count and its write, which is the worst order."""

    def run(*rounds, patience):
        pages = [look_at(round_) for round_ in rounds]
        both_have_counted, freeze = threading.Barrier(2), approval.freeze

        def freeze_once_both_have_counted(*parts):
            with suppress(threading.BrokenBarrierError):
                both_have_counted.wait(patience)
            return freeze(*parts)

        def try_to_approve(page):
            try:
                return approval.approve_round(actor=supervisor, **page).status
            except Refused:
                return "refused"
            finally:
                connection.close()

        monkeypatch.setattr(approval, "freeze", freeze_once_both_have_counted)
        with ThreadPoolExecutor(2) as threads:
            return sorted(threads.map(try_to_approve, pages))

    return run


@pytest.mark.parametrize("names", ["AB", "AA"], ids=["two rounds", "one round twice"])
def test_only_one_gets_the_last_places(race, north, supervisor, names):
    rounds = {name: submit(supervisor, round_of(4, north, name)) for name in set(names)}
    assert race(*map(rounds.get, names), patience=0.7) == ["approved", "refused"]
    assert Round.objects.filter(status="approved").count() == 1
    assert count_used(FISCAL_YEAR)[north.pk]["people"] == 4
    assert verify_log().faults == []


@pytest.mark.skipif(connection.vendor == "sqlite", reason="On SQLite, any transaction is the lock")
def test_without_the_lock_the_same_race_overfills(race, north, supervisor, monkeypatch):
    rounds = [submit(supervisor, round_of(4, north, name)) for name in "AB"]
    monkeypatch.setattr(audit, "lock_log", lambda: None)
    assert race(*rounds, patience=60) == ["approved", "approved"]
    assert count_used(FISCAL_YEAR)[north.pk]["people"] == 8  # Of six, and nobody was told.
