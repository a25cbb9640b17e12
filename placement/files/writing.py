"""Tables out, as CSV or xlsx, with users' text kept as text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain

from placement.files.xlsx_stream import stream_workbook

Cell = str | int | float | Decimal | bool | date | None
Sheet = tuple[str, Sequence[str], Iterable[Sequence[Cell]]]  # Its name, header and rows.

_CHUNK = 64 * 1024
# Apostrophes before the sign are guarded too, so that reading can always take exactly one off.
_FORMULA = re.compile(r"'*[=+\-@\t\r\n]")


def csv_chunks(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Iterator[bytes]:
    """UTF-8 with the byte-order mark that Excel needs, in constant memory."""
    buffer = io.StringIO()
    buffer.write("\ufeff")
    writer = csv.writer(buffer)
    for row in chain([header], rows):
        writer.writerow([_guard(_plain(cell)) for cell in row])
        if buffer.tell() >= _CHUNK:
            yield buffer.getvalue().encode(errors="replace")
            buffer.seek(0)
            buffer.truncate()
    if buffer.tell():
        yield buffer.getvalue().encode(errors="replace")


def xlsx_bytes(
    header: Sequence[str], rows: Iterable[Sequence[Cell]], sheet: str = "Sheet1"
) -> bytes:
    return workbook_bytes([(sheet, header, rows)])


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    return b"".join(workbook_chunks(sheets))


def workbook_chunks(sheets: Iterable[Sheet]) -> Iterator[bytes]:
    """In constant memory."""
    return stream_workbook(
        [
            (title, header, ([_plain(cell) for cell in row] for row in rows))
            for title, header, rows in sheets
        ]
    )


def unguard(text: str) -> str:
    """Take off the apostrophe that kept a CSV cell from being run as a formula."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _guard(cell: Cell) -> Cell:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _plain(cell: Cell) -> Cell:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float) and not math.isfinite(cell):
        return None
    if isinstance(cell, datetime) and cell.tzinfo:
        return cell.isoformat(sep=" ", timespec="seconds")  # A spreadsheet's dates have no zone.
    return cell
