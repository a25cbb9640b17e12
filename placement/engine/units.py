"""The optimizer's view of a problem: what is settled, and the choices that are left."""

import math
from dataclasses import dataclass

from placement.engine.anchors import anchor_cases
from placement.engine.eligibility import is_eligible
from placement.engine.ledger import Ledger, Needs
from placement.engine.limits import sum_needs
from placement.engine.problem import Case, Problem
from placement.engine.scores import compute_charge, compute_value

# For each unit in turn, its affiliate or None.
Choices = list[str | None]


@dataclass(frozen=True)
class Unit:
    """Cases that go to one affiliate together, or stay unplaced together."""

    cases: tuple[Case, ...]
    needs: Needs
    values: dict[str, float]  # By affiliate, for those that can take it.


class Units:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        anchoring, names = anchor_cases(problem), {a.name for a in problem.affiliates}
        self.settled = {
            number: anchor.affiliate
            for number, anchor in anchoring.anchors.items()
            if anchor.affiliate in names
        }
        self.settled_value = math.fsum(
            compute_value(case, self.settled[case.number], problem.rules.objective)
            - compute_charge(sum_needs([case]), self.settled[case.number], problem.prices)
            for case in problem.cases
            if case.number in self.settled
        )
        self.ledger = Ledger(problem, self.settled)
        self.free = [unit for g in anchoring.free_groups if (unit := self._make_unit(g)).values]

    def place(self, choices: Choices) -> dict[str, str | None]:
        placement = {case.number: self.settled.get(case.number) for case in self.problem.cases}
        for unit, name in zip(self.free, choices, strict=True):
            placement |= dict.fromkeys((case.number for case in unit.cases), name)
        return placement

    def read_current(self) -> Choices | None:
        """The board as choices, unless it splits a unit or puts one where it may not go."""
        current, choices = self.problem.current or {}, Choices()
        for unit in self.free:
            name, *others = {current.get(case.number) for case in unit.cases}
            if others or (name is not None and name not in unit.values):
                return None
            choices.append(name)
        return choices

    def _make_unit(self, group: tuple[Case, ...]) -> Unit:
        needs, rules = sum_needs(group), self.problem.rules
        values = {
            affiliate.name: sum(compute_value(c, affiliate.name, rules.objective) for c in group)
            - compute_charge(needs, affiliate.name, self.problem.prices)
            for affiliate in self.problem.affiliates
            if is_eligible(group, affiliate, rules)
            and not self.ledger.find_overflow(affiliate.name, needs)
        }
        return Unit(group, needs, values)
