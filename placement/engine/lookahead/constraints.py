"""The year's limits and targets, as linear constraints on this round and the rest of the year."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from placement.engine.limits import (
    compute_bounds,
    round_room,
    year_minimum,
    year_remainder,
)
from placement.engine.problem import CASES, PEOPLE, Limit, Problem, Rules
from placement.engine.scores import find_unscored_affiliates


@dataclass(frozen=True, kw_only=True)
class Constraint:
    """now * (terms in this round) + later * (terms in the rest of the year) ≤ bound."""

    affiliate: int  # Its index in the problem.
    terms: Mapping[str, float]  # By service.
    bound: float
    now: float = 1
    later: float = 1
    is_target: bool = False  # May be missed, at a cost.
    is_pace: bool = False  # Is best met exactly, and costs more the further it is off.

    @property
    def is_charged(self) -> bool:
        """The engine keeps this round's own limits itself, so these need no price."""
        return bool(self.later)


def list_constraints(problem: Problem, rounds_left: int) -> Iterator[Constraint]:
    unscored, bounds = find_unscored_affiliates(problem), compute_bounds(problem)
    for at, affiliate in enumerate(problem.affiliates):
        for service, limit in affiliate.limits.items():
            yield from _list_maximums(at, service, limit, problem.rules, rounds_left)
            if affiliate.name not in unscored:
                yield from _list_minimums(at, service, limit, problem.rules, rounds_left)
        own = bounds[affiliate.name]
        if (size := float(own.average_size)) > 1:
            spare = own.past_people - size * own.past_cases
            terms = {CASES: size, PEOPLE: -1}
            yield Constraint(affiliate=at, terms=terms, bound=spare, is_target=True)


def list_paces(problem: Problem, share: float) -> Iterator[Constraint]:
    """Each affiliate should by now have the `share` of its people that the whole agency has."""
    for at, affiliate in enumerate(problem.affiliates):
        bound = -(1 - share) * affiliate.limits.get(PEOPLE, Limit()).used
        yield Constraint(
            affiliate=at, terms={PEOPLE: 1}, bound=bound, now=1 - share, later=-share, is_pace=True
        )


def _list_maximums(
    at: int, service: str, limit: Limit, rules: Rules, rounds_left: int
) -> Iterator[Constraint]:
    terms = {service: 1}
    left, room = year_remainder(service, limit, rules), round_room(service, limit, rules)
    if left is not None:
        yield Constraint(affiliate=at, terms=terms, bound=max(left, room or 0))
    if room is not None and (left is None or room < left):
        yield Constraint(affiliate=at, terms=terms, bound=room, later=0)
    if limit.round_maximum is not None:
        yield Constraint(affiliate=at, terms=terms, bound=limit.round_maximum * rounds_left, now=0)


def _list_minimums(
    at: int, service: str, limit: Limit, rules: Rules, rounds_left: int
) -> Iterator[Constraint]:
    for lacking, now, later in (
        (year_minimum(service, limit, rules) - limit.used, 1, 1),
        (limit.round_minimum, 1, 0),
        (limit.round_minimum * rounds_left, 0, 1),
    ):
        if lacking > 0:
            yield Constraint(
                affiliate=at,
                terms={service: -1},
                bound=-lacking,
                now=now,
                later=later,
                is_target=True,
            )
