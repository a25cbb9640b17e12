"""Scores, and what follows where one is missing."""

import math
from collections.abc import Callable, Mapping, Sequence
from statistics import fmean

from placement.engine.problem import Case, Objective, Prices, Problem

_COMBINE: dict[Objective, Callable[[Sequence[float]], float]] = {
    Objective.MAXIMUM: max,
    Objective.MEAN: fmean,
    Objective.MINIMUM: min,
    Objective.AT_LEAST_ONE: lambda chances: 1 - math.prod(1 - chance for chance in chances),
}


def compute_value(case: Case, affiliate: str, objective: Objective) -> float:
    """What the optimizer gains from this pair. Without member scores it is the case's score."""
    if objective in _COMBINE and (members := case.member_scores.get(affiliate)):
        return _COMBINE[objective](members)
    return case.scores.get(affiliate, 0.0)


def compute_charge(needs: Mapping[str, int], affiliate: str, prices: Prices | None) -> float:
    """The look-ahead price of these needs at this affiliate."""
    own = prices.get(affiliate, {}) if prices else {}
    return sum(price * needs.get(service, 0) for service, price in own.items())


def lacks_score(case: Case, affiliate: str) -> bool:
    """Whether the case has scores, but none here."""
    return bool(case.scores) and affiliate not in case.scores


def find_unscored_affiliates(problem: Problem) -> list[str]:
    """The affiliates with no scores, while others have them."""
    scored = [case.scores for case in problem.cases if case.scores]
    return [
        affiliate.name
        for affiliate in problem.affiliates
        if scored and not any(affiliate.name in scores for scores in scored)
    ]
