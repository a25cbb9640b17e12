"""Numbers with a decimal point or comma, and with their thousands grouped or not."""

import re
import unicodedata
from decimal import Decimal
from functools import cached_property

from placement.files.reading import Question
from placement.files.report import BadValue, quote
from placement.files.table import Table

_PLAIN = re.compile(r"[+-]?(?:\d{1,30}(?:[.,]\d{0,40})?|[.,]\d{1,40})(?:[eE][+-]?\d{1,3})?", re.A)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}([,. '’])\d{3}(?:\1\d{3}){0,8}(?:(?!\1)([.,])\d{1,40})?", re.ASCII
)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)  # 1,234 and 1.234.
_MARKS = {"point": ".", "comma": ","}


class Numbers:
    """Reads the numbers of one column, from zero to `most`."""

    def __init__(self, table: Table, index: int, most: int) -> None:
        self.table, self.index, self.most = table, index, most

    def whole(self, text: str) -> int:
        value = self._parse(text, whole=True)
        if value != value.to_integral_value():
            raise BadValue(f"{quote(text)} is not a whole number.")
        return int(value)

    def decimal(self, text: str) -> Decimal:
        return self._parse(text, whole=False)

    def share(self, text: str) -> float:
        """A number that may be written as a percentage."""
        if text.endswith("%"):
            return float(self.decimal(text[:-1].rstrip()) / 100)
        return float(self.decimal(text))

    def _parse(self, written: str, *, whole: bool) -> Decimal:
        text = written.removeprefix("'")
        if not text.isascii():
            text = _ascii_digits(text)
        if either := _EITHER.fullmatch(text):
            is_decimal = self._is_decimal_mark(either[1], text, whole=whole)
            value = Decimal(text.replace(either[1], "." if is_decimal else ""))
        elif _PLAIN.fullmatch(text):
            value = Decimal(text.replace(",", "."))
        elif grouped := _GROUPED.fullmatch(text):
            value = Decimal(text.replace(grouped[1], "").replace(",", "."))
        else:
            raise BadValue(f"{quote(written)} is not a number.")
        if value < 0:
            raise BadValue(f"{quote(written)} is below zero.")
        if value > self.most:
            raise BadValue(f"{quote(written)} is too large: {self.most:,} at most.")
        return value.copy_abs()

    def _is_decimal_mark(self, mark: str, text: str, *, whole: bool) -> bool:
        if int(text.replace(mark, "")) > self.most:
            return True
        question = Question(
            key="decimal",
            text=f"{quote(text)} can be read in two ways. Is the decimal mark a point or a comma?",
            options={"point": "A point, as in 1,234.5", "comma": "A comma, as in 1.234,5"},
        )
        if answer := self.table.report.answer(question):
            return _MARKS[answer] == mark
        if len(self._marks_used) == 1:
            return mark in self._marks_used
        # Where the decimal mark is a comma, spreadsheets separate cells with semicolons.
        delimiter = self.table.sheet.delimiter
        usual_grouping = "." if delimiter == ";" else ","
        if whole and mark == usual_grouping and (delimiter == "," or not text.endswith("000")):
            return False
        # Beside a plain 49, no format would pad 1,2 to 1,200.
        if whole and text.endswith("0") and not self._marks_used and self._has_plain_integer:
            return False
        return _MARKS[self.table.report.require_answer(question)] == mark

    @cached_property
    def _has_plain_integer(self) -> bool:
        return any(map(str.isdecimal, self.table.cells(self.index)))

    @cached_property
    def _marks_used(self) -> set[str]:
        """The decimal marks that the column's other numbers leave no doubt about."""
        marks = set()
        for text in set(self.table.cells(self.index)):
            if _EITHER.fullmatch(text):
                continue
            if grouped := _GROUPED.fullmatch(text):
                marks.add(grouped[2] or {",": ".", ".": ","}.get(grouped[1], ""))
            elif _PLAIN.fullmatch(text):
                marks.update(mark for mark in ".," if mark in text)
        return marks - {""}


def read_whole_numbers(table: Table, meaning: str, most: int) -> list[int | None]:
    if not table.has(meaning):
        return [None] * len(table.rows)
    return table.read(meaning, Numbers(table, table.meanings.index(meaning), most).whole)


def _ascii_digits(text: str) -> str:
    """Full-width and Arabic digits are digits; superscripts, as in a footnote, are not."""
    signs = {"−": "-", "．": ".", "，": ",", "٫": "."}
    return "".join(str(unicodedata.decimal(c)) if c.isdecimal() else signs.get(c, c) for c in text)
