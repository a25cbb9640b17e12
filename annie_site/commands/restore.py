"""Fill an empty database, SQLite or PostgreSQL, from a backup. It needs the backup's audit key."""

import argparse
import sys
from pathlib import Path

from annie_site.data_dir import find_data_dir, holds_demo
from annie_site.installation import find_missing_audit_key
from annie_site.serving import CannotStart, set_up_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="F", help="made by `annie backup`")
    parser.add_argument(
        "--replace", action="store_true", help="delete what the database holds; stop Annie first"
    )


def run(args: argparse.Namespace) -> int:
    try:
        if holds_demo(folder := find_data_dir()):
            raise CannotStart(f"{folder} holds the demo. Set ANNIE_DATA_DIR to another folder.")
        if missing := find_missing_audit_key():
            raise CannotStart(missing)
        set_up_django()
    except (CannotStart, OSError) as error:
        return _refuse(str(error))
    from django.db import Error

    from accounts.audit.verify import verify_log
    from annie_site.backup.archive import BackupError
    from annie_site.backup.restoring import restore_backup

    try:
        with args.file.open("rb") as file:
            restored = restore_backup(file, replace=args.replace)
    except BackupError as error:
        return _refuse(f"{args.file}: {error}")
    except OSError as error:
        return _refuse(f"Cannot read {args.file}: {error.strerror}.")
    except Error as error:  # Its further lines can quote a row.
        return _refuse(f"Cannot write to the database: {str(error).partition(chr(10))[0]}")
    print(f"Restored {restored}.", flush=True)
    if not verify_log().is_intact:
        print("Its audit log FAILED its check: `annie verify-audit` lists the faults.")
        return 1
    print("The audit log is intact.")
    return 0


def _refuse(reason: str) -> int:
    print(f"Nothing was restored. {reason}", file=sys.stderr)
    return 2
