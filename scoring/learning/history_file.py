"""A file of past outcomes: an agency's export of families, or a flat table of people."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import cast

from placement.files import codes
from placement.files.case_columns import case_meanings
from placement.files.case_numbers import read_case_numbers
from placement.files.cases import read_cases
from placement.files.dates import Dates
from placement.files.limits import MAX_AGE
from placement.files.lookups import Affiliates, Countries
from placement.files.numbers import Numbers
from placement.files.reader import Kind, read_file
from placement.files.reading import IGNORE, Issue, Reading, Source, Vocabulary
from placement.files.report import BadValue, Report, quote
from placement.files.table import Table
from placement.files.values import as_yes_no, is_missing, is_nothing
from scoring.learning.economy import Economy
from scoring.learning.people import (
    Person,
    Value,
    describe_economy,
    describe_family,
    describe_further_columns,
)
from scoring.learning.regions import find_region

ROW_ALONE = "row "  # Starts the name of the family of one that a row without a case makes.
_NO_AFFILIATE = "The affiliate is missing."
# A flat table's other columns are taken as they come, whatever Annie makes of them elsewhere.
_FLAT = {"case", "affiliate", "employed", "arrived_on", "pool", "tie", "age", "sex", "nationality"}
_KIND = Kind(
    name="history",
    meanings=[
        each
        for each in case_meanings(Vocabulary())
        if each.key in (*_FLAT, "birth_date", "relationship", "sequence", IGNORE)
    ],
    key="affiliate",
    fits=lambda found: {"affiliate", "employed"} <= found,
)


def read_history(
    source: Source, vocabulary: Vocabulary, answers: Mapping[str, str], economy: Economy
) -> Reading[Person]:
    """In file order. An export gives its members of working age; a flat table, every row."""
    vocabulary = replace(vocabulary, any_affiliate=True)
    flat = read_file(source, _KIND, answers, lambda table: _read_rows(table, vocabulary, economy))
    found = {column.meaning for column in flat.columns}
    if not (_KIND.fits(found) and _lists_families(found)):
        return flat
    cases = read_cases(source, vocabulary, answers)
    people = [p for case in cases.records for p in describe_family(case, case.arrived_on, economy)]
    unplaced = [
        Issue(file=source.name, message=_NO_AFFILIATE, row=person.row, column="affiliate")
        for person in people
        if person.employed is not None and not person.affiliate
    ]
    return replace(
        cast(Reading[Person], cases),
        records=tuple(sorted(people, key=lambda person: person.row)),
        errors=(*cases.errors, *unplaced),
    )


def _lists_families(found: set[str]) -> bool:
    return "case" in found and ("birth_date" in found or {"age", "relationship"} <= found)


def _read_rows(table: Table, vocabulary: Vocabulary, economy: Economy) -> Iterator[Person]:
    table.require("employed")
    if _lists_families({meaning for meaning in table.meanings if meaning}):
        return
    table.layout = "one row per person"
    dates = Dates(table, "arrived_on", "birth_date")
    arrivals = dates.read("arrived_on")
    known = _read_known_columns(table, dates, arrivals)
    affiliates = table.read("affiliate", Affiliates(vocabulary, table.report).parse)
    employed = table.read("employed", codes.parse_employed)
    families = read_case_numbers(table) if table.has("case") else [None] * len(table.rows)
    pools = table.read("pool", lambda text: codes.is_tied_pool(text, table.report))
    ties = table.read("tie", lambda text: not is_nothing(text) and as_yes_no(text) is not False)
    table.reassign("relationship", None)
    further = {}
    for index in set(table.indexes(None)) - table.unnamed:
        further[table.headers[index]] = table.read_at(index, str, na_is_empty=True)
        table.meanings[index] = IGNORE

    for at, row in enumerate(table.rows):
        if employed[at] is not None and not affiliates[at] and at not in table.failed:
            table.error(at, "affiliate", _NO_AFFILIATE)
        yield Person(
            family=families[at] or f"{ROW_ALONE}{row.number}",
            values={key: column[at] for key, column in known.items()}
            | describe_economy(arrivals[at], economy)
            | describe_further_columns({name: cells[at] or "" for name, cells in further.items()}),
            affiliate=affiliates[at] or "",
            tied=bool(pools[at] or ties[at]),
            arrived_on=arrivals[at],
            employed=employed[at],
            row=row.number,
        )


def _read_known_columns(
    table: Table, dates: Dates, arrivals: list[date | None]
) -> dict[str, Sequence[Value]]:
    """Age, sex and origin. Where a study codes the last two its own way, they stay as written."""
    known: dict[str, Sequence[Value]] = {}
    if table.has("age"):
        ages = Numbers(table, table.meanings.index("age"), MAX_AGE)
        known["age"] = table.read(
            "age", lambda t: None if is_missing(t) else float(ages.decimal(t))
        )
    elif table.has("birth_date") and table.has("arrived_on"):
        known["age"] = [
            (day - born.latest_by(day)).days // 365.25 if born and day else None
            for born, day in zip(table.read("birth_date", dates.parse), arrivals, strict=True)
        ]
    if table.has("sex"):
        known["sex"] = table.read("sex", lambda text: _parse_sex(text, table.report))
    if table.has("nationality"):
        countries = Countries(table, "nationality", asks_if_misspelt=False)
        known["origin"] = table.read("nationality", lambda text: _parse_origin(text, countries))
    return known


def _parse_sex(text: str, report: Report) -> str | None:
    try:
        return codes.parse_sex(text)
    except BadValue:
        return _keep_as_written(text, "a sex", report)


def _parse_origin(text: str, countries: Countries) -> str | None:
    try:
        return find_region(countries.parse_one(text))
    except BadValue:
        return _keep_as_written(text, "a country", countries.report)


def _keep_as_written(text: str, what: str, report: Report) -> str:
    message = f"{quote(text)} is not {what} that Annie knows, so it is a category of its own."
    report.warn(message, kind=what)
    return text
