"""What `annie backup` and `annie restore` refuse, and how they say so."""

import shutil

from annie_site.backup.archive import write_archive
from tests.installations import Installation


def test_backup_makes_no_database_or_key_where_there_is_none(tmp_path):
    printed = Installation(tmp_path / "typo").run("backup", tmp_path / "backup", status=2)
    assert "There is no database" in printed
    assert list(tmp_path.iterdir()) == []


def test_backup_overwrites_only_a_backup_and_only_when_asked(older, tmp_path):
    path = tmp_path / "backup"
    assert "No such file or directory" in older.run("backup", path / "deeper", status=2)
    write_archive(path, {}, [])
    first = path.read_bytes()
    assert "add --replace" in older.run("backup", path, status=2)
    assert path.read_bytes() == first
    older.run("backup", path, "--replace")
    assert path.read_bytes() != first
    database = older.folder / "annie.sqlite3"
    assert "is not a backup" in older.run("backup", database, "--replace", status=2)
    assert "is not a file" in older.run("backup", tmp_path, status=2)


def test_restore_needs_the_key_and_migrates_an_older_backup(older, tmp_path):
    older.query(
        "INSERT INTO otp_totp_totpdevice (name, confirmed, key, step, t0, digits, tolerance, drift,"
        " last_t, user_id, throttling_failure_count)"
        " VALUES ('app', 1, 'ab', 30, 0, 6, 1, 0, 5, 1, 0)"
    )
    path, new = tmp_path / "backup", Installation(tmp_path / "new", shares_keys=False)
    older.run("backup", path)

    assert "There is no audit.key" in new.run("restore", path, status=2)
    new.folder.mkdir()
    (new.folder / "audit.key").write_text("another" * 8)
    assert "another audit key" in new.run("restore", path, status=2)
    shutil.copy(older.folder / "audit.key", new.folder)
    assert "No such file" in new.run("restore", tmp_path / "typo", status=2)

    new.run("restore", path)
    assert new.query("SELECT key, last_used_at FROM otp_totp_totpdevice") == [("ab", None)]


def test_a_backup_of_a_later_version_is_refused(tmp_path):
    header = {"annie": "9.0", "migrations": [["placement", "9999_later"]]}
    write_archive(tmp_path / "backup", header, [])
    printed = Installation(tmp_path / "new").run("restore", tmp_path / "backup", status=2)
    assert "made by Annie 9.0" in printed


def test_a_damaged_database_is_not_taken_for_an_empty_one(tmp_path):
    write_archive(tmp_path / "backup", {"migrations": []}, [])
    (tmp_path / "annie.sqlite3").write_text("damaged " * 100)
    printed = Installation(tmp_path).run("restore", tmp_path / "backup", "--replace", status=2)
    assert "not a database" in printed
    assert (tmp_path / "annie.sqlite3").read_text() == "damaged " * 100
