"""The figures that every placement of the year is given, whatever made it."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

import numpy as np

from placement.engine.problem import Case, Placement, Problem
from scoring.backtest.year import Year
from scoring.learning.features import Floats

# No figure is kept about fewer families than this, so that none can be told from it.
MIN_FAMILIES = 10


def sum_scores(problem: Problem, placement: Placement) -> float:
    return math.fsum(c.scores.get(placement[c.number] or "", 0.0) for c in problem.cases)


def list_chances(case: Case, affiliate: str | None) -> Sequence[float]:
    """Of each member of working age. Unplaced, they count as finding no work."""
    if own := case.member_scores.get(affiliate or ""):
        return own
    return [case.scores.get(affiliate or "", 0.0) / case.adults for _ in range(case.adults)]


def group_by_affiliate(problem: Problem, placement: Placement) -> dict[str, list[Case]]:
    hosted: dict[str, list[Case]] = {affiliate.name: [] for affiliate in problem.affiliates}
    for case in problem.cases:
        if name := placement[case.number]:
            hosted[name].append(case)
    return hosted


class Judge:
    def __init__(self, year: Year, comparisons: Sequence[Placement]) -> None:
        self._year = year
        self.baseline = fmean(sum_scores(year.problem, each) for each in comparisons)
        self._resampled_baseline = np.mean([*map(self._sum_resampled, comparisons)], axis=0)

    def judge(self, placement: Placement) -> dict[str, Any]:
        problem, evidence = self._year.problem, self._year.evidence
        unplaced = [case for case in problem.cases if placement[case.number] is None]
        total = sum_scores(problem, placement)
        return {
            "expected_employed": total,
            "predicted_gain": total - self.baseline,
            "predicted_gain_share": total / self.baseline - 1 if self.baseline else None,
            "cases_unplaced": len(unplaced),
            "people_unplaced": sum(case.size for case in unplaced),
            "held_out": evidence and evidence.estimate_gain(placement),
            "resampled": self._judge_resampled(placement),
        }

    def _judge_resampled(self, placement: Placement) -> dict[str, float] | None:
        """The placement stays as it is, and is scored by each of the resampled models."""
        totals = self._sum_resampled(placement)
        if not len(totals):
            return None
        gains = totals - self._resampled_baseline
        low, high = np.percentile(gains, [5, 95])
        return {
            "expected_employed": float(totals.mean()),
            "gain": float(gains.mean()),
            "low": float(low),
            "high": float(high),
            "share_gaining": float((gains > 0).mean()),
        }

    def _sum_resampled(self, placement: Placement) -> Floats:
        if self._year.evidence is None:
            return np.zeros(0)
        pairs = np.array([*self._index(placement)], dtype=np.intp).reshape(-1, 2)
        totals: Floats = self._year.evidence.resampled[:, pairs[:, 0], pairs[:, 1]].sum(axis=1)
        return totals

    def _index(self, placement: Placement) -> Iterator[tuple[int, int]]:
        columns = {a.name: column for column, a in enumerate(self._year.problem.affiliates)}
        for row, case in enumerate(self._year.problem.cases):
            if name := placement[case.number]:
                yield row, columns[name]
