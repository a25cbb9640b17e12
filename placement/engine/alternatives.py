"""What would follow from moving some cases to each affiliate."""

import math
from collections.abc import Iterator, Sequence

from placement.engine.findings import check_average, check_holds, check_links, check_pair
from placement.engine.ledger import Ledger, Needs
from placement.engine.limits import sum_needs
from placement.engine.links import linked_groups
from placement.engine.problem import Placement, Problem
from placement.engine.scores import compute_charge, compute_value
from placement.engine.solution import Alternative, Finding, Rule
from placement.engine.wording import count_units


def list_alternatives(
    problem: Problem, placement: Placement, cases: Sequence[str]
) -> list[Alternative]:
    """One for each affiliate, the present one included: those that fit first, then the best."""
    by_number = {case.number: case for case in problem.cases}
    moving = [by_number[number] for number in dict.fromkeys(cases)]
    groups = {
        number: [by_number[member] for member in group]
        for group in linked_groups(problem)
        for number in group
        if number in cases
    }
    linked = {case.number: placement.get(case.number) for g in groups.values() for case in g}
    ledger = Ledger(problem, {**placement, **dict.fromkeys(cases)})
    needs = sum_needs(moving)
    before = math.fsum(case.scores.get(placement.get(case.number) or "", 0) for case in moving)

    alternatives = []
    for affiliate in problem.affiliates:
        name, obstacles = affiliate.name, list[Finding]()
        after = linked | dict.fromkeys(cases, name)
        for case in moving:
            obstacles += check_pair(case, affiliate, problem.rules)
            obstacles += check_holds(case, name)
            obstacles += check_links(case, groups[case.number], after)
        obstacles += _check_room(ledger, name, needs)
        scores = [case.scores[name] for case in moving if name in case.scores]
        adjusted = None
        if scores and problem.prices is not None:
            values = (compute_value(case, name, problem.rules.objective) for case in moving)
            adjusted = math.fsum(values) - compute_charge(needs, name, problem.prices)
        alternatives.append(
            Alternative(
                affiliate=name,
                score=math.fsum(scores) if scores else None,
                change=math.fsum(scores) - before,
                obstacles=tuple(obstacles),
                adjusted=adjusted,
            )
        )
    return sorted(alternatives, key=_rank)


def _rank(alternative: Alternative) -> tuple[bool, bool, float]:
    worth = alternative.change if alternative.adjusted is None else alternative.adjusted
    return bool(alternative.obstacles), alternative.score is None, -worth


def _check_room(ledger: Ledger, name: str, needs: Needs) -> Iterator[Finding]:
    for service, over in ledger.find_overflow(name, needs).items():
        message = f"{name} would be {count_units(over, service)} over its limit."
        yield Finding(
            rule=Rule.CAPACITY, message=message, affiliate=name, subject=service, amount=over
        )
    if ledger.spoils_average(name, needs):
        yield from check_average(ledger, name, needs)
