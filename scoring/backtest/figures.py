"""The numbers behind the paper's Figures 2 to 5."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

import numpy as np

from placement.engine.problem import LARGE_FAMILY_SIZE, Case, Placement, Problem
from scoring.backtest.judging import group_by_affiliate, list_chances
from scoring.backtest.year import Year

STEPS = 20
# An average of the few families who really live at a named affiliate would describe them.
MIN_FAMILIES_AT_AFFILIATE = 5


def measure_figures(year: Year, series: Mapping[str, Sequence[Placement]]) -> dict[str, Any]:
    """Each series is one placement, or several to be pooled."""
    problem = year.problem
    rows: dict[str, dict[str, Any]] = {a.name: {"name": a.name} for a in problem.affiliates}
    for key, placements in series.items():
        is_real = placements[0] is year.actual
        for name, cases in _pool(problem, placements).items():
            rows[name][key] = _describe(cases, name, len(placements), is_real=is_real)
    return {
        "chances": {key: _accumulate(problem, placements) for key, placements in series.items()},
        "affiliates": list(rows.values()),
    }


def _accumulate(problem: Problem, placements: Sequence[Placement]) -> list[float]:
    """The share of working-age people with a chance of at most 0%, 5% and so on."""
    chances = np.array(
        [
            min(chance, 1.0)
            for placement in placements
            for case in problem.cases
            for chance in list_chances(case, placement[case.number])
        ]
        or [0.0]
    )
    return [float((chances <= step / STEPS).mean()) for step in range(STEPS + 1)]


def _pool(problem: Problem, placements: Sequence[Placement]) -> dict[str, list[Case]]:
    each = [group_by_affiliate(problem, placement) for placement in placements]
    return {name: [case for hosted in each for case in hosted[name]] for name in each[0]}


def _describe(cases: Sequence[Case], name: str, pooled: int, *, is_real: bool) -> dict[str, Any]:
    if len(cases) < (MIN_FAMILIES_AT_AFFILIATE if is_real else 1):
        return {"chance": None, "average_size": None, "sizes": None}
    chances = [chance for case in cases for chance in list_chances(case, name)]
    sizes = [min(case.size, LARGE_FAMILY_SIZE) for case in cases]
    counts = [sizes.count(size) / pooled for size in range(1, LARGE_FAMILY_SIZE + 1)]
    return {
        "chance": fmean(chances) if chances else None,
        "average_size": fmean(case.size for case in cases),
        "sizes": None if is_real else counts,  # A count of one would say where a family lives.
    }
