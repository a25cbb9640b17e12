"""xlsx workbooks. openpyxl reads their structure and styles; `sheet_xml` reads their cells."""

import io
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping
from itertools import islice
from typing import Any
from zipfile import ZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils import range_boundaries
from openpyxl.xml.constants import SHARED_STRINGS

from placement.files import limits
from placement.files.archive import check_archive
from placement.files.cell_texts import CellTexts
from placement.files.report import Report, Unreadable, quote
from placement.files.sheet import SAVE_AS, TOO_MANY_CELLS, Row, Sheet, clean
from placement.files.sheet_xml import SheetXml, read_shared_strings

Choose = Callable[[Mapping[str, list[Row]]], str]


def read_workbook(content: bytes, choose: Choose, report: Report) -> Sheet:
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


def _read(content: bytes, archive: ZipFile, choose: Choose, report: Report) -> Sheet:
    reader: Any = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
    with reader.archive:
        reader.read_manifest()
        reader.read_workbook()
        apply_stylesheet(reader.archive, reader.wb)
        found = [pair for pair in reader.parser.find_sheets() if "worksheet" in pair[1].Type]
    part = reader.package.find(SHARED_STRINGS)
    texts = CellTexts(reader.wb, read_shared_strings(archive, part.PartName[1:]) if part else [])
    paths = {clean(s.name): link.target for s, link in found if s.state in (None, "visible")}
    heads = {
        name: list(islice(SheetXml(texts).read(archive, path), limits.MAX_HEADER_ROW))
        for name, path in paths.items()
    }
    if not any(heads.values()) and (hidden := [s.name for s, _ in found if s.state != "visible"]):
        raise Unreadable(f"Its visible sheets are empty. Unhide {quote(hidden[0])} to read it.")
    xml = SheetXml(texts)
    rows = list(xml.read(archive, paths[choose(heads)]))
    _fill_merged(rows, xml.merged)
    for row in rows:
        if row.number in xml.hidden:
            report.warn("This row is hidden or filtered out, and was read too.", row.number)
        if row.number in xml.struck:
            report.warn("This row has text that is struck out, which was read too.", row.number)
    return Sheet(rows=rows, day_zero=reader.wb.epoch.date())


def _fill_merged(rows: list[Row], ranges: list[str]) -> None:
    """A cell merged downward, such as a family's number, stands in each of its rows."""
    numbers = [row.number for row in rows]
    filled = 0
    for left, top, _, bottom in map(range_boundaries, ranges):
        if not (left and top and bottom):
            continue
        span = rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        if (filled := filled + len(span)) > limits.MAX_CELLS:
            raise Unreadable(TOO_MANY_CELLS)
        if span and span[0].number == top and (text := span[0].cell(left - 1)):
            for row in span[1:]:
                row.cells.extend([""] * (left - len(row.cells)))
                row.cells[left - 1] = text
