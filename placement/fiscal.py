"""Fiscal years run from 1 October to 30 September, and are named for the year they end in."""

from datetime import date
from fractions import Fraction


def fiscal_year_of(day: date) -> int:
    return day.year + (day.month >= 10)


def first_day_of(fiscal_year: int) -> date:
    return date(fiscal_year - 1, 10, 1)


def share_elapsed(fiscal_year: int, day: date) -> Fraction:
    """How much of the year has passed by the end of this day, from 0 to 1."""
    start = first_day_of(fiscal_year)
    length = (first_day_of(fiscal_year + 1) - start).days
    return Fraction(min(max((day - start).days + 1, 0), length), length)
