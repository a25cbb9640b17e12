"""A workbook that is sent while it is written.

openpyxl would first spool every row to a temporary file, and send nothing until the last.
"""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from html import escape  # The one in xml.sax loads urllib, which slows every command.
from itertools import chain, islice
from string import ascii_uppercase

Value = str | int | float | Decimal | date | None
Rows = Iterable[Sequence[Value]]

MOST_ROWS = 1_048_575  # A sheet's limit, less the header.
LONGEST_CELL = 32_767
CUT_SHORT = "… (cut short: a CSV file would have it all)"

_CHUNK = 64 * 1024
_ROWS_SAMPLED_FOR_WIDTH = 200
_DAY_ZERO, _FIRST_SOUND_DAY = datetime(1899, 12, 30), datetime(1900, 3, 1)  # noqa: DTZ001
_ILLEGAL_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats"
# Positions in `cellXfs`. The text format, 49, keeps a cell text when someone edits it.
_TEXT, _HEADING, _DAY, _TIME = 1, 2, 3, 4
_STYLES = f"""<styleSheet {_MAIN}>
<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy-mm-dd"/>
<numFmt numFmtId="165" formatCode="yyyy-mm-dd h:mm:ss"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="5">
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>
<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="165" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>"""
_FROZEN_HEADER = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    "</sheetView></sheetViews>"
)


class _Outlet(io.RawIOBase):
    """Cannot seek, so `zipfile` never goes back to what has been sent."""

    def __init__(self) -> None:
        self.unsent = bytearray()

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self.unsent += data
        return len(data)

    def take(self) -> bytes:
        data, self.unsent = bytes(self.unsent), bytearray()
        return data


def stream_workbook(sheets: Sequence[tuple[str, Sequence[str], Rows]]) -> Iterator[bytes]:
    """Each sheet is a title, a header and rows. Numbers are finite, and times have no zone."""
    outlet = _Outlet()
    package = _describe_package([title for title, _, _ in sheets])
    parts = {name: iter([text]) for name, text in package.items()}
    for number, (_, header, rows) in enumerate(sheets, start=1):
        parts[f"xl/worksheets/sheet{number}.xml"] = _write_sheet(header, rows)
    with zipfile.ZipFile(outlet, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, texts in parts.items():
            with archive.open(name, "w") as part:
                for text in chain([_XML], texts):
                    part.write(text.encode())
                    if len(outlet.unsent) >= _CHUNK:
                        yield outlet.take()
    yield outlet.take()


def _describe_package(titles: Sequence[str]) -> dict[str, str]:
    numbers = range(1, len(titles) + 1)
    linked = {f"worksheets/sheet{n}.xml": "worksheet" for n in numbers} | {"styles.xml": "styles"}
    types = "".join(
        f'<Override PartName="/xl/{path}"'
        f' ContentType="{_TYPES}-officedocument.spreadsheetml.{kind}+xml"/>'
        for path, kind in {"workbook.xml": "sheet.main", **linked}.items()
    )
    sheets = "".join(
        f'<sheet name="{escape(_fit_title(title, n))}" sheetId="{n}" r:id="rId{n}"/>'
        for n, title in zip(numbers, titles, strict=True)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPES}-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": _relate({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}">'
        f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _relate(linked),
        "xl/styles.xml": _STYLES,
    }


def _relate(kinds_by_path: Mapping[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{n}" Type="{_RELATIONS}/{kind}" Target="{path}"/>'
        for n, (path, kind) in enumerate(kinds_by_path.items(), start=1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _fit_title(title: str, number: int) -> str:
    allowed = re.sub(r"[\\/*?:\[\]]", " ", _ILLEGAL_IN_XML.sub(" ", title))
    return allowed[:31].strip("' ") or f"Sheet{number}"


def _write_sheet(header: Sequence[str], rows: Rows) -> Iterator[str]:
    rest = iter(rows)
    sample = list(islice(rest, _ROWS_SAMPLED_FOR_WIDTH))
    columns = ""
    for index, name in enumerate(header):
        widths = [len(str(row[index] or "")) for row in sample if index < len(row)]
        width = min(max(len(name), *widths, 8) + 2, 60)
        columns += f'<col min="{index + 1}" max="{index + 1}" width="{width}" customWidth="1"/>'
    yield f"<worksheet {_MAIN}>{_FROZEN_HEADER}{columns and f'<cols>{columns}</cols>'}<sheetData>"
    for number, row in enumerate(chain([header], sample, rest), start=1):
        style = _HEADING if number == 1 else _TEXT
        cells = "".join(
            f'<c r="{_name_column(index)}{number}"{_write_value(cell, style)}</c>'
            for index, cell in enumerate(row)
            if cell is not None and cell != ""
        )
        yield f'<row r="{number}">{cells}</row>'
    yield "</sheetData></worksheet>"


def _name_column(index: int) -> str:
    return (_name_column(index // 26 - 1) if index >= 26 else "") + ascii_uppercase[index % 26]


def _write_value(cell: Value, text_style: int) -> str:
    if isinstance(cell, date):
        moment = datetime.fromisoformat(cell.isoformat())
        if moment >= _FIRST_SOUND_DAY:
            style = _TIME if isinstance(cell, datetime) else _DAY
            return f' s="{style}"><v>{(moment - _DAY_ZERO) / timedelta(days=1):.16g}</v>'
    elif not isinstance(cell, str):
        return f"><v>{cell}</v>"
    # An inline string is never taken for a formula or an error, whatever it starts with.
    text = _ILLEGAL_IN_XML.sub("\ufffd", str(cell))
    if len(text) > LONGEST_CELL:
        text = text[: LONGEST_CELL - len(CUT_SHORT)] + CUT_SHORT
    text = escape(text, quote=False).replace("\r", "&#13;")
    return f' s="{text_style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'
