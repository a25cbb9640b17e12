import pytest

from tests.scoring.history import make_affiliates


@pytest.fixture
def affiliates(db):
    return make_affiliates()
