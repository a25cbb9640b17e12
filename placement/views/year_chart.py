"""Where things go in the home page's chart. Every bar is drawn as a share of its capacity."""

from dataclasses import dataclass
from fractions import Fraction

from placement.queries.year import BAND, AffiliateYear, Year

WIDTH, LEFT, PLOT, TOP, ROW = 760, 180, 420, 36, 22
WIDEST = Fraction(125, 100)  # A fuller affiliate's bar stops here; its label has the numbers.
TICKS = (0, 25, 50, 75, 100, 125)


@dataclass(frozen=True)
class Bar:
    row: AffiliateYear
    y: int
    placed: int
    arrived: int


@dataclass(frozen=True, kw_only=True)
class Chart:
    bars: list[Bar]
    ticks: list[tuple[int, int]]  # Percent, and its x.
    band_x: int
    band_width: int
    pace_x: int
    height: int
    width: int = WIDTH
    left: int = LEFT
    right: int = LEFT + PLOT


def draw_year(year: Year) -> Chart:
    bars = [
        Bar(row, TOP + index * ROW, _measure(row.placed, row), _measure(row.arrived, row))
        for index, row in enumerate(year.rows)
    ]
    return Chart(
        bars=bars,
        ticks=[(percent, LEFT + _scale(Fraction(percent, 100))) for percent in TICKS],
        band_x=LEFT + _scale(BAND[0]),
        band_width=_scale(BAND[1]) - _scale(BAND[0]),
        pace_x=LEFT + _scale(year.elapsed),
        height=TOP + len(bars) * ROW,
    )


def _measure(people: int, row: AffiliateYear) -> int:
    if row.capacity is None or not people:
        return 0
    return max(1, _scale(Fraction(people, row.capacity) if row.capacity else WIDEST))


def _scale(share: Fraction) -> int:
    return round(min(share, WIDEST) / WIDEST * PLOT)
