"""Saves a clean table again as people and their programs would."""

import csv
import io
import re
from dataclasses import dataclass, fields
from datetime import date

from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.placement.files.helpers import saved, workbook

CHOICES = {
    "container": ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "xlsx", "xlsx-1904"),
    "delimiter": (",", ";", "\t"),
    "line_end": ("\n", "\r\n", "\r"),
    "numbers": ("1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5"),
    "dates": ("%Y-%m-%d", "%m/%d/%Y", "%d.%m.%Y", "%d/%m/%y", "%d-%b-%Y", "%B %d, %Y", "serial"),
    "flags": (("yes", "no"), ("Y", "N"), ("1", "0"), ("TRUE", "FALSE")),
    "headers": (str, str.upper, lambda name: f" {name.title()}\xa0", lambda n: n.replace(" ", "_")),
    **dict.fromkeys(("title", "gaps", "totals", "reversed", "padded", "quoted"), (False, True)),
}


@dataclass(frozen=True)
class Form:
    container: str = "utf-8"
    delimiter: str = ","
    line_end: str = "\n"
    numbers: str = "1234.5"
    dates: str = "%Y-%m-%d"
    flags: tuple[str, str] = ("yes", "no")
    headers: object = str
    title: bool = False
    gaps: bool = False  # Empty rows and columns.
    totals: bool = False
    reversed: bool = False  # The order of the columns.
    padded: bool = False
    quoted: bool = False

    @classmethod
    def draw(cls, random):
        return cls(**{field.name: random.choice(CHOICES[field.name]) for field in fields(cls)})

    @property
    def answers(self):
        """What the person who saved it would say, if asked."""
        return {
            "dates": "mdy" if self.dates.startswith("%m") else "dmy",
            "decimal": "point" if ".5" in self.numbers else "comma",
        }

    def save(self, table):
        header, *body = table
        rows = [[self.headers(name) for name in header]]
        rows += [[self._cell(*pair) for pair in zip(header, row, strict=True)] for row in body]
        if self.totals:
            rows.append(["Total", *[""] * (len(header) - 2), len(body)])
        if self.reversed:
            rows = [row[::-1] for row in rows]
        if self.gaps:
            rows = [["", row[0], "", *row[1:], ""] for row in rows]
            rows.insert(2, [""] * len(rows[0]))
        if self.title:
            rows = [["Weekly list, made up"], ["Exported", "Monday"], [], *rows]
        return self._as_workbook(rows) if self._is_workbook else self._as_text(rows)

    @property
    def _is_workbook(self):
        return self.container.startswith("xlsx")

    def _cell(self, header, text):
        if text in ("yes", "no", "Y", "N"):
            word = self.flags[text in ("no", "N")]
            return word == "TRUE" if self._is_workbook and self.flags[0] == "TRUE" else word
        if day := _as_day(text):
            if self._is_workbook:
                return day
            serial = str((day - date(1899, 12, 30)).days)
            return serial if self.dates == "serial" else day.strftime(self.dates)
        if re.fullmatch(r"(0|[1-9]\d*)(\.\d+)?", text):
            return float(text) if self._is_workbook else self._number(header, text)
        return f" {text} " if self.padded and text else text

    def _number(self, header, text):
        if header.lower().startswith(("case", "cross")):
            return text
        whole, point, decimals = text.partition(".")
        group = self.numbers[1].strip("2")
        return f"{int(whole):,}".replace(",", group) + (point and self.numbers[-2]) + decimals

    def _as_workbook(self, rows):
        book = workbook([[None if cell == "" else cell for cell in row] for row in rows])
        if self.container == "xlsx-1904":
            book.epoch = CALENDAR_MAC_1904
        return saved(book)

    def _as_text(self, rows):
        text = io.StringIO()
        quoting = csv.QUOTE_ALL if self.quoted else csv.QUOTE_MINIMAL
        csv.writer(
            text, delimiter=self.delimiter, lineterminator=self.line_end, quoting=quoting
        ).writerows(rows)
        return text.getvalue().encode(self.container)


def _as_day(text):
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return date.fromisoformat(text)
    if parts := re.fullmatch(r"(\d+)/(\d+)/(\d{4})", text):
        return date(int(parts[3]), int(parts[1]), int(parts[2]))
    return None
