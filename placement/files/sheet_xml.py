"""The cells in a workbook's XML.

openpyxl's own cell reader is several times slower, and in read-only mode tells nothing of
merged cells, hidden rows or formulas without a result.
"""

from collections.abc import Iterator
from xml.parsers import expat
from zipfile import ZipFile

from openpyxl.utils import column_index_from_string

from placement.files import limits
from placement.files.cell_texts import CellTexts
from placement.files.report import Unreadable
from placement.files.sheet import NOT_CALCULATED, TOO_LONG, TOO_MANY_CELLS, TOO_WIDE, Row

_CHUNK = 32 * 1024


class _Text:
    """Gathers the text of a cell or of a shared string, without its phonetic guides."""

    def __init__(self) -> None:
        self.text = ""
        self._is_inside = self._is_phonetic = False

    def parse(self, archive: ZipFile, path: str) -> Iterator[None]:
        """Pauses after each piece of the part."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._add
        with archive.open(path) as stream:
            while chunk := stream.read(_CHUNK):
                parser.Parse(chunk)
                # expat reads an unfinished tag or comment again with each piece.
                if stream.tell() - max(parser.CurrentByteIndex, 0) > limits.MEGABYTE:
                    raise ValueError("endless markup")
                yield
        parser.Parse(b"", True)
        yield

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag == "v" or tag == "t":
            self._is_inside = not self._is_phonetic
        elif tag == "rPh":
            self._is_phonetic = True
        else:
            self.open(tag, attributes)

    def _add(self, text: str) -> None:
        if self._is_inside and len(self.text) <= limits.MAX_CELL_LENGTH:
            self.text += text

    def _end(self, tag: str) -> None:
        if self._is_inside:
            self._is_inside = False
        elif (tag := tag.rpartition(":")[2]) == "rPh":
            self._is_phonetic = False
        else:
            self.close(tag)

    def open(self, tag: str, attributes: dict[str, str]) -> None:
        """Any other element starts."""

    def close(self, tag: str) -> None:
        """Any other element ends."""


class _SharedStrings(_Text):
    def __init__(self) -> None:
        super().__init__()
        self.strings: list[str] = []

    def close(self, tag: str) -> None:
        if tag == "si":
            self.strings.append(self.text)
            self.text = ""


def read_shared_strings(archive: ZipFile, path: str) -> list[str]:
    shared = _SharedStrings()
    for _ in shared.parse(archive, path):
        if len(shared.strings) > limits.MAX_CELLS:
            raise Unreadable(TOO_MANY_CELLS)
    return shared.strings


class SheetXml(_Text):
    """Reads one sheet, once. Its attributes are complete when the last row has been given."""

    def __init__(self, texts: CellTexts) -> None:
        super().__init__()
        self.merged: list[str] = []  # Ranges, such as A2:A5.
        self.hidden: set[int] = set()  # Row numbers.
        self.struck: set[int] = set()
        self._texts = texts
        self._finished: list[Row] = []
        self._row = Row(0, [])
        self._cell: dict[str, str] = {}
        self._column = self._count = self._widest = 0
        self._is_formula = False

    def read(self, archive: ZipFile, path: str) -> Iterator[Row]:
        """The rows with something in them."""
        for _ in self.parse(archive, path):
            yield from self._finished
            self._finished = []

    def open(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self._cell, self.text, self._is_formula = attributes, "", False
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = column_index_from_string(letters) if letters else self._column + 1
        elif tag == "f":
            self._is_formula = True
        elif tag == "row":
            number = int(float(attributes.get("r", self._row.number + 1)))
            if number <= self._row.number:
                raise ValueError("rows out of order")
            self._row, self._column = Row(number, []), 0
            if attributes.get("hidden") in ("1", "true"):
                self.hidden.add(number)
        elif tag == "mergeCell":
            self.merged.append(attributes["ref"])

    def close(self, tag: str) -> None:
        if tag == "c":
            kind, style = self._cell.get("t", "n"), self._cell.get("s", "0")
            if self.text:
                self._put(self._texts.of(self.text, kind, style), style)
            elif self._is_formula and kind != "str":
                self._put(NOT_CALCULATED, style)  # It would pass for an empty cell.
        elif tag == "row" and self._row.cells:
            self._count, self._widest = self._count + 1, max(self._widest, len(self._row.cells))
            if self._row.number > limits.MAX_ROWS:
                raise Unreadable(TOO_LONG, self._row.number)
            if self._count * self._widest > limits.MAX_CELLS:
                raise Unreadable(TOO_MANY_CELLS)
            self._finished.append(self._row)

    def _put(self, text: str, style: str) -> None:
        if not text:
            return
        number, cells = self._row
        if self._column > limits.MAX_COLUMNS:
            raise Unreadable(TOO_WIDE, number)
        if self._column > len(cells):
            cells += [""] * (self._column - len(cells))
        cells[self._column - 1] = text
        if style in self._texts.struck_styles:
            self.struck.add(number)


def _refuse_doctype(*_: object) -> None:
    """Without one, XML can define no entity to expand or to fetch."""
    raise ValueError("a document type declaration")
