"""The last word on an optimized placement. It knows the rules, and nothing of the solver."""

from collections.abc import Iterator

from placement.engine.anchors import Anchoring, anchor_cases
from placement.engine.eligibility import is_eligible
from placement.engine.findings import check_limits, check_pair
from placement.engine.ledger import Ledger
from placement.engine.limits import sum_needs
from placement.engine.problem import Affiliate, Placement, Problem
from placement.engine.solution import Rule
from placement.engine.wording import name_cases


def list_faults(problem: Problem, placement: Placement) -> list[str]:
    """Every broken rule, apart from the breaches that locks and ties force."""
    if set(placement) != {case.number for case in problem.cases}:
        return ["The placement does not list exactly the cases of the round."]
    names = {affiliate.name for affiliate in problem.affiliates}
    if unknown := sorted({name for name in placement.values() if name is not None} - names):
        return [f"{name} is not taking families in this round." for name in unknown]
    anchoring, ledger = anchor_cases(problem), Ledger(problem, placement)
    held = {n: a.affiliate if a.affiliate in names else None for n, a in anchoring.anchors.items()}
    return [
        *(
            f"Case {number} is not where its {anchor.rule} holds it."
            for number, anchor in anchoring.anchors.items()
            if placement[number] != held[number]
        ),
        *_check_free_cases(problem, placement, anchoring, ledger),
        *_check_affiliates(ledger, Ledger(problem, held)),
    ]


def _check_free_cases(
    problem: Problem, placement: Placement, anchoring: Anchoring, ledger: Ledger
) -> Iterator[str]:
    affiliates = {affiliate.name: affiliate for affiliate in problem.affiliates}
    with_room: dict[object, list[Affiliate]] = {}
    for group in anchoring.free_groups:
        name, *others = {placement[case.number] for case in group}
        cases = name_cases(case.number for case in group)
        if others:
            yield f"The cross-referenced {cases} are apart."
        elif name is not None:
            for case in group:
                for finding in check_pair(case, affiliates[name], problem.rules):
                    # No support is named: the message may reach someone who may not see it.
                    yield f"Case {case.number} breaks the rule “{finding.rule}” at {name}."
        else:
            needs = sum_needs(group)
            if (kind := tuple(needs.items())) not in with_room:
                with_room[kind] = [a for a in problem.affiliates if ledger.fits(a.name, needs)]
            for affiliate in with_room[kind]:
                if is_eligible(group, affiliate, problem.rules):
                    yield f"{affiliate.name} could still take the unplaced {cases}."
                    break


def _check_affiliates(ledger: Ledger, held_only: Ledger) -> Iterator[str]:
    for name in ledger.bounds:
        forced: dict[tuple[Rule, str], int] = {
            (finding.rule, finding.subject): finding.amount
            for finding in check_limits(held_only, name)
            if finding.rule is not Rule.MINIMUM
        }
        for finding in check_limits(ledger, name):
            if finding.amount > forced.get((finding.rule, finding.subject), 0):
                yield finding.message
