"""Check that the audit log has not been altered. Exits 0 if intact, 1 if not, 2 if unreadable."""

import argparse
import os
import re
import sys

import django

from annie_site.installation import find_missing_audit_key, find_missing_database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--noted",
        type=_parse_noted_end,
        metavar="NUMBER:DIGEST",
        help="an end printed by an earlier check, which the log must still pass through",
    )


def run(args: argparse.Namespace) -> int:
    if missing := find_missing_database() or find_missing_audit_key():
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


def _parse_noted_end(text: str) -> tuple[int, str]:
    if not (match := re.fullmatch(r"([0-9]{1,18}):([0-9a-fA-F]{64})", text.strip())):
        raise argparse.ArgumentTypeError("give an event number, a colon and a 64-character digest")
    return int(match[1]), match[2]
