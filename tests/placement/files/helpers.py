"""The made-up sample files, and short ways to read a table written in a test."""

import csv
import io
from dataclasses import replace
from datetime import date
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook

from placement.files.affiliates import read_affiliates
from placement.files.cases import read_cases
from placement.files.outcomes import read_outcomes
from placement.files.reading import Source, Vocabulary
from placement.files.scores import read_compatibility, read_scores

SAMPLES = Path(__file__).parent / "samples"
READERS = {
    "affiliates": read_affiliates,
    "capacities": read_affiliates,
    "head-counts": read_cases,
    "members": read_cases,
    "export": read_cases,
    "placements": read_cases,
    "scores": read_scores,
    "score-pairs": read_scores,
    "compatibility": read_compatibility,
    "compatibility-pairs": read_compatibility,
    "outcomes": read_outcomes,
}
AGENCY = Vocabulary(
    affiliates={name: name for name in ("Bellmère", "Cobalt Ridge", "Dunlin Shore")},
    cases={"004210": 1, "004211": 1, "5120": 2, "004213": 2, "SO-88": 2},
    allocated_on=date(2025, 11, 19),
)
SHEET = "xl/worksheets/sheet1.xml"


def sample(name):
    return (SAMPLES / f"{name}.csv").read_bytes()


def sample_rows(name):
    return list(csv.reader(io.StringIO(sample(name).decode())))


def read(reader, content, answers=None, **vocabulary):
    content = content.encode() if isinstance(content, str) else content
    return reader(Source("file", content), replace(AGENCY, **vocabulary), answers or {})


def records(reader, content, answers=None, **vocabulary):
    """Of a file that must be read, without their row numbers."""
    reading = read(reader, content, answers, **vocabulary)
    assert [str(error) for error in reading.errors] == []
    return [_without_rows(record) for record in reading.records]


def _without_rows(record):
    if getattr(record, "members", ()):
        record = replace(record, members=tuple(map(_without_rows, record.members)))
    return replace(record, row=0)


def errors(reader, content, answers=None, **vocabulary):
    return "\n".join(map(str, read(reader, content, answers, **vocabulary).errors))


def warnings(reader, content, answers=None, **vocabulary):
    reading = read(reader, content, answers, **vocabulary)
    assert reading.errors == ()
    return "\n".join(map(str, reading.warnings))


def asked(reader, content, answers=None, **vocabulary):
    reading = read(reader, content, answers, **vocabulary)
    assert {error.answer_key for error in reading.errors} == {q.key for q in reading.questions}
    return [question.key for question in reading.questions]


def workbook(rows=(), **sheets):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(row)
    return book


def saved(book):
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def with_part(content, name, change):
    """The workbook, with one part's bytes passed through `change`."""
    output = io.BytesIO()
    with ZipFile(io.BytesIO(content)) as old, ZipFile(output, "w", ZIP_DEFLATED, True, 1) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return output.getvalue()
