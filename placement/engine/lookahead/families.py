"""Cases as arrays: what each needs, and what it gains at each affiliate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from placement.engine.anchors import anchor_cases
from placement.engine.eligibility import is_eligible
from placement.engine.limits import sum_needs
from placement.engine.lookahead.volume import Floats
from placement.engine.problem import Case, Problem
from placement.engine.scores import compute_value


@dataclass(frozen=True, kw_only=True)
class Families:
    """Cross-referenced cases count as one family. The first service is always people."""

    needs: Floats  # Free family by service.
    values: Floats  # Free family by affiliate; minus infinity where it may not go.
    scored: np.typing.NDArray[np.bool_]  # By free family.
    tied: Floats  # Tied case by service.
    ties: np.typing.NDArray[np.intp]  # By tied case, the index of its affiliate.


def tabulate(problem: Problem, cases: Sequence[Case], services: Sequence[str]) -> Families:
    """Locks are left out, so that working on a board does not move the prices under it."""
    cases = [replace(case, lock=None) if case.lock else case for case in cases]
    anchoring = anchor_cases(replace(problem, cases=tuple(cases)))
    index = {affiliate.name: at for at, affiliate in enumerate(problem.affiliates)}
    ties = {n: index[a.affiliate] for n, a in anchoring.anchors.items() if a.affiliate in index}
    tied = [case for case in cases if case.number in ties]
    rules, free = problem.rules, anchoring.free_groups

    def list_needs(groups: Sequence[Sequence[Case]]) -> Floats:
        needs = [[each.get(service, 0) for service in services] for each in map(sum_needs, groups)]
        return np.array(needs, float).reshape(len(groups), len(services))

    values = [
        sum(compute_value(case, affiliate.name, rules.objective) for case in group)
        if is_eligible(group, affiliate, rules)
        else -np.inf
        for group in free
        for affiliate in problem.affiliates
    ]
    return Families(
        needs=list_needs(free),
        values=np.array(values, float).reshape(len(free), len(index)),
        scored=np.array([any(case.scores for case in group) for group in free], bool),
        tied=list_needs([[case] for case in tied]),
        ties=np.array([ties[case.number] for case in tied], np.intp),
    )


def score_new_affiliates(cases: Sequence[Case]) -> list[Case]:
    """Estimate a score for each case that came before an affiliate had any.

    Otherwise nobody to come would seem able to go there, and its places would be given away.
    """
    first: dict[str, int] = {}
    for at, case in enumerate(cases):
        first |= dict.fromkeys(case.scores.keys() - first.keys(), at)
    means = [fmean(case.scores.values()) if case.scores else 0 for case in cases]
    start, completed = min(first.values(), default=0), list(cases)
    for name in sorted(name for name, at in first.items() if at > start):
        known = [(c.scores[name], m) for c, m in zip(cases, means, strict=True) if name in c.scores]
        ratio = sum(score for score, _ in known) / (sum(mean for _, mean in known) or 1)
        for at, case in enumerate(completed[: first[name]]):
            if case.scores:
                completed[at] = replace(case, scores={**case.scores, name: ratio * means[at]})
    return completed
