"""A table of national figures, with a row for each quarter or month."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from statistics import fmean

from placement.files.dates import Dates
from placement.files.headers import left_out, meaning
from placement.files.numbers import Numbers, read_whole_numbers
from placement.files.reader import Kind, read_file
from placement.files.reading import Reading, Source
from placement.files.report import BadValue, quote
from placement.files.table import Table
from scoring.learning.economy import Quarter

_FIGURES = ("employment_ratio", "unemployment_rate")
_KIND = Kind(
    name="national",
    meanings=[
        meaning("quarter", "Quarter", "quarter, qtr, period", weak="date, observation date, month"),
        meaning("year", "Year", "year, calendar year"),
        meaning(
            "employment_ratio",
            "Employment ratio",
            "employment ratio, employment population ratio, employment to population ratio,"
            "employment rate, national employment ratio, emratio",
        ),
        meaning(
            "unemployment_rate",
            "Unemployment rate",
            "unemployment rate, unemployment, national unemployment rate, unrate",
        ),
        left_out(),
    ],
    key="quarter",
    fits=lambda found: {"quarter", *_FIGURES} <= found,
)
_SPELLINGS = (
    r"(?P<year>\d{4})[ /-]?q(?P<quarter>[1-4])",
    r"q(?P<quarter>[1-4])[ /-]*(?P<year>\d{4})",
    r"q?(?P<quarter>[1-4])(?P<year>)",
)
_HOW = "Write it like 2024 Q3."
_YEARS = range(1900, 2200)


def read_quarters(source: Source, answers: Mapping[str, str]) -> Reading[Quarter]:
    """Monthly figures, as they are published, are averaged over each quarter."""
    reading = read_file(source, _KIND, answers, _read_rows)
    question = next((each for each in reading.questions if each.key == "dates"), None)
    if question is None:
        return reading
    # 4/1/2024 and 7/1/2024 can be read in two ways, but one of them puts both in January.
    tries = [
        read_file(source, _KIND, {**answers, "dates": a}, _read_rows) for a in question.options
    ]
    sound = [each for each in tries if not each.errors]
    if len({each.records for each in sound}) == 1:
        return sound[0]
    errors = (
        replace(error, message=f"{error.message} {_HOW}") if error.answer_key == "dates" else error
        for error in reading.errors
    )
    return replace(reading, errors=tuple(errors))


def _read_rows(table: Table) -> Iterator[Quarter]:
    table.layout = "one row per quarter"
    table.require(*_FIGURES)
    table.require_cells("quarter", "The quarter is missing.")
    periods = table.read("quarter", partial(_parse_period, Dates(table, "quarter")))
    years = read_whole_numbers(table, "year", _YEARS.stop)
    ratios, rates = (_read_percentages(table, name) for name in _FIGURES)
    # By year and quarter, then month: the row's number and its figures.
    found: dict[tuple[int, int], dict[int, tuple[int, float, float]]] = {}
    for at, (written, ratio, rate) in enumerate(zip(periods, ratios, rates, strict=True)):
        if written is None or ratio is None or rate is None:
            continue
        year, quarter, month = written[0] or years[at] or 0, written[1], written[2]
        months = found.get((year, quarter), {})
        if year not in _YEARS:
            table.error(at, "quarter", f"The year is missing or wrong. {_HOW}")
        elif same := [row for m, (row, *_) in months.items() if m == month or 0 in (m, month)]:
            table.error(at, "quarter", f"{year} Q{quarter} is also in row {same[0]}.")
        elif rate >= ratio:
            message = "This is above the employment ratio. Are the two columns swapped?"
            table.error(at, "unemployment_rate", message)
        else:
            found[year, quarter] = months | {month: (table.rows[at].number, ratio, rate)}
    if any(len(months) > 1 for months in found.values()):
        table.report.warn("The figures are monthly, so each quarter has the average of its months.")
    for (year, quarter), months in found.items():
        _, ratio, rate = (round(fmean(each), 4) for each in zip(*months.values(), strict=True))
        yield Quarter(year=year, quarter=quarter, employment_ratio=ratio, unemployment_rate=rate)


def _parse_period(dates: Dates, text: str) -> tuple[int, int, int]:
    """The year (0 if it has a column of its own), the quarter, and the month (0 for all three)."""
    for spelling in _SPELLINGS:
        if parts := re.fullmatch(spelling, text, re.IGNORECASE):
            return int(parts["year"] or 0), int(parts["quarter"]), 0
    try:
        written = dates.parse(text)
    except BadValue:
        written = None
    if written is None:
        raise BadValue(f"{quote(text)} is not a calendar quarter. {_HOW}")
    return written.day.year, (written.day.month + 2) // 3, written.day.month


def _read_percentages(table: Table, name: str) -> list[float | None]:
    table.require_cells(name, "This figure is missing.")
    numbers = Numbers(table, table.meanings.index(name), 100)
    figures = table.read(name, lambda text: numbers.decimal(text.rstrip("% ")))
    # A spreadsheet keeps 60.1% as 0.601.
    as_shares = all(figure < 1 for figure in figures if figure is not None)
    scale = 100 if as_shares and not any("%" in text for text in table.distinct(name)) else 1
    return [None if figure is None else float(figure * scale) for figure in figures]
