"""Case numbers are text, which spreadsheets like to treat as numbers."""

import re
from collections.abc import Iterable
from decimal import Decimal

from placement.files.limits import MAX_CASE_NUMBER_LENGTH
from placement.files.names import name_key
from placement.files.report import BadValue, quote
from placement.files.table import Table
from placement.files.values import as_yes_no, is_missing, is_nothing, limited, split_list

_WITH_POINT = re.compile(r"(\d+)[.,]00?", re.ASCII)
_GROUPED = re.compile(r"([1-9]\d{0,2}([,. ])\d{3}(?:\2\d{3})*)(?:[.,]00?)?", re.ASCII)
_EXPONENT = re.compile(r"\d(?:[.,](\d+))?[eE]\+(\d\d?)", re.ASCII)


def parse_case_number(text: str) -> str:
    if is_missing(text):
        raise BadValue(f"{quote(text)} is not a case number.")
    text = limited(text, MAX_CASE_NUMBER_LENGTH, "a case number")
    if text.removeprefix("'").isdecimal():
        return "".join(str(int(digit)) for digit in text.removeprefix("'"))
    if with_point := _WITH_POINT.fullmatch(text):
        return with_point[1]
    if grouped := _GROUPED.fullmatch(text):
        return grouped[1].replace(grouped[2], "")
    if exponent := _EXPONENT.fullmatch(text):
        value = Decimal(text.replace(",", "."))
        if len(exponent[1] or "") < int(exponent[2]) or value != value.to_integral_value():
            raise BadValue(
                f"{quote(text)} is a case number that a spreadsheet has shortened. "
                "Format the column as text, and fill it again from the source."
            )
        return str(int(value))
    return text


def read_case_numbers(table: Table) -> list[str | None]:
    table.require_cells("case", "The case number is missing.")
    return table.read("case", parse_case_number)


def loose_key(number: str) -> str:
    """The same after a spreadsheet has dropped the leading zeros, or in another letter case."""
    return number.lstrip("0") if number.isdecimal() else name_key(number)


class KnownCases:
    """Finds the case that another column or file means."""

    def __init__(self, numbers: Iterable[str]) -> None:
        self.numbers = set(numbers)
        self._loose: dict[str, str | None] = {}
        for number in self.numbers:
            key = loose_key(number)
            self._loose[key] = None if key in self._loose else number

    def find(self, number: str) -> str | None:
        return number if number in self.numbers else self._loose.get(loose_key(number))

    def parse_list(self, text: str) -> list[str]:
        """Case numbers in one cell. Some may be of cases that are not known here."""
        if is_nothing(text):
            return []
        if as_yes_no(text) and not text[0].isdigit():
            raise BadValue(f"{quote(text)} does not say which case. Give its number.")
        if _WITH_POINT.fullmatch(text) or _GROUPED.fullmatch(text):
            single = parse_case_number(text)
            if self.find(single) or _WITH_POINT.fullmatch(text) or re.search(r"^\d\d?\D", text):
                return [self.find(single) or single]
        numbers = [parse_case_number(n) for part in split_list(text) for n in self._split(part)]
        return [self.find(number) or number for number in numbers]

    def _split(self, part: str) -> list[str]:
        pieces = [piece for piece in re.split(r"[ /&+]+", part) if piece not in ("", "and")]
        if self.find(part) or not all(re.search(r"\d", piece) for piece in pieces):
            return [part]
        if "/" in part and not any(map(self.find, pieces)):
            return [part]
        return pieces
