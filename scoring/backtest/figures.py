"""The numbers behind the paper's Figures 2 to 5."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

import numpy as np

from placement.engine.problem import LARGE_FAMILY_SIZE, Case, Placement, Problem
from scoring.backtest.judging import group_by_affiliate, list_chances

STEPS = 20
# An average of a few real families, at a named affiliate, would describe them.
MIN_FAMILIES_AT_AFFILIATE = 5


def measure_figures(problem: Problem, series: Mapping[str, Sequence[Placement]]) -> dict[str, Any]:
    """Each series is one placement, or several to be pooled."""
    hosted = {key: _pool(problem, placements) for key, placements in series.items()}
    return {
        "chances": {key: _accumulate(problem, placements) for key, placements in series.items()},
        "affiliates": [
            {"name": name}
            | {key: _describe(hosted[key][name], name, len(series[key])) for key in series}
            for name in (affiliate.name for affiliate in problem.affiliates)
        ],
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


def _describe(cases: Sequence[Case], name: str, pooled: int) -> dict[str, Any]:
    if len(cases) < MIN_FAMILIES_AT_AFFILIATE * pooled:
        return {"chance": None, "average_size": None, "sizes": None}
    chances = [chance for case in cases for chance in list_chances(case, name)]
    sizes = [min(case.size, LARGE_FAMILY_SIZE) for case in cases]
    return {
        "chance": fmean(chances) if chances else None,
        "average_size": fmean(case.size for case in cases),
        "sizes": [sizes.count(size) / pooled for size in range(1, LARGE_FAMILY_SIZE + 1)],
    }
