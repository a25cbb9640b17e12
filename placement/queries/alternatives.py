"""Where else a family could go, together with those it is cross-referenced with."""

from dataclasses import replace

from placement.engine.findings import check_holds, check_links
from placement.engine.links import linked_groups
from placement.engine.review import list_alternatives
from placement.engine.solution import Alternative, Finding, Rule
from placement.queries.round_state import RoundState


def find_group(state: RoundState, number: str) -> tuple[str, ...]:
    """The cases that move when this one does, this one first."""
    group = next(group for group in linked_groups(state.problem) if number in group)
    return (number, *(other for other in group if other != number))


def rank_alternatives(state: RoundState, number: str) -> list[Alternative]:
    """Locks are left out: they keep a family in place, but say nothing against an affiliate."""
    group = find_group(state, number)
    cases = tuple(replace(c, lock=None) if c.number in group else c for c in state.problem.cases)
    alternatives = list_alternatives(replace(state.problem, cases=cases), state.placement, group)
    return [replace(a, obstacles=_name_others(a.obstacles, number)) for a in alternatives]


def find_obstacles(state: RoundState, number: str, target: str | None) -> tuple[Finding, ...]:
    """The rules that moving the family to this affiliate, or to the tray, would break."""
    if target is not None:
        return next(a.obstacles for a in rank_alternatives(state, number) if a.affiliate == target)
    numbers = find_group(state, number)
    group = [case for case in state.problem.cases if case.number in numbers]
    found = [f for case in group for f in (*check_holds(case, None), *check_links(case, group, {}))]
    return _name_others(tuple(f for f in found if f.rule is not Rule.LOCK), number)


def _name_others(findings: tuple[Finding, ...], number: str) -> tuple[Finding, ...]:
    # "This family" would mislead where the finding is about one that comes along.
    return tuple(
        f if f.case in (None, number) else replace(f, message=f"Case {f.case}: {f.message}")
        for f in findings
    )
