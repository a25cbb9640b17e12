"""Why a case is unplaced, as a phrase that can follow "Not placed:"."""

from collections.abc import Sequence

from placement.engine.anchors import Anchor, Anchoring
from placement.engine.eligibility import Barriers
from placement.engine.ledger import Ledger, Needs
from placement.engine.limits import sum_needs
from placement.engine.problem import CASES, PEOPLE, Case, Placement, Problem
from placement.engine.scores import lacks_score
from placement.engine.solution import Rule
from placement.engine.supports import describe_support, name_unmet_supports
from placement.engine.wording import join_names, name_cases, name_service, spell_number

_HELD = {
    Rule.LOCK: "it is locked at",
    Rule.TIE: "it is tied to",
    Rule.LINK: "it belongs with a cross-referenced case at",
}


def explain_unplaced(
    problem: Problem, placement: Placement, anchoring: Anchoring, ledger: Ledger
) -> dict[str, str]:
    reasons = {
        number: _explain_anchored(anchor, ledger)
        for number, anchor in anchoring.anchors.items()
        if placement.get(number) is None
    }
    barriers, known = Barriers(problem), dict[object, str | None]()
    for group in anchoring.free_groups:
        waiting = [case.number for case in group if placement.get(case.number) is None]
        if not waiting:
            continue
        if placed := [case.number for case in group if case.number not in waiting]:
            reason = f"it belongs with {name_cases(placed)} and has not been placed there yet"
            reasons |= dict.fromkeys(waiting, reason)
            continue
        barred, needs = frozenset(barriers.find_barred(group)), sum_needs(group)
        if (kind := (barred, *needs.items())) not in known:
            known[kind] = _explain_room(
                [n for n in ledger.bounds if n not in barred], needs, ledger
            )
        reason = known[kind] or _explain_ineligible(problem, group)
        for number in waiting:
            others = [other for other in waiting if other != number]
            prefix = f"it goes together with {name_cases(others)}, and " if others else ""
            reasons[number] = prefix + reason
    return {case.number: reasons[case.number] for case in problem.cases if case.number in reasons}


def _explain_anchored(anchor: Anchor, ledger: Ledger) -> str:
    held = f"{_HELD[anchor.rule]} {anchor.affiliate}"
    if anchor.affiliate in ledger.bounds:
        return f"{held} and has not been placed there yet"
    return f"{held}, which is not taking families in this round"


def _explain_room(eligible: Sequence[str], needs: Needs, ledger: Ledger) -> str | None:
    if not eligible:
        return None
    if any(ledger.fits(name, needs) for name in eligible):
        return "it could be placed and has not been yet"
    them = "it" if needs[CASES] == 1 else "them"
    if len(eligible) == 1:
        subject, are, have = f"the one affiliate that can serve {them}, {eligible[0]},", "is", "has"
    else:
        subject = f"the {spell_number(len(eligible))} affiliates that can serve {them}"
        are, have = "are", "have"
    if not any(ledger.bounds[name].has_capacity for name in eligible):
        return f"{subject} {have} no approved capacity for the year"
    overflows = [ledger.find_overflow(name, needs) for name in eligible]
    if not all(overflows):
        full = f"{are} full or " if any(overflows) else ""
        return f"{subject} {full}would fall under the minimum average family size"
    if all(CASES in over or over.get(PEOPLE, 0) >= needs[PEOPLE] for over in overflows):
        return f"{subject} {are} full"
    if all(PEOPLE in over or CASES in over for over in overflows):
        return f"{subject} {are} too full to take {needs[PEOPLE]} more people"
    services = dict.fromkeys(name_service(service) for over in overflows for service in over)
    return f"{subject} {have} too few places left for {join_names(services, last='or')}"


def _explain_ineligible(problem: Problem, group: Sequence[Case]) -> str:
    if not problem.affiliates:
        return "no affiliate is taking families in this round"
    them = "it" if len(group) == 1 else "them"
    allowed = [a for a in problem.affiliates if all(a.name not in c.ruled_out for c in group)]
    if not allowed:
        return f"every affiliate is ruled out for {them}"
    left = [a for a in allowed if not any(lacks_score(case, a.name) for case in group)]
    not_ruled_out = " that is not ruled out" if len(allowed) < len(problem.affiliates) else ""
    if not left:
        return f"no affiliate{not_ruled_out} has a score for {them}"

    lacking: dict[str, set[str]] = {}
    for affiliate in problem.affiliates:
        for case in group:
            for support in name_unmet_supports(case, affiliate, problem.rules):
                lacking.setdefault(describe_support(case, support)[0], set()).add(affiliate.name)
    for wanted, names in lacking.items():
        if len(names) == len(problem.affiliates):
            return f"no affiliate {wanted}"
    which = not_ruled_out or (f" with a score for {them}" if len(left) < len(allowed) else "")
    if not_ruled_out and len(left) < len(allowed):
        which = f" that has a score and is not ruled out for {them}"
    left_names = {affiliate.name for affiliate in left}
    wants = [wanted for wanted, names in lacking.items() if names >= left_names][:1]
    wants = wants or [wanted for wanted, names in lacking.items() if names & left_names]
    return f"no affiliate{which} {'both ' if len(wants) == 2 else ''}{join_names(wants, most=9)}"
