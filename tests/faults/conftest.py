import pytest

from tests.faults.gate import Gate
from tests.installations import share_the_test_database
from tests.placement.board.scene import set_scene
from tests.visitors import Visitor


@pytest.fixture
def host(transactional_db, tmp_path):
    return share_the_test_database(tmp_path / "host")


@pytest.fixture
def scene(transactional_db):
    return set_scene()


@pytest.fixture
def visitor(transactional_db, officer, client_for):
    return Visitor.using(client_for(officer))


@pytest.fixture
def gate(tmp_path, monkeypatch):
    """For the processes that are started after it."""
    monkeypatch.setenv("ANNIE_SCORER", "tests.faults.gate.wait_at_gate")
    monkeypatch.setenv("TEST_GATE", str(tmp_path))
    return Gate(tmp_path)
