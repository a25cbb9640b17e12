"""Each release left a made-up database here, a backup of it, and what it read from it."""

import json
import sys
import zipfile
from importlib.metadata import version
from pathlib import Path

import pytest

from tests.installations import Installation, empty_installation

STORED = sorted(Path(__file__).parent.glob("*.zip"))
each_release = pytest.mark.parametrize("stored", STORED, ids=lambda path: path.stem)


def unpack(stored, folder, *names):
    with zipfile.ZipFile(stored) as files:
        files.extractall(folder, names)
        return json.loads(files.read("expected.json"))


def assert_holds(found, expected, where=""):
    """A later version may add fields, but not lose or change any."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert key in found, f"{where} {key}"
            assert_holds(found[key], value, f"{where} {key}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), where
        for pair in zip(found, expected, strict=True):
            assert_holds(*pair, where)
    else:
        assert found == pytest.approx(expected), where


def assert_reads_back(installation, expected):
    path = installation.folder / "found.json"
    installation.run(path, program=(sys.executable, "-m", "tests.upgrades.read_back"))
    assert_holds(json.loads(path.read_text(encoding="utf-8")), expected)
    assert expected["faults"] == []
    assert any(expected["chances"].values())
    assert 200 in expected["pages"].values()


def test_this_version_has_stored_its_database():
    names = [path.stem for path in STORED]
    assert version("annie-resettlement") in names, "Run python -m tests.upgrades.make"


@each_release
def test_its_database_is_migrated_and_reads_back(stored, tmp_path):
    expected = unpack(stored, tmp_path, "annie.sqlite3", "audit.key")
    installation = Installation(tmp_path, shares_keys=False)
    with installation.serving("--no-worker"):
        assert_reads_back(installation, expected)


@pytest.mark.database
@each_release
def test_its_backup_is_restored_and_reads_back(stored, tmp_path):
    expected = unpack(stored, tmp_path, "backup.jsonl.gz", "audit.key")
    with empty_installation(tmp_path) as installation:
        installation.shares_keys = False
        installation.run("restore", tmp_path / "backup.jsonl.gz")
        assert_reads_back(installation, expected)
