"""A file's table, with its columns understood, read one column at a time."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from placement.files.headers import Headers
from placement.files.limits import MAX_CELL_LENGTH
from placement.files.reading import IGNORE, Column
from placement.files.report import BadValue, Report, Unreadable, Unsettled, quote, quote_some
from placement.files.sheet import NOT_CALCULATED, Row, Sheet, column_letters

T = TypeVar("T")

_ERROR_CELL = re.compile(r"#(?:N/A|NAME\?|[A-Z][A-Z/0_¡]+!|GETTING_DATA|#+)|Err:\d+")


class Table:
    """Rows are addressed by their position among the data rows; messages give their numbers."""

    def __init__(self, sheet: Sheet, header: Row, headers: Headers, report: Report) -> None:
        self.sheet, self.report, self.header_row = sheet, report, header.number
        self.known = headers.meanings
        self.layout = ""
        self.failed: set[int] = set()  # Rows with an error, which need no second one.
        self.rows = [row for row in sheet.rows if row.number > header.number]
        width = len(header.cells)
        if not sheet.delimiter:
            width = max([width, *(len(row.cells) for row in self.rows)])
        self.unnamed = {i for i in range(width) if not any(header.cells[i : i + 1])}
        self.headers = _distinct_headers(header.cells, width)
        self.chosen: set[int] = set()
        # Columns of which nothing is lost unawares: read, repeated, or left out by the person.
        self.accounted_for: set[int] = set()
        self.meanings: list[str | None] = []  # None is not recognized.
        self._assign([*header.cells, *[""] * width][:width], headers)

    def _assign(self, written: list[str], headers: Headers) -> None:
        weak = {}
        for index, header in enumerate(self.headers):
            chosen = headers.chosen(header)
            if chosen in self.known:
                self.chosen.add(index)
                if chosen == IGNORE:
                    self.accounted_for.add(index)
                self.meanings.append(chosen)
                continue
            if chosen is not None:
                self.report.warn(f"This column cannot be {quote(chosen)} here.", column=header)
            found, is_weak = headers.find(written[index]) or (None, False)
            self.meanings.append(None if is_weak else found)
            if found and is_weak:
                weak[index] = found
        taken = {self.meanings[index] for index in self.chosen}
        for index, key in enumerate(self.meanings):
            if key in taken and key and index not in self.chosen and not self.known[key].repeats:
                self.meanings[index] = None
        settled = set(self.meanings)
        for index, key in weak.items():
            if key not in settled:
                self.meanings[index] = key

    def has(self, *meanings: str) -> bool:
        """Whether there is a column for any of these."""
        return any(key in self.meanings for key in meanings)

    def indexes(self, meaning: str | None) -> list[int]:
        return [index for index, key in enumerate(self.meanings) if key == meaning]

    def header(self, meaning: str) -> str:
        return self.headers[self.meanings.index(meaning)] if self.has(meaning) else ""

    def cells(self, index: int) -> list[str]:
        return [cells[index] if index < len(cells) else "" for _, cells in self.rows]

    def cell(self, position: int, index: int) -> str:
        return self.rows[position].cell(index)

    def reassign(self, old: str, new: str | None) -> None:
        """Correct a meaning that came from a header alone."""
        for index in self.indexes(old):
            if index not in self.chosen:
                self.meanings[index] = new

    def distinct(self, *meanings: str) -> list[str]:
        """What these columns hold, each text once, in the order met."""
        columns = [self.cells(index) for key in meanings for index in self.indexes(key)]
        return list(dict.fromkeys(cell for cells in columns for cell in cells if cell))

    def columns(self) -> tuple[Column, ...]:
        return tuple(
            Column(header=header, meaning=self.meanings[index] or IGNORE)
            for index, header in enumerate(self.headers)
            if index not in self.unnamed or any(self.cells(index))
        )

    def require(self, *meanings: str) -> None:
        missing = [key for key in meanings if not self.has(key)]
        for key in missing:
            wanted = self.known[key]
            self.report.error(
                f"There is no column for {quote(wanted.label)}. Name one {quote(wanted.names[0])}."
                f" The columns found are {quote_some(self.headers)}.",
                self.header_row,
                key="column:",
            )
        if missing:
            raise Unreadable

    def refuse_doubles(self) -> None:
        """Two columns for one thing must agree."""
        for key, count in Counter(self.meanings).items():
            if count == 1 or key is None or self.known[key].repeats:
                continue
            first, *others = self.indexes(key)
            for index in others:
                if self.cells(index) == self.cells(first):
                    self.meanings[index] = IGNORE
                    self.accounted_for.add(index)
                    continue
                self.report.error(
                    f"This column and {quote(self.headers[first])} both look like "
                    f"{quote(self.known[key].label)}. Leave one out.",
                    self.header_row,
                    self.headers[index],
                    key="column:",
                )

    def read(self, meaning: str, parse: Callable[[str], T | None]) -> list[T | None]:
        """One value per row. None where the cell is empty or wrong, or there is no such column."""
        if not self.has(meaning):
            return [None] * len(self.rows)
        return self.read_at(self.meanings.index(meaning), parse)

    def read_all(self, meaning: str, parse: Callable[[str], Iterable[T]]) -> list[tuple[T, ...]]:
        """For each row, the values of every such column."""
        merged: list[tuple[T, ...]] = [()] * len(self.rows)
        for index in self.indexes(meaning):
            values = self.read_at(index, lambda text: tuple(parse(text)))
            merged = [old + new if new else old for old, new in zip(merged, values, strict=True)]
        return merged

    def read_at(
        self, index: int, parse: Callable[[str], T | None], *, na_is_empty: bool = False
    ) -> list[T | None]:
        self.accounted_for.add(index)
        cells = self.cells(index)
        values: dict[str, T | None] = {"": None}
        faults: dict[str, BadValue | Unsettled] = {}
        if na_is_empty and "#N/A" in cells:
            values["#N/A"] = None
            row = self.rows[cells.index("#N/A")].number
            self.report.warn("“#N/A” was read as not known.", row, self.headers[index])
        for text in dict.fromkeys(cells):
            if text not in values:
                try:
                    values[text] = parse(_checked(text))
                except (BadValue, Unsettled) as fault:
                    faults[text] = fault.with_traceback(None)
                    self._report(faults[text], cells.index(text), index)
        if faults:
            self._report_repeats(faults, cells, index)
        return [values.get(text) for text in cells]

    def _report_repeats(
        self, faults: dict[str, BadValue | Unsettled], cells: list[str], index: int
    ) -> None:
        told = set()
        for position, text in enumerate(cells):
            if text in told:
                self._report(faults[text], position, index)
            elif text in faults:
                told.add(text)

    def _report(self, fault: BadValue | Unsettled, position: int, index: int) -> None:
        self.failed.add(position)
        if isinstance(fault, Unsettled):
            self.report.ask(fault.question, self.rows[position].number, self.headers[index])
        else:
            self.report.error(str(fault), self.rows[position].number, self.headers[index])

    def error(self, position: int, meaning: str, message: str) -> None:
        self.failed.add(position)
        self.report.error(message, self.rows[position].number, self.header(meaning))

    def error_at(self, position: int, index: int, message: str) -> None:
        self._report(BadValue(message), position, index)

    def warn(self, position: int, meaning: str, message: str, kind: str = "") -> None:
        self.report.warn(message, self.rows[position].number, self.header(meaning), kind)

    def require_cells(self, meaning: str, message: str) -> None:
        for position, cell in enumerate(self.cells(self.meanings.index(meaning))):
            if not cell:
                self.error(position, meaning, message)

    @contextmanager
    def asking(self, position: int, meaning: str) -> Iterator[None]:
        """Reports a question that the block could not get past."""
        try:
            yield
        except Unsettled as unsettled:
            self.failed.add(position)
            self.report.ask(unsettled.question, self.rows[position].number, self.header(meaning))


def is_error_cell(text: str) -> bool:
    return text[0] in "#E" and bool(_ERROR_CELL.fullmatch(text))


def _checked(text: str) -> str:
    if text == NOT_CALCULATED:
        raise BadValue("This formula has no saved result. Open the file in Excel and save it.")
    if is_error_cell(text):
        raise BadValue(f"{quote(text)} is a spreadsheet error. Correct the cell, or empty it.")
    if len(text) > MAX_CELL_LENGTH:
        raise BadValue(f"This cell is longer than {MAX_CELL_LENGTH:,} characters.")
    return text


def _distinct_headers(cells: list[str], width: int) -> list[str]:
    headers: dict[str, str] = {}
    for index in range(width):
        header = cells[index].replace("\n", " ")[:200] if index < len(cells) else ""
        if not header or header.casefold() in headers:
            header = f"{header} (column {column_letters(index)})".strip()
        headers[header.casefold() if header.casefold() not in headers else f"\n{index}"] = header
    return list(headers.values())
