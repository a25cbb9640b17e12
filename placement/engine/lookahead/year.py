"""The state of a simulated year: who has arrived, and what the rounds so far have used."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np

from placement.engine.limits import sum_needs
from placement.engine.links import linked_groups
from placement.engine.problem import CASES, PEOPLE, Affiliate, Case, Limit, Problem
from placement.engine.solution import Solution


class Year:
    def __init__(self, problem: Problem, rounds: int) -> None:
        self._problem, self._rounds = problem, rounds
        self._used = {affiliate.name: Counter[str]() for affiliate in problem.affiliates}
        # Yearly minimums are hard only when the year is placed at once.
        self.rules = replace(problem.rules, whole_year=problem.rules.whole_year and rounds == 1)
        self.round_of = {
            case.number: at * rounds // len(problem.cases) + 1
            for at, case in enumerate(problem.cases)
        }
        self.placement: dict[str, str | None] = dict.fromkeys(self.round_of)
        self.reasons: dict[str, str] = {}

    def pose_round(self, number: int) -> Problem:
        """The round's own cases, and those that earlier rounds left unplaced."""
        arrived = tuple(c for c in self._problem.cases if self.round_of[c.number] <= number)
        groups = {n: g for g in linked_groups(replace(self._problem, cases=arrived)) for n in g}

        def pose(case: Case) -> Case:
            places = {other: self.placement[other] for other in groups[case.number]}
            placed = {other: name for other, name in places.items() if name}
            return replace(
                case,
                links=frozenset(places.keys() - placed.keys() - {case.number}),
                placed_links={**case.placed_links, **placed},
                carried_over=case.carried_over or self.round_of[case.number] < number,
            )

        return Problem(
            cases=tuple(pose(case) for case in arrived if not self.placement[case.number]),
            affiliates=tuple(map(self._deduct_used, self._problem.affiliates)),
            rules=replace(self.rules, year_elapsed=Fraction(number, self._rounds)),
        )

    def record(self, number: int, solution: Solution) -> None:
        self.reasons |= solution.review.reasons
        for case in self._problem.cases:
            if name := solution.placement.get(case.number):
                self.placement[case.number], self.round_of[case.number] = name, number
                self._used[name].update(sum_needs([case]))

    def list_placed(self) -> list[Case]:
        return [case for case in self._problem.cases if self.placement[case.number]]

    def count_earlier_people(self) -> int:
        affiliates = map(self._deduct_used, self._problem.affiliates)
        return sum(affiliate.limits[PEOPLE].used for affiliate in affiliates)

    def measure_unevenness(self) -> float:
        """From 0 to 1: how far an affiliate gets ahead of the agency's pace or behind it.

        It is the widest gap between the shares of their year's people that the two have received,
        averaged over the affiliates by their people.
        """
        rows = {name: row for row, name in enumerate(self._used)}
        people = np.zeros((len(rows), self._rounds))
        for case in self.list_placed():
            row = rows[self.placement[case.number] or ""]
            people[row, self.round_of[case.number] - 1] += case.size
        if not (total := people.sum()):
            return 0
        so_far = people.cumsum(axis=1)
        even = so_far[:, -1:] * so_far.sum(axis=0) / total
        return float(np.abs(so_far - even).max(axis=1).sum() / total)

    def _deduct_used(self, affiliate: Affiliate) -> Affiliate:
        used = self._used[affiliate.name]
        limits = {PEOPLE: Limit(), CASES: Limit(), **affiliate.limits}
        return replace(
            affiliate, limits={s: replace(v, used=v.used + used[s]) for s, v in limits.items()}
        )


def merge_rounds(problem: Problem, rounds: int) -> Problem:
    """The year as one round, for hindsight: a limit for each round counts that many times."""

    def merge(limit: Limit) -> Limit:
        most = None if limit.round_maximum is None else limit.round_maximum * rounds
        return replace(limit, round_maximum=most, round_minimum=limit.round_minimum * rounds)

    affiliates = tuple(
        replace(each, limits={service: merge(limit) for service, limit in each.limits.items()})
        for each in problem.affiliates
    )
    return replace(problem, affiliates=affiliates)
