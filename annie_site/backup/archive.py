"""The file: lines of JSON in gzip, between a header and a signature made with the audit key."""

import gzip
import hmac
import json
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from pathlib import Path
from typing import IO, Any

from django.conf import settings

FORMAT, VERSION = "annie-backup", 1
_OPENING = b'{"format":"annie-backup",'


class BackupError(Exception):
    """The message says why, and what to do."""


def write_archive(path: Path, header: dict[str, Any], records: Iterable[Any]) -> None:
    """The file gets its name only once it is whole, and only its owner can read it."""
    header = {"format": FORMAT, "version": VERSION, "key_check": _make_key_check(), **header}
    encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode
    signature = _start_signature()
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name}.", suffix=".partial")
    try:
        with os.fdopen(handle, "wb") as file:
            with gzip.GzipFile("", "wb", compresslevel=5, fileobj=file) as packed:
                for record in chain([header], records):
                    line = f"{encode(record)}\n".encode()
                    signature.update(line)
                    packed.write(line)
                packed.write(_make_last_line(signature))
            file.flush()
            os.fsync(handle)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    _flush_folder(path.parent)


def read_archive(file: IO[bytes]) -> tuple[dict[str, Any], Iterator[Any]]:
    """The header and the records. The whole file is checked before any of it is used."""
    header = _check(file)
    file.seek(0)
    lines = gzip.GzipFile(fileobj=file)
    lines.readline()
    return header, (json.loads(line) for line, _ in pairwise(lines))


def _check(file: IO[bytes]) -> dict[str, Any]:
    lines, signature = gzip.GzipFile(fileobj=file), _start_signature()
    try:
        if lines.read(len(_OPENING)) != _OPENING:
            raise BackupError("It is not a backup made by `annie backup`.")
        first = last = _OPENING + lines.readline()
        for line in lines:
            signature.update(last)
            last = line
        header: dict[str, Any] = json.loads(first)
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError) as error:
        raise BackupError(
            "It is damaged, cut short, or not a backup made by `annie backup`. Try another copy."
        ) from error
    if header.get("version") != VERSION:
        raise BackupError("It was made by a later version of Annie. Upgrade Annie first.")
    if header.get("key_check") != _make_key_check():
        raise BackupError(
            "It was made with another audit key. Copy audit.key from the data folder that it"
            " came from, or set ANNIE_AUDIT_KEY."
        )
    if not hmac.compare_digest(last, _make_last_line(signature)):
        raise BackupError("It was changed after it was made. Try another copy.")
    return header


def _start_signature() -> hmac.HMAC:
    return hmac.new(settings.ANNIE_AUDIT_KEY.encode(), digestmod="sha256")


def _make_last_line(signature: hmac.HMAC) -> bytes:
    return f'{{"signature":"{signature.hexdigest()}"}}\n'.encode()


def _make_key_check() -> str:
    """Tells a wrong key from a changed file."""
    return hmac.new(settings.ANNIE_AUDIT_KEY.encode(), FORMAT.encode(), "sha256").hexdigest()


def _flush_folder(folder: Path) -> None:
    """Or a power cut could take the file's name away again. Windows has no such step."""
    if os.name == "posix":
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
