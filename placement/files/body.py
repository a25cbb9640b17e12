"""Tells a table's rows from what people put above, among and under them."""

import re

from placement.files.headers import word_key
from placement.files.report import Report, quote
from placement.files.sheet import Row
from placement.files.totals import is_closing_total, is_labelled_total, may_be_total

_NOTE = re.compile(
    r"[*†]|# |(?:notes?|sources?|nb|key|legend) ?:|page \d|\(?\d+ (?:rows?|records?)\b"
    r"|(?:generated|exported|printed|prepared|(?:last )?updated|end of|confidential)\b",
    re.IGNORECASE,
)
_ROWS_CHECKED_FOR_FOOTER = 20
_TOTALS_LEFT_OUT = "This row of totals was left out."


def data_rows(header: Row, rows: list[Row], key_index: int, report: Report) -> list[Row]:
    """Leave out titles, repeated headers, rules, totals and notes. `key_index` names each row."""
    titles = [row for row in rows if row.number < header.number]
    for row in titles:
        if len(_filled(row)) >= max(len(_filled(header)), 2):
            report.warn("This row is above the column names, and was left out.", row.number)
    below = rows[len(titles) + 1 :]
    is_wide = len(_filled(header)) > 1
    repeated = {row.cell(key_index).casefold() for row in (header, *titles)} - {""}
    kept = []
    for row in below:
        key = row.cell(key_index)
        if key.casefold() in repeated and _is_repeated_top(row, header, titles, key_index, report):
            continue
        if not key.isalnum() and (row.cells == header.cells or not _has_words(row)):
            continue
        first = key or next(filter(None, row.cells))
        if is_labelled_total(first):
            report.warn(_TOTALS_LEFT_OUT, row.number)
        elif is_wide and _NOTE.match(first) and len(_filled(row)) == 1:
            _warn_of_note(row, report)
        else:
            kept.append(row)
    if is_wide:
        _drop_footnotes(kept, report)
    _drop_closing_total(kept, key_index, report)
    return kept


def check_widths(header: Row, rows: list[Row], delimiter: str, report: Report) -> None:
    """In a text file, a separator too many or too few shifts the rest of its row."""
    width = len(header.cells)
    named = max(index for index, cell in enumerate(header.cells) if cell) + 1
    full = sum(len(row.cells) >= named for row in rows)
    # Where rows usually end with the header, a longer one is shifted even if its end is empty.
    is_even = sum(len(row.cells) == width for row in rows) >= len(rows) / 2
    for row in rows:
        if len(row.cells) > width and (is_even or any(row.cells[named:])):
            separator = "tab" if delimiter == "\t" else quote(delimiter)
            report.error(
                f"This row has more cells than there are column names. If a value has a "
                f"{separator} in it, put quotation marks around the value.",
                row.number,
            )
        elif len(row.cells) < named and full > len(rows) / 2:
            report.warn("This row has fewer cells than the others.", row.number)


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _has_words(row: Row) -> bool:
    return any(character.isalnum() for cell in row.cells for character in cell)


def _is_repeated_top(
    row: Row, header: Row, titles: list[Row], key_index: int, report: Report
) -> bool:
    """Reports print their title and column names again on each page."""
    if row.cell(key_index).casefold() != header.cell(key_index).casefold():
        return any(_filled(row) == _filled(title) for title in titles)
    width = max(len(row.cells), len(header.cells))
    if any(word_key(row.cell(i)) != word_key(header.cell(i)) for i in range(width)):
        report.error(
            f"A second table starts here, with other columns than row {header.number} has. "
            "Give each table a file or a sheet of its own.",
            row.number,
        )
    return True


def _warn_of_note(row: Row, report: Report) -> None:
    report.warn(f"{quote(_filled(row)[0])} was taken for a note, and left out.", row.number)


def _drop_footnotes(rows: list[Row], report: Report) -> None:
    """Lone cells of text at the very end, set apart by an empty row."""
    for index in range(len(rows) - 1, max(len(rows) - _ROWS_CHECKED_FOR_FOOTER, 0), -1):
        filled = _filled(rows[index])
        if len(filled) > 1 or " " not in filled[0]:
            return
        if rows[index].number > rows[index - 1].number + 1:
            for row in rows[index:]:
                _warn_of_note(row, report)
            del rows[index:]
            return


def _drop_closing_total(rows: list[Row], key_index: int, report: Report) -> None:
    if len(rows) < 2:
        return
    *above, last = rows
    if is_closing_total(last, above, key_index):
        report.warn(_TOTALS_LEFT_OUT, rows.pop().number)
    elif may_be_total(last, above, key_index):
        message = "This row is the sum of those above. If it is a total, name it “Total”."
        report.warn(message, last.number)
