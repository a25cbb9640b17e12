"""Where the optimizer may send cases that nothing holds, room aside."""

from collections.abc import Sequence
from dataclasses import replace

from placement.engine.problem import COMPATIBILITY, Affiliate, Case, Problem, Rules
from placement.engine.scores import lacks_score
from placement.engine.supports import list_needs, name_unmet_supports


def is_eligible(group: Sequence[Case], affiliate: Affiliate, rules: Rules) -> bool:
    for case in group:
        if (
            affiliate.name in case.ruled_out
            or lacks_score(case, affiliate.name)
            or name_unmet_supports(case, affiliate, rules)
        ):
            return False
    return True


class Barriers:
    """The same for all affiliates at once. Supports are checked once for each kind of family."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._names = frozenset(affiliate.name for affiliate in problem.affiliates)
        self._unsupported: dict[object, frozenset[str]] = {}

    def find_barred(self, group: Sequence[Case]) -> set[str]:
        """The affiliates that may not take these cases."""
        barred: set[str] = set()
        for case in group:
            barred.update(self._find_unsupported(case), case.ruled_out)
            if case.scores:
                barred.update(self._names.difference(case.scores))
            if COMPATIBILITY not in self._problem.rules.ignored_supports:
                barred.update(name for name, able in case.compatibility.items() if not able)
        return barred & self._names

    def _find_unsupported(self, case: Case) -> frozenset[str]:
        kind = (case.languages, case.nationality, *list_needs(case))
        if kind not in self._unsupported:
            typical = replace(case, compatibility={})
            self._unsupported[kind] = frozenset(
                affiliate.name
                for affiliate in self._problem.affiliates
                if name_unmet_supports(typical, affiliate, self._problem.rules)
            )
        return self._unsupported[kind]
