"""Check that the audit log has not been altered. Exits 0 if intact, 1 if not, 2 if unreadable."""

import argparse
import os
import re
import sys
from pathlib import Path

import dj_database_url
import django

from annie_site.data_dir import find_data_dir


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--noted",
        type=_parse_noted_end,
        metavar="NUMBER:DIGEST",
        help="an end printed by an earlier check, which the log must still pass through",
    )


def run(args: argparse.Namespace) -> int:
    if missing := _find_what_is_missing():
        print(missing, file=sys.stderr)
        return 2
    os.environ["DJANGO_SETTINGS_MODULE"] = "annie_site.settings"
    django.setup()
    from django.db import DatabaseError

    from accounts.audit.verify import check_noted_end, verify_log

    try:
        verdict = verify_log()
        noted_fault = check_noted_end(*args.noted) if args.noted else ""
    except DatabaseError as error:
        print(f"Cannot read the audit log: {error}", file=sys.stderr)
        return 2
    if noted_fault or not verdict.is_intact:
        print("The audit log FAILED its check.")
        for fault in filter(None, [noted_fault, *verdict.faults]):
            print(f"  {fault}")
        if more := verdict.fault_count - len(verdict.faults):
            print(f"  And {more:,} more.")
        return 1
    if not verdict.number:
        print("The audit log is empty.")
        return 0
    print("The audit log is intact. Note its end somewhere else, to give to --noted later:")
    print(f"{verdict.number}:{verdict.digest}")
    return 0


def _find_what_is_missing() -> str:
    """Asked before Django starts, which would create an empty database and a new key."""
    folder = find_data_dir()
    path: Path | None = folder / "annie.sqlite3"
    if url := os.environ.get("DATABASE_URL"):
        database = dj_database_url.parse(url)
        path = Path(database["NAME"]) if database["ENGINE"].endswith("sqlite3") else None
    if path and not path.is_file():
        return f"There is no database at {path}. Set ANNIE_DATA_DIR or DATABASE_URL."
    if not os.environ.get("ANNIE_AUDIT_KEY") and not (folder / "audit.key").is_file():
        return f"There is no audit.key in {folder}. Put it there, or set ANNIE_AUDIT_KEY."
    return ""


def _parse_noted_end(text: str) -> tuple[int, str]:
    if not (match := re.fullmatch(r"([0-9]{1,18}):([0-9a-fA-F]{64})", text.strip())):
        raise argparse.ArgumentTypeError("give an event number, a colon and a 64-character digest")
    return int(match[1]), match[2]
