import shutil

import pytest

from tests.factories import PASSWORD
from tests.installations import Installation


@pytest.fixture(scope="session")
def _older_folder(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("older"), shares_keys=False)
    installation.run("create-user", "ann", "--role", "officer", input=PASSWORD)
    installation.run("migrate", "otp_totp", "0002")
    return installation.folder


@pytest.fixture
def older(_older_folder, tmp_path):
    """A SQLite installation with one account, and a table that is one migration behind."""
    return Installation(shutil.copytree(_older_folder, tmp_path / "older"), shares_keys=False)
