"""A file past a limit is refused before its cells are read, and in little memory."""

import struct
import tracemalloc

import pytest

from placement.files import delimited, limits, sheet_xml
from placement.files.cases import read_cases
from tests.placement.files.helpers import SHEET, errors, read, saved, with_part, workbook

HEAD = b"case,children,adults\n"
ROWS = [["case", "children", "adults"], [1, 0, 1]]


def with_cell(address):
    book = workbook(ROWS)
    book.active[address] = "stray"
    return saved(book)


def inflated(megabytes, declared=None):
    padding = b" " * (megabytes * limits.MEGABYTE)
    content = with_part(saved(workbook(ROWS)), SHEET, lambda xml: xml + padding)
    if declared is None:
        return content
    size_at = content.rindex(SHEET.encode()) - 22  # In the zip's directory.
    return content[:size_at] + struct.pack("<I", declared) + content[size_at + 4 :]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: HEAD + b"1" * limits.MAX_BYTES, "over 50 MB"),
        (lambda: HEAD + b"1,0,1\n" * (limits.MAX_ROWS + 1), "more than 500,000 rows"),
        (lambda: HEAD + b"1," * 800 + b"1", "row 2: It has more than 702 columns"),
        (lambda: HEAD + b"1," * 700 + b"1\n" + b"1\n" * 15_000, "10,000,000 cells"),
        (lambda: HEAD + b'1,0,"' + b"x" * 200_000, "row 2: A cell is far too long"),
        (lambda: with_cell("XFD1"), "more than 702 columns"),
        (lambda: with_cell("A1048576"), "more than 500,000 rows"),
        (lambda: inflated(3), "too much besides its table"),
        (lambda: inflated(151), "Unzipped, the workbook is over 150 MB"),
        (lambda: inflated(60, declared=700), "damaged"),
    ],
)
def test_refused_early(make, message, monkeypatch):
    content, cells_read = make(), []
    monkeypatch.setattr(delimited, "_clean_cell", cells_read.append)
    monkeypatch.setattr(sheet_xml.SheetXml, "read", lambda *given: cells_read.append(given))
    tracemalloc.start()
    try:
        refusal = errors(read_cases, content)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert message in refusal
    assert cells_read == []
    assert peak < 20 * limits.MEGABYTE


def test_a_far_cell_written_another_way_is_refused_too():
    content = with_part(with_cell("XFD9"), SHEET, lambda xml: xml.replace(b"<c r=", b"<c  r="))
    assert "row 9: It has more than 702 columns" in errors(read_cases, content)


def test_endless_markup_is_refused():
    comment = b"<!--" + (b"<" + b"x" * 999) * 3000 + b"-->"
    content = with_part(saved(workbook(ROWS)), SHEET, lambda xml: comment + xml)
    assert "damaged" in errors(read_cases, content)


def test_formatting_far_from_the_table_is_no_fault():
    book = workbook(ROWS)
    book.active["XFD1048576"].number_format = "0.00"
    assert errors(read_cases, saved(book)) == ""
    assert errors(read_cases, HEAD + b"1,0,1\n" + b",,\n" * 1_000_000) == ""


def test_reading_stops_after_many_problems():
    found = read(read_cases, HEAD + b"".join(b"%d,x,1\n" % n for n in range(3000))).errors
    assert len(found) == limits.MAX_ERRORS + 1
    assert "There may be more" in found[-1].message
