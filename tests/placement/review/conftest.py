import pytest

from tests.factories import make_affiliate, make_case, make_round


@pytest.fixture
def north(db):
    return make_affiliate("Northfield", people=6)


@pytest.fixture
def south(db):
    return make_affiliate("Southport", people=6)


@pytest.fixture
def week(north, south):
    """A-1 (four people) at Northfield, A-2 (two) at Southport, and A-3 (two) unplaced."""
    round_ = make_round()
    make_case(round_, "A-1", at=north, children=2, scores={north: 0.75, south: 0.5})
    make_case(round_, "A-2", at=south, scores={north: 1.25, south: 0.25})
    make_case(round_, "A-3", scores={north: 0.5})
    return round_
