"""Reading environment variables. A mistyped value stops Annie rather than being ignored."""

import os
import sys
from contextlib import suppress
from typing import Any, NoReturn
from zoneinfo import ZoneInfo

import dj_database_url
import tzlocal

_YES, _NO = ("1", "true", "yes", "on"), ("", "0", "false", "no", "off")


def read_text(name: str) -> str:
    return os.environ.get(name, "").strip()


def read_flag(name: str) -> bool:
    value = read_text(name).lower()
    if value not in _YES + _NO:
        refuse_setting(name, "yes or no")
    return value in _YES


def read_names(name: str) -> list[str]:
    return [part.strip() for part in read_text(name).split(",") if part.strip()]


def read_number(name: str, *, default: int, least: int, most: int) -> int:
    value = read_text(name) or str(default)
    if not (value.isdecimal() and least <= int(value) <= most):
        refuse_setting(name, f"a whole number from {least} to {most}")
    return int(value)


def read_time_zone(name: str) -> str:
    """That of this computer, unless the variable is set."""
    if not (zone := read_text(name)):
        return tzlocal.get_localzone_name() or "UTC"
    try:
        return ZoneInfo(zone).key
    except (KeyError, OSError, ValueError):
        refuse_setting(name, "the name of a time zone, such as America/Chicago")


def read_database(name: str) -> dict[str, Any]:
    """Django's description of the database that the variable names. Empty if it is not set."""
    if not (url := read_text(name)):
        return {}
    database: dict[str, Any] = {}
    with suppress(ValueError):
        database = dict(dj_database_url.parse(url))
    if not database.get("ENGINE", "").endswith((".postgresql", ".sqlite3")):
        refuse_setting(name, "like postgres://USER:PASSWORD@HOST/NAME, with signs percent-encoded")
    return database


def refuse_setting(name: str, expected: str) -> NoReturn:
    # The value is left out, since it may hold a password.
    print(f"{name} must be {expected}.", file=sys.stderr)
    raise SystemExit(2)
