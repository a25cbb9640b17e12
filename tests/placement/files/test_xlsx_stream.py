import io
import secrets
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import count

from openpyxl import load_workbook

from placement.files.writing import workbook_bytes, workbook_chunks, xlsx_bytes
from placement.files.xlsx_stream import CUT_SHORT, LONGEST_CELL


def read_back(*cells):
    sheet = load_workbook(io.BytesIO(xlsx_bytes(["heading"] * len(cells), [cells]))).active
    return [(cell.value, cell.data_type) for cell in sheet[2]]


def test_text_stays_text():
    texts = ["=1+1", "+1", "-1", "@A1", "#N/A", "007", "<b>&amp;", " a\r\n\tb ", "]]>", "عمر 😀"]
    assert read_back(*texts) == [(text, "s") for text in texts]


def test_what_a_cell_cannot_hold_is_marked():
    (nul, _), (long, _) = read_back("a\0b\ud800", "x" * 40_000)
    assert nul == "a\ufffdb\ufffd"
    assert len(long) == LONGEST_CELL
    assert long.endswith(CUT_SHORT)


def test_numbers_and_dates_keep_their_type():
    noon = datetime.fromisoformat("2026-03-01 12:30:05")
    assert read_back(-3, 0, -0.25, 1e-9, Decimal("1.50"), noon.date(), noon) == [
        *((number, "n") for number in (-3, 0, -0.25, 1e-9, 1.5)),
        (datetime.fromisoformat("2026-03-01"), "d"),
        (noon, "d"),
    ]
    cells = read_back(float("nan"), True, date(1899, 1, 1), noon.replace(tzinfo=UTC))
    assert [value for value, _ in cells] == [None, "yes", "1899-01-01", "2026-03-01 12:30:05+00:00"]


def test_several_sheets_with_any_title_and_many_columns():
    sheets = [('a/b:"<c>"', ["n"] * 703, [range(703)]), ("?", ["empty"], [])]
    first, second = load_workbook(io.BytesIO(workbook_bytes(sheets)))
    assert (first.title, second.title) == ('a b "<c>"', "Sheet2")
    assert [first[name].value for name in ("Z2", "AA2", "ZZ2", "AAA2")] == [25, 26, 701, 702]
    assert (first.freeze_panes, first["A1"].font.bold) == ("A2", True)


def test_an_endless_table_is_sent_as_it_is_read():
    serial = count()
    rows = ([number, secrets.token_hex()] for number in serial)
    chunks = workbook_chunks([("Endless", ["number", "text"], rows)])
    assert all(len(next(chunks)) < 200_000 for _ in range(3))
    assert next(serial) < 20_000
