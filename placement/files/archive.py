"""A quick look inside a workbook's zip, so that one past the limits is refused at once."""

import re
from copy import copy
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from placement.files import limits
from placement.files.report import Unreadable
from placement.files.sheet import SAVE_AS, TOO_LONG, TOO_MANY_CELLS, TOO_WIDE

_MAX_PARTS = 5_000
_MAX_SETTINGS_BYTES = 8 * limits.MEGABYTE  # Styles and the like, which openpyxl loads whole.
_EXCEL_ROWS, _EXCEL_COLUMNS = 1_048_576, 16_384
_TOO_INTRICATE = "The workbook holds too much besides its table. Copy the table into a new one."
_NEVER_LOADED = re.compile(r"pivotCache|calcChain|externalLinks|drawings|comments|media/")
_FILLED_ROW_END = re.compile(rb"</c>\s*</row>")
# A cell that holds something, with three letters or six digits in its address.
_FAR_CELL = re.compile(rb'<c r="(?:([A-Z]{3})\d+|[A-Z]+([5-9]\d{5}|\d{7,9}))"[^<>/]*><[fvi]')


def check_archive(archive: ZipFile) -> None:
    parts = archive.infolist()
    names = {part.filename for part in parts}
    if "[Content_Types].xml" not in names or not any(
        re.fullmatch(r"xl/workbook\d*\.xml", name) for name in names
    ):
        raise Unreadable("It is not a CSV, TSV or xlsx file. " + SAVE_AS)
    if sum(part.file_size for part in parts) > limits.MAX_UNZIPPED_BYTES:
        megabytes = limits.MAX_UNZIPPED_BYTES // limits.MEGABYTE
        raise Unreadable(f"Unzipped, the workbook is over {megabytes} MB. Save the sheet as CSV.")
    if len(parts) > _MAX_PARTS:
        raise Unreadable(_TOO_INTRICATE)
    for part in parts:
        _check_size(archive, part)
        if re.search(r"worksheets/[^/]+$|sharedStrings", part.filename):
            _check_cells(_read_part(archive, part.filename))
        elif part.file_size > _MAX_SETTINGS_BYTES and not _NEVER_LOADED.search(part.filename):
            raise Unreadable(_TOO_INTRICATE)


def _check_size(archive: ZipFile, part: ZipInfo) -> None:
    """zipfile inflates a whole part before it cuts it to the size that the zip declares."""
    if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise BadZipFile("compressed as no spreadsheet program does")
    longer = copy(part)
    longer.file_size += 1
    with archive.open(longer) as stream:
        size = sum(map(len, iter(lambda: stream.read(limits.MEGABYTE), b"")))
    if size != part.file_size:
        raise BadZipFile("not of its declared size")


def _read_part(archive: ZipFile, name: str) -> bytes:
    """Its XML, without the prefix that some programs put on every tag."""
    xml = archive.read(name)
    if prefix := re.search(rb"<(\w+:)(?:worksheet|sst)\b", xml[:1000]):
        return xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    return xml


def _check_cells(xml: bytes) -> None:
    rows, cells = xml.count(b"<row"), xml.count(b"<c")
    if rows > _EXCEL_ROWS or (
        rows > limits.MAX_ROWS and len(_FILLED_ROW_END.findall(xml)) > limits.MAX_ROWS
    ):
        raise Unreadable(TOO_LONG)
    if cells > limits.MAX_CELLS:
        raise Unreadable(TOO_MANY_CELLS)
    if xml.count(b"<") > 8 * (rows + cells + xml.count(b"<si>")) + 1_000_000:
        raise Unreadable(_TOO_INTRICATE)
    for start in range(0, len(xml), limits.MEGABYTE):
        stretch = (start, start + limits.MEGABYTE)
        if stretch[1] < len(xml) and xml.find(b"<", *stretch) < 0:
            raise Unreadable(_TOO_INTRICATE)
        if xml.find(b"<row", *stretch) < 0 and xml.count(b"<c", *stretch) > _EXCEL_COLUMNS:
            raise Unreadable(TOO_WIDE)
    for far in _FAR_CELL.finditer(xml):
        if far[1]:
            raise Unreadable(TOO_WIDE)
        if int(far[2]) > limits.MAX_ROWS:
            raise Unreadable(TOO_LONG, int(far[2]))
