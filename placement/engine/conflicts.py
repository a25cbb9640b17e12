"""Why no placement meets every rule, and the least that would have to give."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from placement.engine.filling import fill
from placement.engine.ledger import Ledger
from placement.engine.model import Model
from placement.engine.problem import PEOPLE, Problem
from placement.engine.restrictions import cap_average_size, change_rules, list_restrictions
from placement.engine.solution import Conflict
from placement.engine.solvers.program import Request
from placement.engine.solvers.runner import Runner
from placement.engine.units import Units
from placement.engine.wording import count_units, format_decimal, join_names

# Trials near the edge of feasibility can be very hard, and no single one is worth much.
_NODES_PER_TRIAL = 100
_SHARE_PER_TRIAL = 0.2
_HIGHEST_FILL = 200


@dataclass(frozen=True, order=True)
class _Easing:
    size: float  # As a share of what it changes.
    advice: str


def explain_conflict(problem: Problem, runner: Runner) -> Conflict:
    """Every easing is backed by a placement that was found with it."""
    lowered, short_names = _lower_minimums(problem, runner)
    easings = [*lowered, *_ease_settings(problem, runner)]
    rules = [_describe_minimums(problem, short_names)]
    # Lift for good each restriction that the conflict survives; the rest make it up.
    reduced = problem
    for restriction in list_restrictions(problem):
        if _try(lifted := restriction.lift(reduced), runner) is False:
            reduced = lifted
        else:
            rules.append(restriction.description)
        if restriction.advice and _try(restriction.lift(problem), runner):
            easings.append(_Easing(1, restriction.advice))
    if len(rules) == 1:
        rules.append(_describe_supply(problem))
    return Conflict(rules=tuple(rules), easings=tuple(easing.advice for easing in sorted(easings)))


def _try(problem: Problem, runner: Runner) -> bool | None:
    """Whether the problem has a placement, or None if that stayed open."""
    if not runner.clock.remaining:
        return None
    program = Model(Units(problem)).program
    answer = runner.run(
        Request(
            program=program,
            weights=np.zeros(len(program.upper)),
            nodes=_NODES_PER_TRIAL,
            seconds=runner.clock.remaining * _SHARE_PER_TRIAL,
        )
    )
    if answer.values is not None:
        return True
    return False if answer.finished else None


def _lower_minimums(problem: Problem, runner: Runner) -> tuple[list[_Easing], list[str]]:
    """Lower minimums by as little as possible in all. This always ends the conflict."""
    units = Units(problem)
    model = Model(units, soft_minimums=True)
    start = model.encode(fill(units, [None] * len(units.free)))
    request = Request(
        program=model.program,
        weights=model.weigh_shortfall(),
        start=start,
        nodes=_NODES_PER_TRIAL,
        seconds=runner.clock.remaining * _SHARE_PER_TRIAL,
    )
    values = runner.run(request).values
    ledger = Ledger(problem, units.place(model.decode(start if values is None else values)))
    shortfalls = [
        (name, service, short)
        for name, bounds in ledger.bounds.items()
        for service, short in ledger.find_shortfall(name, bounds.minimums).items()
    ]
    changes = [f"at {name} by {count_units(short, service)}" for name, service, short in shortfalls]
    asked = sum(sum(bounds.minimums.values()) for bounds in ledger.bounds.values())
    easing = _Easing(
        sum(short for _, _, short in shortfalls) / asked,
        f"Lower the minimum {join_names(changes, most=len(changes))}.",
    )
    return [easing], list(dict.fromkeys(name for name, _, _ in shortfalls))


def _ease_settings(problem: Problem, runner: Runner) -> Iterator[_Easing]:
    rules = problem.rules

    def find_first(values: range, ease: Callable[[int], Problem]) -> int | None:
        """The first value that was seen to work, given that later ones ease more."""
        if not values or not _try(ease(values[-1]), runner):
            return None
        low, high = 0, len(values) - 1
        while low < high:
            # Small easings are the likely ones, so the steps start short.
            middle = min(2 * low + 1, (low + high) // 2)
            low, high = (low, middle) if _try(ease(values[middle]), runner) else (middle + 1, high)
        return values[high]

    if rules.whole_year:
        size = max(bounds.average_size for bounds in Ledger(problem, {}).bounds.values())
        tenths = range(math.ceil(size * 10) - 1, 9, -1)
        if found := find_first(tenths, lambda n: cap_average_size(problem, Fraction(n, 10))):
            change = f"from {format_decimal(size)} to {format_decimal(Fraction(found, 10))}"
            if any(affiliate.min_average_size is not None for affiliate in problem.affiliates):
                change = f"to {format_decimal(Fraction(found, 10))} wherever it is higher"
            advice = f"Lower the minimum average family size {change}."
            yield _Easing(float(1 - found / size / 10), advice)

        percents = range(math.ceil(rules.min_fill) - 1, -1, -1)
        found = find_first(percents, lambda n: change_rules(problem, min_fill=Fraction(n)))
        if found is not None:
            advice = f"Lower the minimum fill from {format_decimal(rules.min_fill)}% to {found}%."
            yield _Easing(float(1 - found / rules.min_fill), advice)

    percents = range(math.floor(rules.max_fill) + 1, _HIGHEST_FILL + 1)
    if found := find_first(percents, lambda n: change_rules(problem, max_fill=Fraction(n))):
        advice = f"Raise the maximum fill from {format_decimal(rules.max_fill)}% to {found}%."
        yield _Easing(float(1 - rules.max_fill / found), advice)


def _describe_minimums(problem: Problem, short_names: list[str]) -> str:
    rules = problem.rules
    without_fill = replace(problem, rules=replace(rules, min_fill=Fraction(0)))
    bounds, own_bounds = Ledger(problem, {}).bounds, Ledger(without_fill, {}).bounds
    parts = []
    if bounds != own_bounds and rules.whole_year:
        parts.append(f"minimum fill of {format_decimal(rules.min_fill)}%")
    if names := [name for name, own in own_bounds.items() if own.minimums]:
        names.sort(key=lambda name: name not in short_names)
        parts.append(f"{'minimum' if len(names) == 1 else 'minimums'} set for {join_names(names)}")
    return f"The {' and the '.join(parts)}"


def _describe_supply(problem: Problem) -> str:
    asked = sum(bounds.minimums.get(PEOPLE, 0) for bounds in Ledger(problem, {}).bounds.values())
    people = sum(case.size for case in problem.cases)
    if asked > people:
        return f"The round has {count_units(people, PEOPLE)}, and the minimums add up to {asked}"
    return "The round's families, each placed whole, cannot be shared out to meet every minimum"
