"""The road that every kind of file takes: bytes, sheet, header, table, records."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from placement.files import limits
from placement.files.body import check_widths, data_rows
from placement.files.delimited import read_delimited
from placement.files.headers import Headers, Meaning, word_key
from placement.files.names import name_key
from placement.files.reading import Issue, Question, Reading, Source
from placement.files.report import Report, Unreadable, quote, quote_some
from placement.files.sheet import SAVE_AS, Row, Sheet
from placement.files.table import Table
from placement.files.unused import warn_of_left_out

RecordT = TypeVar("RecordT")

_EMPTY = "The file is empty."
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "It is an old Excel file (.xls), or has a password. " + SAVE_AS,
    b"%PDF": "It is a PDF. Export the table from its source as CSV or xlsx.",
}


@dataclass(frozen=True, kw_only=True)
class Kind:
    """One kind of file."""

    name: str  # A sheet of this name is taken without asking.
    meanings: Sequence[Meaning]
    key: str  # The meaning that says what each row is about.
    fits: Callable[[set[str]], bool]  # Whether a header with these meanings is of this kind.
    # Where a file has all of these headers, it is Annie's own export, and this is what they mean.
    own_export: Mapping[str, str] = field(default_factory=dict)


def read_file(
    source: Source,
    kind: Kind,
    answers: Mapping[str, str],
    to_records: Callable[[Table], Iterable[RecordT]],
) -> Reading[RecordT]:
    report = Report(source.name, answers)
    headers = Headers(kind.meanings, answers)
    table: Table | None = None
    records: tuple[RecordT, ...] = ()
    last: list[Issue] = []
    try:
        sheet = _open(source.content, kind, headers, report)
        if not sheet.rows:
            raise Unreadable(_EMPTY)
        header = _find_header(sheet.rows, headers)
        table = Table(sheet, header, headers, report)
        _find_rows(table, header, kind)
        records = tuple(to_records(table))
        warn_of_left_out(table)
    except Unreadable as stop:
        if stop.message:
            last = [Issue(file=source.name, message=stop.message, row=stop.row)]
    return Reading(
        records=records,
        errors=(*sorted(report.errors, key=lambda issue: issue.row or 0), *last),
        warnings=tuple(report.warnings()),
        questions=tuple(report.questions.values()),
        settled=tuple(report.settled.values()),
        layout=table.layout if table else "",
        columns=table.columns() if table else (),
        meanings={meaning.key: meaning.label for meaning in kind.meanings},
    )


def _open(content: bytes, kind: Kind, headers: Headers, report: Report) -> Sheet:
    """By content: a file's extension is often wrong."""
    if len(content) > limits.MAX_BYTES:
        raise Unreadable(f"It is over {limits.MAX_BYTES // limits.MEGABYTE} MB. Split it.")
    for start, advice in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise Unreadable(advice)
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        from placement.files.workbook import read_workbook  # openpyxl is slow to import.

        return read_workbook(content, partial(_choose_sheet, kind, headers, report), report)
    return read_delimited(content, headers.rate, report)


def _find_header(rows: list[Row], headers: Headers) -> Row:
    header = max(rows[: limits.MAX_HEADER_ROW], key=lambda row: headers.rate(row.cells))
    return Row(header.number, header.cells[: limits.MAX_COLUMNS])


def _find_rows(table: Table, header: Row, kind: Kind) -> None:
    if set(kind.own_export) <= set(table.headers):
        for name, meaning in kind.own_export.items():
            if (index := table.headers.index(name)) not in table.chosen:
                table.meanings[index] = meaning
    if not table.has(kind.key):
        # A grid's corner cell is often left empty.
        corner = min(i for i, cell in enumerate(header.cells) if cell) - 1
        if corner >= 0 and corner not in table.chosen and any(table.cells(corner)):
            table.meanings[corner] = kind.key
            table.report.warn(
                f"This column has no name, and was read as {quote(table.known[kind.key].label)}.",
                column=table.headers[corner],
            )
    table.require(kind.key)
    table.rows = data_rows(header, table.sheet.rows, table.meanings.index(kind.key), table.report)
    if not table.rows:
        raise Unreadable("There are no rows below the column names.", header.number)
    if table.sheet.delimiter:
        check_widths(header, table.rows, table.sheet.delimiter, table.report)
    table.refuse_doubles()


def _choose_sheet(
    kind: Kind, headers: Headers, report: Report, heads: Mapping[str, list[Row]]
) -> str:
    filled = [name for name, rows in heads.items() if rows]
    if not filled:
        raise Unreadable(_EMPTY)
    fitting = [n for n in filled if kind.fits(headers.known(_find_header(heads[n], headers).cells))]
    named = [name for name in fitting if word_key(name) == kind.name]
    likely = named or fitting or filled
    question = Question(
        key="sheet",
        text=f"Which sheet should be read: {quote_some(filled)}?",
        options={name: name for name in filled},
        suggestion=likely[0],
    )
    wanted = report.answers.get("sheet", "")
    for name in filled:
        if name_key(name) == name_key(wanted):
            return report.settle(question, name)
    if len(likely) > 1 or (wanted and len(filled) > 1):
        report.ask(question)
        raise Unreadable
    if len(filled) > 1:
        others = quote_some(name for name in filled if name != likely[0])
        report.warn(f"The sheet {quote(likely[0])} was read, and not {others}.")
        report.settle(question, likely[0])
    elif wanted:
        report.warn(f"There is no sheet {quote(wanted)}, so {quote(likely[0])} was read.")
    return likely[0]
