"""Reading environment variables. A mistyped value stops Annie rather than being ignored."""

import os
import sys
from typing import NoReturn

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


def refuse_setting(name: str, expected: str) -> NoReturn:
    # The value is left out, since it may hold a password.
    print(f"{name} must be {expected}.", file=sys.stderr)
    raise SystemExit(2)
