import pytest

from tests.factories import make_affiliate, make_round
from tests.placement.imports.files import load


@pytest.fixture
def ash(db):
    return make_affiliate("Ashford")


@pytest.fixture
def brook(db):
    return make_affiliate("Brookside")


@pytest.fixture
def week(ash, brook):
    return make_round()


@pytest.fixture
def load_cases(officer, week):
    return lambda text, **more: load(officer, "cases", text, **{"round_": week} | more)
