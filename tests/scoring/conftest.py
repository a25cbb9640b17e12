import pytest

from scoring.learning import tuning
from tests.scoring.history import make_affiliates


@pytest.fixture
def affiliates(db):
    return make_affiliates()


@pytest.fixture
def few_trees(monkeypatch):
    """For tests of what surrounds training. Tuning the trees takes most of its time."""
    monkeypatch.setattr(tuning, "_MOST_TREES", 30)
    monkeypatch.setattr(tuning, "_TREE_SHAPES", ((0.1, 2),))
