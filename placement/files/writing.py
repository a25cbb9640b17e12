"""Tables out, as CSV or xlsx, with users' text kept as text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice
from typing import Any

Cell = str | int | float | Decimal | bool | date | None
Sheet = tuple[str, Sequence[str], Iterable[Sequence[Cell]]]  # Its name, header and rows.

_CHUNK = 64 * 1024
_ROWS_SAMPLED_FOR_WIDTH = 200
# Apostrophes before the sign are guarded too, so that reading can always take exactly one off.
_FORMULA = re.compile(r"'*[=+\-@\t\r\n]")
_ILLEGAL_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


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
    from openpyxl import Workbook

    workbook, output = Workbook(write_only=True), io.BytesIO()
    for sheet in sheets:
        _add_sheet(workbook, *sheet)
    workbook.save(output)
    return output.getvalue()


def _add_sheet(
    workbook: Any, sheet: str, header: Sequence[str], rows: Iterable[Sequence[Cell]]
) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    title = re.sub(r"[\\/*?:\[\]]", " ", _ILLEGAL_IN_XML.sub(" ", sheet))[:31].strip("' ")
    worksheet = workbook.create_sheet(title or "Sheet1")
    worksheet.freeze_panes = "A2"
    rest = iter(rows)
    sample = list(islice(rest, _ROWS_SAMPLED_FOR_WIDTH))
    for index, name in enumerate(header):
        widths = [len(str(row[index] or "")) for row in sample if index < len(row)]
        width = min(max(len(name), *widths, 8) + 2, 60)
        worksheet.column_dimensions[get_column_letter(index + 1)].width = width

    header_cells = [_xlsx_cell(worksheet, name) for name in header]
    for cell in header_cells:
        cell.font = Font(bold=True)
    worksheet.append(header_cells)
    for row in chain(sample, rest):
        worksheet.append([_xlsx_cell(worksheet, _plain(cell)) for cell in row])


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


def _xlsx_cell(worksheet: Any, value: Cell) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(worksheet, _ILLEGAL_IN_XML.sub("\ufffd", value))
    cell.data_type = "s"  # openpyxl takes "=1+1" for a formula and "#N/A" for an error.
    cell.number_format = "@"  # Stays text when someone edits the cell.
    return cell
