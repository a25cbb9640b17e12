"""Where the optimizer may send cases that nothing holds, room aside."""

from collections.abc import Sequence

from placement.engine.problem import Affiliate, Case, Rules
from placement.engine.scores import lacks_score
from placement.engine.supports import name_unmet_supports


def is_eligible(group: Sequence[Case], affiliate: Affiliate, rules: Rules) -> bool:
    for case in group:
        if (
            affiliate.name in case.ruled_out
            or lacks_score(case, affiliate.name)
            or name_unmet_supports(case, affiliate, rules)
        ):
            return False
    return True
