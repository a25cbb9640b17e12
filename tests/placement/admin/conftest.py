import pytest


@pytest.fixture
def keeper(administrator, client_for):
    """An administrator's browser."""
    return client_for(administrator)
