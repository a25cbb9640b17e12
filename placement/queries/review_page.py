"""What a person looks over before submitting or approving a round."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from placement.engine.problem import CASES, PEOPLE
from placement.engine.solution import Rule
from placement.models import Affiliate, Case
from placement.queries.board import count_held_elsewhere
from placement.queries.masking import Mask
from placement.queries.overfill import Overfill
from placement.queries.overrulings import Overruling, select_overrulings
from placement.queries.round_state import RoundState


@dataclass(frozen=True, kw_only=True)
class Intake:
    """What one affiliate receives in this round."""

    affiliate: Affiliate
    families: int
    people: int
    expected: float | None  # None when none of its families has a score there.
    year_remainder: int | None  # Of people, before this round.
    holds: Mapping[str, int]  # People on the boards of other open rounds, by round name.

    @property
    def is_contested(self) -> bool:
        held = sum(self.holds.values())
        left = self.year_remainder
        return bool(held) and left is not None and self.people + held > left


@dataclass(frozen=True)
class Remark:
    case: Case | None
    message: str
    overrulings: Sequence[Overruling] = ()


def list_intakes(state: RoundState) -> list[Intake]:
    holds = count_held_elsewhere(state.round)
    scored = Counter(
        name
        for case in state.problem.cases
        if (name := state.placement[case.number]) in case.scores
    )
    return [
        Intake(
            affiliate=state.affiliates[name],
            families=loads[CASES].placed,
            people=loads[PEOPLE].placed,
            expected=state.review.expected_by_affiliate[name] if scored[name] else None,
            year_remainder=loads[PEOPLE].year_remainder,
            holds=holds.get(state.affiliates[name].pk, {}),
        )
        for name, loads in state.review.loads.items()
        if loads[CASES].placed
    ]


def explain_overfill(
    overfill: Sequence[Overfill], overrulings: Sequence[Overruling]
) -> list[Remark]:
    return [
        Remark(
            None, each.message, select_overrulings(overrulings, Rule.CAPACITY, each.affiliate.name)
        )
        for each in overfill
    ]


def list_broken_rules(
    state: RoundState, mask: Mask, overrulings: Sequence[Overruling]
) -> list[Remark]:
    """All but overfill, which is shown apart."""
    return [
        Remark(
            state.assignments[f.case].case if f.case else None,
            mask.text(f.message),
            select_overrulings(overrulings, f.rule, f.affiliate, f.case),
        )
        for f in state.review.findings
        if f.case or f.rule is not Rule.CAPACITY
    ]


def list_unplaced(state: RoundState, mask: Mask) -> list[Remark]:
    return [
        Remark(state.assignments[number].case, mask.text(reason))
        for number, reason in state.review.reasons.items()
    ]
