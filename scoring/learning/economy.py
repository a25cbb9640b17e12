"""The national employment ratio and unemployment rate, by calendar quarter."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

# Figures are published late, so a recent quarter stands in for one that is missing.
OLDEST_STAND_IN_QUARTERS = 4


@dataclass(frozen=True, kw_only=True)
class Quarter:
    year: int
    quarter: int
    employment_ratio: float  # Percent.
    unemployment_rate: float


class Economy:
    def __init__(self, quarters: Iterable[Quarter] = ()) -> None:
        self._by_count = {4 * each.year + each.quarter - 1: each for each in quarters}

    def find_quarter(self, day: date) -> Quarter | None:
        count = 4 * day.year + (day.month - 1) // 3
        candidates = range(count, count - OLDEST_STAND_IN_QUARTERS - 1, -1)
        return next((self._by_count[c] for c in candidates if c in self._by_count), None)
