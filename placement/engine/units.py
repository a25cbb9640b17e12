"""The optimizer's view of a problem: what is settled, and the choices that are left."""

import math
from dataclasses import dataclass
from itertools import compress, repeat

import numpy as np

from placement.engine.anchors import anchor_cases
from placement.engine.eligibility import Barriers
from placement.engine.ledger import Ledger, Needs
from placement.engine.limits import sum_needs
from placement.engine.problem import Case, Objective, Problem
from placement.engine.scores import compute_charge, compute_value
from placement.engine.solvers.program import Floats

# For each unit in turn, its affiliate or None.
Choices = list[str | None]


@dataclass(frozen=True)
class Unit:
    """Cases that go to one affiliate together, or stay unplaced together."""

    cases: tuple[Case, ...]
    needs: Needs


class Units:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.names = [affiliate.name for affiliate in problem.affiliates]
        self.positions = {name: position for position, name in enumerate(self.names)}
        anchoring = anchor_cases(problem)
        self.settled = {
            number: anchor.affiliate
            for number, anchor in anchoring.anchors.items()
            if anchor.affiliate in self.positions
        }
        self.settled_value = math.fsum(
            compute_value(case, self.settled[case.number], problem.rules.objective)
            - compute_charge(sum_needs([case]), self.settled[case.number], problem.prices)
            for case in problem.cases
            if case.number in self.settled
        )
        self.ledger = Ledger(problem, self.settled)
        units = [Unit(group, sum_needs(group)) for group in anchoring.free_groups]
        values = self._tabulate(units)
        has_option = np.atleast_1d(np.isfinite(values).any(axis=1))
        self.free = list(compress(units, has_option))
        # By unit, then affiliate. Minus infinity where the affiliate cannot take the unit.
        self.values: Floats = values[has_option]

    def place(self, choices: Choices) -> dict[str, str | None]:
        placement = {case.number: self.settled.get(case.number) for case in self.problem.cases}
        for unit, name in zip(self.free, choices, strict=True):
            for case in unit.cases:
                placement[case.number] = name
        return placement

    def read_current(self) -> Choices | None:
        """The board as choices, unless it splits a unit or puts one where it may not go."""
        current, choices = self.problem.current or {}, Choices()
        for index, unit in enumerate(self.free):
            name, *others = {current.get(case.number) for case in unit.cases}
            if others or (name is not None and not self.may_go(index, name)):
                return None
            choices.append(name)
        return choices

    def may_go(self, index: int, name: str) -> bool:
        return name in self.positions and math.isfinite(self.values[index, self.positions[name]])

    def _tabulate(self, units: list[Unit]) -> Floats:
        values, barriers = np.empty((len(units), len(self.names))), Barriers(self.problem)
        costs: dict[object, Floats] = {}
        for row, unit in zip(values, units, strict=True):
            if (kind := tuple(unit.needs.items())) not in costs:
                costs[kind] = np.array([self._find_cost(unit.needs, name) for name in self.names])
            row[:] = sum(map(self._list_values, unit.cases)) - costs[kind]
            row[[self.positions[name] for name in barriers.find_barred(unit.cases)]] = -math.inf
        return values

    def _find_cost(self, needs: Needs, name: str) -> float:
        if self.ledger.find_overflow(name, needs):
            return math.inf
        return compute_charge(needs, name, self.problem.prices)

    def _list_values(self, case: Case) -> Floats:
        objective = self.problem.rules.objective
        if objective is Objective.SUM:
            return np.fromiter(map(case.scores.get, self.names, repeat(0.0)), float)
        return np.array([compute_value(case, name, objective) for name in self.names], float)
