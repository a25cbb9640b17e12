"""The year under test: its free families, the places open to them, and what is known of both."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from placement.engine.anchors import anchor_cases
from placement.engine.limits import sum_needs
from placement.engine.problem import CASES, PEOPLE, Affiliate, Case, Limit, Placement, Problem
from placement.engine.wording import count_units
from scoring.learning.features import Floats
from scoring.learning.people import Person


class CannotTest(Exception):
    """The message says what the year lacks."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Evidence:
    """What a model trained on earlier years adds to its scores."""

    model: Mapping[str, Any]  # Its description, for the result.
    resampled: Floats  # Scores by resample, case and affiliate, in the order of the problem.
    # The gain over the actual placement, from the year's outcomes; None if too few are known.
    estimate_gain: Callable[[Placement], Mapping[str, Any] | None]
    past_cases: Sequence[Case]  # The latest earlier ones, scored, for looking ahead.


@dataclass(frozen=True, kw_only=True, eq=False)
class Year:
    problem: Problem  # Cases are in order of arrival.
    actual: Placement | None
    sexes: Mapping[str, Sequence[str]] = field(default_factory=dict)  # As the member scores.
    evidence: Evidence | None = None
    notes: tuple[str, ...] = ()  # They name no family.

    @property
    def capacities(self) -> dict[str, int | None]:
        return {a.name: a.limits.get(PEOPLE, Limit()).capacity for a in self.problem.affiliates}


def select_year(problem: Problem, placed_at: Mapping[str, str]) -> Year:
    """Keep the families that the agency was free to place, and the places that these could have.

    If `placed_at` has most of them, an affiliate's capacity is the people it received, as in the
    paper. Otherwise it is what the others leave of the problem's.
    """
    held = {number: anchor.affiliate for number, anchor in anchor_cases(problem).anchors.items()}
    cases = [case for case in problem.cases if case.number not in held]
    notes = _note_left_out(len(held), "tied to relatives or to another family")
    if 2 * sum(case.number in placed_at for case in cases) > len(cases):
        comparable = [case for case in cases if placed_at.get(case.number) in case.scores]
        lack = "with no placement on record, or no score where they were placed"
        notes += _note_left_out(len(cases) - len(comparable), lack)
        cases, actual = comparable, {case.number: placed_at[case.number] for case in comparable}
        received: Counter[str] = Counter()
        for case in cases:
            received[actual[case.number]] += case.size
        limits = {a.name: {PEOPLE: Limit(capacity=received[a.name])} for a in problem.affiliates}
    else:
        actual = None
        limits = {
            a.name: _leave_room(a, [c for c in problem.cases if held.get(c.number) == a.name])
            for a in problem.affiliates
        }
    if not any(score for case in cases for score in case.scores.values()):
        raise CannotTest("No free family has a score above zero, so there is nothing to compare.")
    affiliates = tuple(
        replace(a, limits=limits[a.name], min_average_size=None) for a in problem.affiliates
    )
    return Year(
        problem=Problem(cases=tuple(cases), affiliates=affiliates), actual=actual, notes=notes
    )


def list_sexes(people: Sequence[Person]) -> dict[str, list[str]]:
    sexes: dict[str, list[str]] = {}
    for person in people:
        sexes.setdefault(person.family, []).append(str(person.values.get("sex") or ""))
    return sexes


def change_capacities(problem: Problem, capacities: Mapping[str, int]) -> Problem:
    affiliates = tuple(
        replace(a, limits={**a.limits, PEOPLE: Limit(capacity=capacities[a.name])})
        if a.name in capacities
        else a
        for a in problem.affiliates
    )
    return replace(problem, affiliates=affiliates)


def _leave_room(affiliate: Affiliate, held: Sequence[Case]) -> dict[str, Limit]:
    """Yearly capacities only: the scenarios set the minimums, and there is no one round."""
    taken = sum_needs(held)
    return {
        service: Limit(capacity=max(0, limit.capacity - taken.get(service, 0)))
        for service, limit in affiliate.limits.items()
        if limit.capacity is not None
    }


def _note_left_out(count: int, why: str) -> tuple[str, ...]:
    return (f"Left out: {count_units(count, CASES)} {why}.",) if count else ()
