"""Who overruled a rule to put a family where it stands, and why."""

from collections.abc import Iterable
from dataclasses import dataclass

from accounts.models import AuditEvent
from placement.engine.solution import Rule
from placement.queries.masking import Mask
from placement.queries.review_notes import read_reason
from placement.queries.round_state import RoundState
from placement.queries.summary import find_move, load_board_events


@dataclass(frozen=True, kw_only=True)
class Overruling:
    case: str
    affiliate: str | None
    event: AuditEvent
    reason: str | None  # None when masked, and empty once erased.


def list_overrulings(state: RoundState, mask: Mask) -> list[Overruling]:
    events = load_board_events(state.round)
    return [
        Overruling(case=number, affiliate=at, event=event, reason=mask.personal(read_reason(event)))
        for number, at in state.placement.items()
        if (event := find_move(state.assignments[number], events)) and "overruled" in event.after
    ]


def select_overrulings(
    overrulings: Iterable[Overruling], rule: Rule, affiliate: str | None, case: str | None = None
) -> list[Overruling]:
    """Those of this rule, for the case or else the affiliate. Linked families share one."""
    by_event = {
        each.event.number: each
        for each in overrulings
        if rule.value in each.event.after["overruled"]
        and (each.case == case if case else each.affiliate == affiliate)
    }
    return list(by_event.values())
