"""What each affiliate may and must take in one round, in exact arithmetic."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from placement.engine.problem import (
    ADULTS,
    CASES,
    CHILDREN,
    HEAD_COUNTS,
    PEOPLE,
    SENIORS,
    Affiliate,
    Case,
    Limit,
    Problem,
    Rules,
)
from placement.engine.scores import find_unscored_affiliates


def year_limit(service: str, limit: Limit, rules: Rules) -> int | None:
    """The year's upper limit. The maximum fill scales head counts only."""
    if limit.capacity is None or service not in HEAD_COUNTS:
        return limit.capacity
    return limit.capacity * rules.max_fill.numerator // (100 * rules.max_fill.denominator)


def year_minimum(service: str, limit: Limit, rules: Rules) -> int:
    """The year's lower limit. The minimum fill gives one for people only."""
    if limit.capacity is None or service != PEOPLE:
        return limit.minimum
    return max(limit.minimum, math.ceil(limit.capacity * rules.min_fill / 100))


def year_remainder(service: str, limit: Limit, rules: Rules) -> int | None:
    """What approved rounds have left of the year's upper limit."""
    upper = year_limit(service, limit, rules)
    return None if upper is None else max(0, upper - limit.used)


def round_room(service: str, limit: Limit, rules: Rules) -> int | None:
    """The most that this round may place."""
    if limit.adjusted is not None:
        return limit.adjusted
    uppers = (year_remainder(service, limit, rules), limit.round_maximum)
    return min((upper for upper in uppers if upper is not None), default=None)


def sum_needs(cases: Iterable[Case]) -> dict[str, int]:
    """What these cases take of each service. Every head count is present."""
    needs = dict.fromkeys(HEAD_COUNTS, 0)
    for case in cases:
        needs[PEOPLE] += case.size
        needs[CASES] += 1
        needs[CHILDREN] += case.children
        needs[ADULTS] += case.adults
        needs[SENIORS] += case.seniors
        for service, amount in case.service_needs.items():
            needs[service] = needs.get(service, 0) + amount
    return needs


@dataclass(frozen=True, kw_only=True)
class Bounds:
    """One affiliate's limits on this round's cases, by service."""

    room: Mapping[str, int]
    minimums: Mapping[str, int]  # Hard.
    targets: Mapping[str, int]  # What a weekly round would need to meet the year to date.
    average_size: Fraction
    past_people: int
    past_cases: int
    has_capacity: bool  # False where no place was ever approved for the year.

    def count_people_short(self, people: int, cases: int) -> int:
        """How many more people the year's cases would need to reach the average size."""
        size = self.average_size
        needed = -(-size.numerator * (self.past_cases + cases) // size.denominator)
        return max(0, needed - self.past_people - people)


def compute_bounds(problem: Problem) -> dict[str, Bounds]:
    unscored = find_unscored_affiliates(problem)
    return {
        affiliate.name: _compute_own_bounds(affiliate, problem.rules, affiliate.name in unscored)
        for affiliate in problem.affiliates
    }


def _compute_own_bounds(affiliate: Affiliate, rules: Rules, unscored: bool) -> Bounds:
    room, minimums, targets = {}, {}, {}
    for service, limit in affiliate.limits.items():
        if (upper := round_room(service, limit, rules)) is not None:
            room[service] = upper
        if unscored:
            continue
        minimum, yearly = limit.round_minimum, year_minimum(service, limit, rules)
        if rules.whole_year:
            minimum = max(minimum, yearly - limit.used)
        elif (target := math.floor(yearly * rules.year_elapsed) - limit.used) > 0:
            targets[service] = target
        if minimum > 0:
            minimums[service] = minimum
    # Past people without past cases, or the reverse, would give a false average.
    people, cases = (affiliate.limits.get(service, Limit()).used for service in (PEOPLE, CASES))
    own_size = affiliate.min_average_size
    return Bounds(
        room=room,
        minimums=minimums,
        targets=targets,
        average_size=rules.min_average_size if own_size is None else own_size,
        past_people=people if cases else 0,
        past_cases=cases if people else 0,
        has_capacity=affiliate.limits.get(PEOPLE) != Limit(capacity=0),
    )
