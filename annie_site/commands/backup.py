"""Save all the data in one file, also while Annie is serving. The keys are not in it."""

import argparse
import sys
from pathlib import Path

from annie_site.installation import find_missing_audit_key, find_missing_database
from annie_site.serving import CannotStart, set_up_django

_GZIP = b"\x1f\x8b"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="F", help="such as annie-2026-01-31.jsonl.gz")
    parser.add_argument("--replace", action="store_true", help="overwrite an earlier backup at F")


def run(args: argparse.Namespace) -> int:
    try:
        _check_before_starting(args.file, replace=args.replace)
        set_up_django()
    except (CannotStart, OSError) as error:
        return _refuse(str(error))
    from django.db import Error

    from annie_site.backup.archive import BackupError
    from annie_site.backup.saving import record_backup, save_backup

    try:
        last_event = save_backup(args.file)
    except BackupError as error:
        return _refuse(str(error))
    except OSError as error:
        return _refuse(f"Cannot write {args.file}: {error.strerror}.")
    except Error as error:
        return _refuse(f"Cannot read the database: {error}")
    print(f"Saved everything up to event {last_event} in {args.file}.")
    print("It holds personal details, unencrypted. Restoring it needs the audit key, kept apart.")
    try:
        record_backup(last_event)
    except Error as error:  # A full disk is when a backup is wanted most.
        print(f"The backup is whole, but is not in the audit log: {error}", file=sys.stderr)
    return 0


def _check_before_starting(path: Path, *, replace: bool) -> None:
    if missing := find_missing_database() or find_missing_audit_key():
        raise CannotStart(missing)
    if not path.exists():
        return
    if not path.is_file():
        raise CannotStart(f"{path} is not a file. Give the name of a new file.")
    with path.open("rb") as file:
        opening = file.read(len(_GZIP))
    if opening not in (b"", _GZIP):
        raise CannotStart(f"{path} exists, and is not a backup. Choose another name.")
    if opening and not replace:
        raise CannotStart(f"{path} exists. Choose another name, or add --replace.")


def _refuse(reason: str) -> int:
    print(f"No backup was made. {reason}", file=sys.stderr)
    return 2
