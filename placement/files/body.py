"""Tells a table's rows from what people put among and under them."""

import re

from placement.files.report import Report, quote
from placement.files.sheet import Row

_TOTAL = re.compile(
    r"(?:(?:grand |sub[ -]?)?totals?|sums?|averages?|mean)"
    r"(?: (?:all |of )?(?:cases|people|capacity|affiliates|families|rows|records|individuals))?"
    r"(?:[ :=(]+\d[\w ,.]*\)?|[ :.]*)",
    re.IGNORECASE,
)
_ROWS_CHECKED_FOR_FOOTER = 20


def data_rows(header: Row, below: list[Row], key_index: int, report: Report) -> list[Row]:
    """Leave out repeated headers, rules, totals and footnotes. `key_index` names each row."""
    rows = []
    for row in below:
        key = _cell(row, key_index)
        if row.cells == header.cells or not (key.isalnum() or _has_words(row)):
            continue
        if _TOTAL.fullmatch(key or next(filter(None, row.cells))):
            report.warn("This row of totals was left out.", row.number)
        else:
            rows.append(row)
    if sum(map(bool, header.cells)) > 1:
        _drop_footnotes(rows, report)
    if len(rows) > 1 and _is_total(rows[-1], rows[:-1], key_index):
        report.warn("This row of totals was left out.", rows.pop().number)
    return rows


def check_widths(header: Row, rows: list[Row], delimiter: str, report: Report) -> None:
    """In a text file, a separator too many or too few shifts the rest of its row."""
    width = len(header.cells)
    named = max(index for index, cell in enumerate(header.cells) if cell) + 1
    full = sum(len(row.cells) >= named for row in rows)
    for row in rows:
        if len(row.cells) > width and any(row.cells[named:]):
            separator = "tab" if delimiter == "\t" else quote(delimiter)
            report.error(
                f"This row has more cells than there are column names. If a value has a "
                f"{separator} in it, put quotation marks around the value.",
                row.number,
            )
        elif len(row.cells) < named and full > len(rows) / 2:
            report.warn("This row has fewer cells than the others.", row.number)


def _cell(row: Row, index: int) -> str:
    return row.cells[index] if index < len(row.cells) else ""


def _has_words(row: Row) -> bool:
    return any(character.isalnum() for cell in row.cells for character in cell)


def _drop_footnotes(rows: list[Row], report: Report) -> None:
    """Lone cells of text at the very end, set apart by an empty row."""
    for index in range(len(rows) - 1, max(len(rows) - _ROWS_CHECKED_FOR_FOOTER, 0), -1):
        filled = [cell for cell in rows[index].cells if cell]
        if len(filled) > 1 or " " not in filled[0]:
            return
        if rows[index].number > rows[index - 1].number + 1:
            for row in rows[index:]:
                note = quote(next(filter(None, row.cells)))
                report.warn(f"{note} was taken for a note, and left out.", row.number)
            del rows[index:]
            return


def _is_total(last: Row, above: list[Row], key_index: int) -> bool:
    """Labelled in another column, or with no label and the sum of every column."""
    label = next(filter(None, last.cells))
    if label.casefold().rstrip(":") in ("total", "totals", "grand total"):
        return True
    if _cell(last, key_index) or len(above) < 2:
        return False
    for index, cell in enumerate(last.cells):
        if not cell:
            continue
        total, summed = _number(cell), sum(_number(_cell(row, index)) or 0 for row in above)
        if total is None or not abs(total - summed) <= 0.01:
            return False
    return True


def _number(cell: str) -> float | None:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return None
