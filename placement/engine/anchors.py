"""Settle locks, ties and cross-references before anything is optimized.

In a conflict the order is: ruled out, lock, tie, cross-reference.
"""

from dataclasses import dataclass

from placement.engine.links import linked_groups
from placement.engine.problem import Case, Problem
from placement.engine.solution import Rule


@dataclass(frozen=True)
class Anchor:
    """Where a case has to go. The affiliate may be missing from this round."""

    affiliate: str
    rule: Rule


@dataclass(frozen=True)
class Anchoring:
    anchors: dict[str, Anchor]  # By case number.
    free_groups: list[tuple[Case, ...]]  # Each goes to one affiliate or stays unplaced.
    groups: list[tuple[Case, ...]]  # All cases, as cross-referenced.


def anchor_cases(problem: Problem) -> Anchoring:
    cases = {case.number: case for case in problem.cases}
    groups = [tuple(cases[number] for number in group) for group in linked_groups(problem)]
    anchors, free_groups = {}, []
    for group in groups:
        own = {case.number: anchor for case in group if (anchor := _find_own_anchor(case))}
        pulls = [anchor.affiliate for anchor in own.values() if anchor.rule is Rule.LOCK]
        pulls += [anchor.affiliate for anchor in own.values() if anchor.rule is Rule.TIE]
        pulls += [name for case in group for _, name in sorted(case.placed_links.items())]
        free = []
        for case in group:
            if case.number in own:
                anchors[case.number] = own[case.number]
            elif followed := [name for name in pulls if name not in case.ruled_out]:
                anchors[case.number] = Anchor(followed[0], Rule.LINK)
            else:
                free.append(case)
        if free:
            free_groups.append(tuple(free))
    return Anchoring(anchors, free_groups, groups)


def _find_own_anchor(case: Case) -> Anchor | None:
    for name, rule in ((case.lock, Rule.LOCK), (case.tie, Rule.TIE)):
        if name is not None and name not in case.ruled_out:
            return Anchor(name, rule)
    return None
