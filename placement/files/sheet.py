"""A sheet as plain text cells, whichever kind of file it came from."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from placement.files.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS

TOO_LONG = f"It has more than {MAX_ROWS:,} rows. Split it, or delete stray cells below the table."
TOO_WIDE = f"It has more than {MAX_COLUMNS} columns. Delete stray cells beside the table."
TOO_MANY_CELLS = f"It has more than {MAX_CELLS:,} cells. Split it into smaller files."
SAVE_AS = (
    "Open it in your spreadsheet program and use Save As, with “Excel Workbook” or “CSV UTF-8”."
)

NOT_CALCULATED = "#FORMULA!"  # Stands for a formula that was saved without its result.

# Control characters, zero-width spaces, direction marks and halves of surrogate pairs.
_INVISIBLE = re.compile(
    r"[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]"
)


class Row(NamedTuple):
    number: int  # As the spreadsheet numbers it.
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True, kw_only=True)
class Sheet:
    rows: list[Row]  # Those with something in them.
    delimiter: str = ""  # Empty for a workbook.
    day_zero: date = date(1899, 12, 30)  # What dates saved as bare numbers count from.


def clean(text: str) -> str:
    """Without invisible characters or needless spaces. Line breaks stay: they part values."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    visible = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    lines = (" ".join(line.split()) for line in visible.splitlines())
    return "\n".join(line for line in lines if line)


def column_letters(index: int) -> str:
    first, last = divmod(index, 26)
    return (chr(64 + first) if first else "") + chr(65 + last)
