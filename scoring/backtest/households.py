"""Families that go somewhere together, with the affiliates that can take them."""

from dataclasses import dataclass

from placement.engine.anchors import anchor_cases
from placement.engine.eligibility import is_eligible
from placement.engine.ledger import Needs
from placement.engine.limits import sum_needs
from placement.engine.problem import Problem


@dataclass(frozen=True)
class Household:
    numbers: tuple[str, ...]
    needs: Needs
    scores: dict[str, float]  # By affiliate, room aside.


def list_households(problem: Problem) -> list[Household]:
    return [
        Household(
            tuple(case.number for case in group),
            sum_needs(group),
            {
                affiliate.name: sum(case.scores.get(affiliate.name, 0.0) for case in group)
                for affiliate in problem.affiliates
                if is_eligible(group, affiliate, problem.rules)
            },
        )
        for group in anchor_cases(problem).free_groups
    ]
