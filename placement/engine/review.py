"""Hold any placement against the rules. Nothing here loads a solver."""

import math
from collections.abc import Iterator

from placement.engine.alternatives import list_alternatives
from placement.engine.anchors import Anchoring, anchor_cases
from placement.engine.findings import (
    check_holds,
    check_limits,
    check_links,
    check_pair,
    check_targets,
)
from placement.engine.ledger import Ledger
from placement.engine.limits import year_remainder
from placement.engine.problem import CASES, PEOPLE, Affiliate, Limit, Placement, Problem, Rules
from placement.engine.reasons import explain_unplaced
from placement.engine.solution import Finding, Load, Review, Rule
from placement.engine.unknowns import list_warnings

__all__ = ["list_alternatives", "review"]


def review(problem: Problem, placement: Placement) -> Review:
    """A case that the placement does not list is unplaced."""
    anchoring, ledger = anchor_cases(problem), Ledger(problem, placement)
    scores: dict[str, list[float]] = {name: [] for name in ledger.bounds}
    people_placed = unscored = 0
    for case in problem.cases:
        if (name := placement.get(case.number)) is None:
            continue
        people_placed += case.size
        if name in case.scores:
            scores.setdefault(name, []).append(case.scores[name])
        else:
            unscored += 1
    return Review(
        findings=(
            *_check_cases(problem, placement, anchoring),
            *(finding for name in ledger.bounds for finding in check_limits(ledger, name)),
        ),
        behind=tuple(finding for name in ledger.bounds for finding in check_targets(ledger, name)),
        reasons=explain_unplaced(problem, placement, anchoring, ledger),
        warnings=list_warnings(problem),
        loads={a.name: _list_loads(a, problem.rules, ledger) for a in problem.affiliates},
        expected_by_affiliate={name: math.fsum(values) for name, values in scores.items()},
        expected_employed=math.fsum(value for values in scores.values() for value in values),
        people_placed=people_placed,
        people_unplaced=sum(case.size for case in problem.cases) - people_placed,
        cases_placed_unscored=unscored,
    )


def _check_cases(problem: Problem, placement: Placement, anchoring: Anchoring) -> Iterator[Finding]:
    affiliates = {affiliate.name: affiliate for affiliate in problem.affiliates}
    for group in anchoring.groups:
        for case in group:
            name = placement.get(case.number)
            if name in affiliates:
                yield from check_pair(case, affiliates[name], problem.rules)
            elif name is not None:
                message = f"{name} is not taking families in this round."
                yield Finding(rule=Rule.CAPACITY, message=message, case=case.number, affiliate=name)
            yield from check_holds(case, name)
            if len(group) > 1 or case.placed_links:
                yield from check_links(case, group, placement)


def _list_loads(affiliate: Affiliate, rules: Rules, ledger: Ledger) -> dict[str, Load]:
    limits = {PEOPLE: Limit(), CASES: Limit(), **affiliate.limits}
    return {
        service: Load(
            placed=ledger.taken[affiliate.name].get(service, 0),
            room=ledger.bounds[affiliate.name].room.get(service),
            year_remainder=year_remainder(service, limit, rules),
        )
        for service, limit in limits.items()
    }
