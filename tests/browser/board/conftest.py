import pytest

from tests.browser.board.page import Board
from tests.placement.board.scene import set_scene


@pytest.fixture
def scene(transactional_db):
    return set_scene()


@pytest.fixture
def open_board(open_page, scene):
    return lambda user, **size: Board(open_page(user, scene.url, **size))


@pytest.fixture
def board(open_board, officer):
    return open_board(officer)
