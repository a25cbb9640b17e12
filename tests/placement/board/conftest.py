import pytest

from tests.placement.board.scene import set_scene


@pytest.fixture
def scene(db):
    return set_scene()
