"""The rules that can stand in the way of a minimum, each with the way to lift it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from placement.engine.limits import compute_bounds
from placement.engine.problem import Problem
from placement.engine.scores import lacks_score
from placement.engine.supports import name_unmet_supports
from placement.engine.wording import format_decimal, name_cases


@dataclass(frozen=True)
class Restriction:
    description: str
    lift: Callable[[Problem], Problem]
    advice: str = ""  # Given where staff could lift it as a whole.


def list_restrictions(problem: Problem) -> Iterator[Restriction]:
    """Those in force, the settings of the round last, so that a conflict is laid on these."""
    cases, affiliates, rules = problem.cases, problem.affiliates, problem.rules
    if any(lacks_score(case, affiliate.name) for case in cases for affiliate in affiliates):
        yield Restriction("Families go only where they have a score", _give_scores)
    if numbers := [case.number for case in cases if case.ruled_out]:
        description = f"The affiliates ruled out for {name_cases(numbers)}"
        yield Restriction(description, partial(_change_cases, ruled_out=frozenset()))
    if numbers := [case.number for case in cases if case.links or case.placed_links]:
        description = f"The cross-references of {name_cases(numbers)}"
        yield Restriction(description, partial(_change_cases, links=frozenset(), placed_links={}))
    if numbers := [case.number for case in cases if case.tie]:
        yield Restriction(f"The ties of {name_cases(numbers)}", partial(_change_cases, tie=None))
    if numbers := [case.number for case in cases if case.lock]:
        advice = f"Unlock {name_cases(numbers) if len(numbers) <= 5 else 'all locked families'}."
        lift = partial(_change_cases, lock=None)
        yield Restriction(f"The locks on {name_cases(numbers)}", lift, advice)
    unmet = (s for case in cases for a in affiliates for s in name_unmet_supports(case, a, rules))
    for support in sorted(set(unmet)):
        advice = f"Switch off the support “{support}” for this round."
        yield Restriction(f"The support “{support}”", partial(_ignore, support=support), advice)

    bounds = compute_bounds(problem).values()
    if any(own.room for own in bounds):
        description = f"The affiliates' capacities, at {format_decimal(rules.max_fill)}% fill"
        yield Restriction(description, _lift_upper_limits)
    sizes = sorted({own.average_size for own in bounds if own.average_size > 1})
    if rules.whole_year and sizes:
        span = " to ".join(dict.fromkeys(map(format_decimal, (sizes[0], sizes[-1]))))
        lift = partial(cap_average_size, most=Fraction(0))
        yield Restriction(f"The minimum average family size of {span}", lift)


def change_rules(problem: Problem, **changes: Any) -> Problem:
    return replace(problem, rules=replace(problem.rules, **changes))


def cap_average_size(problem: Problem, most: Fraction) -> Problem:
    affiliates = tuple(
        a
        if a.min_average_size is None
        else replace(a, min_average_size=min(a.min_average_size, most))
        for a in problem.affiliates
    )
    size = min(problem.rules.min_average_size, most)
    return change_rules(replace(problem, affiliates=affiliates), min_average_size=size)


def _change_cases(problem: Problem, **changes: Any) -> Problem:
    return replace(problem, cases=tuple(replace(case, **changes) for case in problem.cases))


def _ignore(problem: Problem, support: str) -> Problem:
    return change_rules(problem, ignored_supports=problem.rules.ignored_supports | {support})


def _give_scores(problem: Problem) -> Problem:
    """An affiliate without any score stays so, or it would gain a minimum."""
    return _change_cases(problem, scores={n: 0.0 for case in problem.cases for n in case.scores})


def _lift_upper_limits(problem: Problem) -> Problem:
    plenty = sum(case.size + sum(case.service_needs.values()) for case in problem.cases)
    affiliates = tuple(
        replace(a, limits={s: replace(limit, adjusted=plenty) for s, limit in a.limits.items()})
        for a in problem.affiliates
    )
    return replace(problem, affiliates=affiliates)
