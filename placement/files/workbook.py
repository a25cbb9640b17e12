"""xlsx workbooks, through read-only openpyxl, which uses defusedxml."""

import io
import re
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping
from datetime import date, datetime
from functools import lru_cache
from itertools import islice
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.cell.read_only import EMPTY_CELL
from openpyxl.utils import column_index_from_string

from placement.files import limits
from placement.files.archive import check_archive, read_part
from placement.files.report import Report, Unreadable
from placement.files.sheet import (
    NOT_CALCULATED,
    SAVE_AS,
    TOO_LONG,
    TOO_MANY_CELLS,
    TOO_WIDE,
    Row,
    Sheet,
    clean,
)

# Read-only openpyxl tells none of these, or only slowly.
_FORMULA_WITHOUT_RESULT = re.compile(
    rb'<c r="([A-Z]{1,2})(\d+)"(?![^<>]*t="str")[^<>]*><f[^<>]*(?:/>|>[^<]*</f>)'
    rb"(?:<v ?/>|<v></v>)?</c>"
)
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]{1,2})(\d+):[A-Z]+(\d+)"')
_HIDDEN_ROW = re.compile(rb'<row r="(\d+)"[^<>]* hidden="(?:1|true)"')
_STYLED = re.compile(rb'<c r="[A-Z]+(\d+)" s="(\d+)"[^<>/]*><[fvi]')
_ESCAPE = re.compile(r"_x(00[01][0-9A-F])_")  # How Excel writes a control character.
_LAST_ROW = 1_048_576


def read_workbook(
    content: bytes, choose: Callable[[Mapping[str, list[Row]]], str], report: Report
) -> Sheet:
    """`choose` names the sheet to read, given the first rows of each visible one."""
    try:
        with ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            # It warns of features that it would drop on saving.
            warnings.filterwarnings("ignore", module="openpyxl")
            check_archive(archive)
            return _read(content, archive, choose, report)
    except Unreadable:
        raise
    except Exception as error:  # A damaged zip or XML part can raise nearly anything.
        raise Unreadable("The workbook is damaged or cut short. " + SAVE_AS) from error


def _read(
    content: bytes,
    archive: ZipFile,
    choose: Callable[[Mapping[str, list[Row]]], str],
    report: Report,
) -> Sheet:
    workbook: Any = load_workbook(
        io.BytesIO(content), read_only=True, data_only=True, keep_links=False
    )
    try:
        sheets = {clean(s.title): s for s in workbook.worksheets if s.sheet_state == "visible"}
        heads = {name: list(islice(_rows(s), limits.MAX_HEADER_ROW)) for name, s in sheets.items()}
        worksheet = sheets[choose(heads)]
        rows = list(_rows(worksheet))
        struck_styles = {
            b"%d" % number
            for number, style in enumerate(workbook._cell_styles)
            if workbook._fonts[style.fontId].strike
        }
    finally:
        workbook.close()
    xml = read_part(archive, worksheet._worksheet_path)
    rows = _mark_formulas(rows, xml)
    _fill_merged(rows, xml)
    hidden = {int(number) for number in _HIDDEN_ROW.findall(xml)}
    styled = _STYLED.findall(xml) if struck_styles else ()
    struck = {int(number) for number, style in styled if style in struck_styles}
    for row in rows:
        if row.number in hidden:
            report.warn("This row is hidden or filtered out, and was read too.", row.number)
        if row.number in struck:
            report.warn("This row has text that is struck out, which was read too.", row.number)
    return Sheet(rows=rows, day_zero=workbook.epoch.date())


def _rows(worksheet: Any) -> Iterator[Row]:
    worksheet.reset_dimensions()  # Some programs declare a wrong extent, which would cut rows off.
    clean_text = lru_cache(maxsize=2**16)(_clean_text)
    count = widest = 0
    for number, row in enumerate(islice(worksheet.iter_rows(), _LAST_ROW), start=1):
        if not row:
            continue
        cells = [
            "" if cell is EMPTY_CELL else _text(cell, clean_text)
            for cell in row[: limits.MAX_COLUMNS + 1]
        ]
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            continue
        count, widest = count + 1, max(widest, len(cells))
        if number > limits.MAX_ROWS or widest > limits.MAX_COLUMNS:
            raise Unreadable(TOO_LONG if number > limits.MAX_ROWS else TOO_WIDE, number)
        if count * widest > limits.MAX_CELLS:
            raise Unreadable(TOO_MANY_CELLS)
        yield Row(number, cells)


def _clean_text(text: str) -> str:
    return clean(_ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text))


def _text(cell: Any, clean_text: Callable[[str], str]) -> str:
    """The cell, written so that it can be read in only one way."""
    value = cell.value
    if isinstance(value, str):
        return clean_text(value)
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, int | float):
        return _number_text(value, cell.number_format if cell.has_style else "")
    return str(value)


def _number_text(value: float, number_format: str) -> str:
    if abs(value) >= 1e15:
        return f"{value:.14E}"  # Excel keeps 15 digits.
    # A formula such as =1.1*100 gives a hair more than the 110 that is shown.
    if (shown := float(f"{value:.15g}")).is_integer():
        value = shown
        zero_padded = number_format and not number_format.strip("0")
        return str(int(value)).zfill(len(number_format) if zero_padded else 0)
    text = repr(value)
    return text + "0" if text[-4:-3] == "." else text  # 1.234 could pass for grouped thousands.


def _mark_formulas(rows: list[Row], xml: bytes) -> list[Row]:
    """A formula saved without its result would pass for an empty cell."""
    found = _FORMULA_WITHOUT_RESULT.findall(xml) if b"</f>" in xml else []
    if not found:
        return rows
    by_number = {row.number: row for row in rows}
    for letters, number in found:
        row = by_number.setdefault(int(number), Row(int(number), []))
        _put(row, column_index_from_string(letters.decode()) - 1, NOT_CALCULATED)
    return sorted(by_number.values())


def _fill_merged(rows: list[Row], xml: bytes) -> None:
    """A cell merged downward, such as a family's number, stands in each of its rows."""
    numbers = [row.number for row in rows]
    filled = 0
    for letters, top, bottom in _MERGED.findall(xml):
        span = rows[bisect_left(numbers, int(top)) : bisect_right(numbers, int(bottom))]
        index = column_index_from_string(letters.decode()) - 1
        if (filled := filled + len(span)) > limits.MAX_CELLS:
            raise Unreadable(TOO_MANY_CELLS)
        if span and span[0].number == int(top) and index < len(span[0].cells):
            for row in span[1:]:
                _put(row, index, span[0].cells[index])


def _put(row: Row, index: int, text: str) -> None:
    row.cells.extend([""] * (index + 1 - len(row.cells)))
    row.cells[index] = text
