"""Dates as people and spreadsheets write them. Day and month are never guessed."""

import re
import unicodedata
from datetime import date, datetime, timedelta
from typing import NamedTuple

from placement.files.reading import Question
from placement.files.report import BadValue, quote
from placement.files.table import Table
from placement.files.values import is_missing

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july", "august"),
    *("september", "october", "november", "december"),
)
_TIME = re.compile(r"[ t,]+\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[+-][\d:]+)?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR_FIRST = re.compile(r"(\d{4})([-/. ]?)(\d\d)\2(\d\d)|(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)", re.A)
_YEAR_LAST = re.compile(r"(\d\d?)(?:[-/ ]|\. ?)(\d\d?)(?:[-/ ]|\. ?)(\d{4}|\d\d)", re.ASCII)
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH, _YEAR = r"(?P<month>[a-z]{3,9})", r"'?(?P<year>\d{4}|\d\d)"
_SPELLED = [
    re.compile(rf"{_DAY}(?: of)?[-/. ]*{_MONTH}[-/., ]*{_YEAR}", re.ASCII),
    re.compile(rf"{_MONTH}[-/. ]*{_DAY}[-/., ]+{_YEAR}", re.ASCII),
    re.compile(rf"(?P<year>\d{{4}})[-/. ]*{_MONTH}[-/. ]*{_DAY}", re.ASCII),
]
_SERIAL = re.compile(r"(\d{4,5})(?:[.,]\d+)?", re.ASCII)
_FIRST_SERIAL = 2200  # Below it, a number is more likely a year than a day in 1905.
_ORDERS = {"mdy": "Month first: 3/4 is March 4", "dmy": "Day first: 3/4 is 3 April"}
_YEARS_AHEAD = 10


class Written(NamedTuple):
    """A date, whose century may be a guess."""

    day: date
    short_year: bool = False

    def latest_by(self, limit: date) -> date:
        """With a two-digit year, in the latest century that does not pass the limit."""
        # 2000 is never past the limit, so no 29 February lands in 1900.
        if self.short_year and self.day > max(limit, date(2000, 12, 31)):
            return self.day.replace(year=self.day.year - 100)
        return self.day


def today() -> date:
    return datetime.now().astimezone().date()


class Dates:
    """Reads a table's date columns, which share one order of day and month."""

    def __init__(self, table: Table, *meanings: str) -> None:
        self.table = table
        self._proof: dict[str, str] = {}  # For each order, a date or a header that fits only it.
        for text in table.distinct(*meanings):
            if parts := _YEAR_LAST.fullmatch(_bare(text)):
                first, second = int(parts[1]), int(parts[2])
                if 0 < min(first, second) <= 12 < max(first, second) <= 31:
                    self._proof.setdefault("dmy" if first > 12 else "mdy", text)
        for meaning in meanings:
            header = table.header(meaning)
            if hint := re.search(r"\b(?:(mm?\Wdd?)|dd?\Wmm?)\Wyy", header, re.IGNORECASE):
                self._proof.setdefault("mdy" if hint[1] else "dmy", header)
            self._warn_if_half_converted(meaning)

    def read(self, meaning: str) -> list[date | None]:
        """Dates near the present."""
        limit = today() + timedelta(days=365 * _YEARS_AHEAD)

        def parse(text: str) -> date | None:
            written = self.parse(text)
            if written and written.latest_by(limit) > limit:
                raise BadValue(f"{quote(text)} is more than {_YEARS_AHEAD} years from now.")
            return written.latest_by(limit) if written else None

        return self.table.read(meaning, parse)

    def parse(self, written: str) -> Written | None:
        if is_missing(written):
            return None
        text = _bare(written)
        if parts := _YEAR_FIRST.fullmatch(text):
            year, month, day = parts.group(1, 3, 4) if parts[1] else parts.group(5, 6, 7)
            return _build(written, year, int(month), int(day))
        if parts := _YEAR_LAST.fullmatch(text):
            first, second = int(parts[1]), int(parts[2])
            if first != second and self._order(written, first, second) == "dmy":
                first, second = second, first
            return _build(written, parts[3], first, second)
        if (serial := _SERIAL.fullmatch(text)) and int(serial[1]) >= _FIRST_SERIAL:
            return Written(self.table.sheet.day_zero + timedelta(days=int(serial[1])))
        for pattern in _SPELLED:
            if (parts := pattern.fullmatch(text)) and (number := _month(parts["month"])):
                return _build(written, parts["year"], number, int(parts["day"]))
        raise BadValue(f"{quote(written)} is not a whole date. Write it like 2026-01-31.")

    def _order(self, text: str, first: int, second: int) -> str:
        report = self.table.report
        question = Question(
            key="dates", text="Do dates give the month or the day first?", options=_ORDERS
        )
        answer = report.answer(question)
        if max(first, second) > 12:
            own = "dmy" if first > 12 else "mdy"
            if answer and answer != own and min(first, second) <= 12:
                part = "month" if answer == "mdy" else "day"
                raise BadValue(f"{quote(text)} is not a date with the {part} first.")
            return own
        if answer:
            return answer
        if len(self._proof) == 1:
            return report.settle(question, next(iter(self._proof)))
        if self._proof:
            raise BadValue(
                f"{quote(text)} could be either of two days, since the file has both "
                f"{quote(self._proof['mdy'])} and {quote(self._proof['dmy'])}. "
                "Write all its dates one way."
            )
        text = f"{quote(text)} could be either of two days. {question.text}"
        return report.require_answer(Question(key="dates", text=text, options=_ORDERS))

    def _warn_if_half_converted(self, meaning: str) -> None:
        """Excel, given dates in the other order, swaps those it can and leaves the rest as text."""
        texts = self.table.distinct(meaning)
        days = [int(text[8:]) for text in texts if re.fullmatch(r"\d{4}-\d\d-\d\d", text, re.A)]
        if not days or max(days) > 12:
            return
        left = [parts for text in texts if (parts := _YEAR_LAST.fullmatch(_bare(text)))]
        if left and min(max(int(parts[1]), int(parts[2])) for parts in left) > 12:
            self.table.report.warn(
                "Only the dates up to the 12th of a month are stored as dates. A spreadsheet "
                "program may have swapped their day and month: check them against the source.",
                column=self.table.header(meaning),
            )


def _bare(text: str) -> str:
    """Without a weekday or a time of day."""
    plain = unicodedata.normalize("NFKC", text[:60]).casefold().removeprefix("'")
    return _WEEKDAY.sub("", _TIME.sub("", plain))


def _month(name: str) -> int | None:
    return next((n for n, month in enumerate(_MONTHS, start=1) if month.startswith(name)), None)


def _build(text: str, year: str, month: int, day: int) -> Written:
    short = len(year) == 2
    try:
        written = Written(date(int(year) + (2000 if short else 0), month, day), short)
    except ValueError:
        raise BadValue(f"{quote(text)} is not a day in the calendar.") from None
    if written.day.year < 1900:
        raise BadValue(f"{quote(text)} is before 1900.")
    return written
