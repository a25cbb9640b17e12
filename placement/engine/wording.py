"""Numbers and lists as a caseworker would write them."""

from collections.abc import Iterable
from fractions import Fraction

from placement.engine.problem import ADULTS, CASES, CHILDREN, PEOPLE, SENIORS

_NOUNS = {
    PEOPLE: ("person", "people"),
    CASES: ("family", "families"),
    CHILDREN: ("child", "children"),
    ADULTS: ("adult", "adults"),
    SENIORS: ("senior", "seniors"),
}
_SMALL_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def name_service(service: str) -> str:
    return _NOUNS[service][1] if service in _NOUNS else service


def count_units(amount: int, service: str) -> str:
    """For example "1 child", "4 people" or "2 school seats"."""
    if service in _NOUNS:
        return f"{amount} {_NOUNS[service][amount != 1]}"
    return f"{amount} {service}"


def spell_number(number: int) -> str:
    return _SMALL_NUMBERS[number] if number < len(_SMALL_NUMBERS) else str(number)


def format_decimal(number: Fraction) -> str:
    return f"{float(number):.2f}".rstrip("0").rstrip(".")


def join_names(names: Iterable[str], *, last: str = "and", most: int = 5) -> str:
    """For example "A, B and C", or "A, B and 7 more"."""
    shown = list(names)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1} more"]
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}"


def name_cases(numbers: Iterable[str]) -> str:
    listed = list(numbers)
    return f"{'case' if len(listed) == 1 else 'cases'} {join_names(listed)}"
