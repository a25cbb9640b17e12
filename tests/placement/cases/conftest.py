from datetime import date

import pytest
from django.utils import timezone

from tests.factories import make_affiliate

TODAY = date(2026, 11, 10)  # In FY2027, the year after that of the factories' rounds.


@pytest.fixture(autouse=True)
def _fixed_day(monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda *_: TODAY)


@pytest.fixture
def north(db):
    return make_affiliate("Northfield", people=10)


@pytest.fixture
def south(db):
    return make_affiliate("Southport", people=4)


@pytest.fixture
def desk(client_for, officer):
    """An officer's browser."""
    return client_for(officer)
