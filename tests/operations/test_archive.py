import gzip
import io
import random

import pytest

from annie_site.backup import archive
from annie_site.backup.archive import BackupError, read_archive, write_archive

RECORDS = [{"table": "a"}, [1, "Ŋ\n\u2028", None, {"b": [0.1]}], [2, "officer"]]


@pytest.fixture
def content(tmp_path):
    write_archive(tmp_path / "backup", {"last_event": 3}, RECORDS)
    return (tmp_path / "backup").read_bytes()


def read(content):
    header, records = read_archive(io.BytesIO(content))
    return header["last_event"], list(records)


def test_records_come_back(content):
    assert read(content) == (3, RECORDS)


def test_a_file_cut_short_anywhere_is_refused(content):
    for length in range(len(content)):
        with pytest.raises(BackupError, match="not a backup"):
            read(content[:length])


def test_a_flipped_bit_is_never_blamed_on_the_key(content):
    dice = random.Random(1)
    for position in range(12, len(content) - 10):  # Around these, gzip ignores some bits.
        damaged = bytearray(content)
        damaged[position] ^= 1 << dice.randrange(8)
        try:
            assert read(bytes(damaged)) == (3, RECORDS)
        except BackupError as error:
            assert "not a backup" in str(error)  # noqa: PT017


@pytest.mark.parametrize(
    ("old", "new"),
    [(b"officer", b"supervisor"), (b'[2,"officer"]\n', b""), (b'event":3', b'event":4')],
)
def test_an_edited_file_is_refused(content, old, new):
    with pytest.raises(BackupError, match="changed after it was made"):
        read(gzip.compress(gzip.decompress(content).replace(old, new)))


@pytest.mark.parametrize(
    "other", [b"SQLite format 3\0", gzip.compress(b"case,adults\n1,2\n", mtime=0)]
)
def test_another_kind_of_file_is_refused(other):
    with pytest.raises(BackupError, match="not a backup"):
        read(other)


def test_the_wrong_key_is_named(content, settings):
    settings.ANNIE_AUDIT_KEY = "another"
    with pytest.raises(BackupError, match="another audit key"):
        read(content)


def test_a_later_format_is_named(content, monkeypatch):
    monkeypatch.setattr(archive, "VERSION", 0)
    with pytest.raises(BackupError, match="later version"):
        read(content)


def test_a_backup_that_fails_leaves_the_earlier_one_and_no_draft(content, tmp_path):
    def fail_midway():
        yield RECORDS[0]
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_archive(tmp_path / "backup", {}, fail_midway())
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [content]
