"""A table of national figures, with a row for each quarter."""

import re
from collections.abc import Iterator, Mapping
from functools import partial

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
        meaning("quarter", "Quarter", "quarter, qtr, period", weak="date, observation date"),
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
_YEARS = range(1900, 2200)


def read_quarters(source: Source, answers: Mapping[str, str]) -> Reading[Quarter]:
    return read_file(source, _KIND, answers, _read_rows)


def _read_rows(table: Table) -> Iterator[Quarter]:
    table.layout = "one row per quarter"
    table.require(*_FIGURES)
    table.require_cells("quarter", "The quarter is missing.")
    quarters = table.read("quarter", partial(_parse_quarter, Dates(table, "quarter")))
    years = read_whole_numbers(table, "year", _YEARS.stop)
    ratios, rates = (_read_percentages(table, name) for name in _FIGURES)
    seen: dict[tuple[int, int], int] = {}
    for at, (written, ratio, rate) in enumerate(zip(quarters, ratios, rates, strict=True)):
        if written is None or ratio is None or rate is None:
            continue
        year, quarter = written[0] or years[at] or 0, written[1]
        if year not in _YEARS:
            table.error(at, "quarter", "The year is missing or wrong. Write it like 2024 Q3.")
        elif first := seen.get((year, quarter)):
            table.error(at, "quarter", f"{year} Q{quarter} is also in row {first}.")
        elif rate >= ratio:
            message = "This is above the employment ratio. Are the two columns swapped?"
            table.error(at, "unemployment_rate", message)
        else:
            seen[year, quarter] = table.rows[at].number
            yield Quarter(
                year=year, quarter=quarter, employment_ratio=ratio, unemployment_rate=rate
            )


def _parse_quarter(dates: Dates, text: str) -> tuple[int, int]:
    """The year, or 0 if it has a column of its own, and the quarter."""
    for spelling in _SPELLINGS:
        if parts := re.fullmatch(spelling, text, re.IGNORECASE):
            return int(parts["year"] or 0), int(parts["quarter"])
    try:
        written = dates.parse(text)
    except BadValue:
        written = None
    if written is None:
        raise BadValue(f"{quote(text)} is not a calendar quarter. Write it like 2024 Q3.")
    return written.day.year, (written.day.month + 2) // 3


def _read_percentages(table: Table, name: str) -> list[float | None]:
    table.require_cells(name, "This figure is missing.")
    numbers = Numbers(table, table.meanings.index(name), 100)
    figures = table.read(name, lambda text: numbers.decimal(text.rstrip("% ")))
    # A spreadsheet keeps 60.1% as 0.601.
    as_shares = all(figure < 1 for figure in figures if figure is not None)
    scale = 100 if as_shares and not any("%" in text for text in table.distinct(name)) else 1
    return [None if figure is None else float(figure * scale) for figure in figures]
