"""The recommendation for a round, against what staff decided."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from accounts.audit import Event
from accounts.models import AuditEvent
from placement.models import Affiliate, Assignment, Case, Round
from placement.queries.masking import Mask
from placement.queries.replay import list_board_events
from placement.queries.review_notes import read_reason
from placement.queries.round_state import RoundState


@dataclass(frozen=True, kw_only=True)
class Choice:
    """Where a family is, or would have been. No affiliate is the tray."""

    affiliate: str | None
    score: float | None

    @property
    def is_unscored(self) -> bool:
        return self.affiliate is not None and self.score is None


@dataclass(frozen=True, kw_only=True)
class Departure:
    """A family that is not where the optimizer put it."""

    case: Case
    recommended: Choice | None  # None if the optimizer was never free to place it.
    decided: Choice
    event: AuditEvent | None  # The change that put it there.
    reason: str | None  # None when masked.
    reason_erased: bool

    @property
    def change(self) -> float | None:
        """None where there is nothing to compare: a missing score is not a zero."""
        if self.recommended is None or self.recommended.is_unscored or self.decided.is_unscored:
            return None
        return (self.decided.score or 0) - (self.recommended.score or 0)


@dataclass(frozen=True, kw_only=True)
class Summary:
    departures: list[Departure]
    followed: int  # Families that are where the optimizer put them.
    decided: float  # Expected to find work, on the board.
    runs: list[AuditEvent]  # The optimizations that gave a placement and were not undone.
    has_scores: bool

    @property
    def change(self) -> float:
        return math.fsum(departure.change or 0 for departure in self.departures)

    @property
    def recommended(self) -> float:
        return self.decided - self.change

    @property
    def differs_from_last_run(self) -> bool:
        """To the two decimals that are shown."""
        last = self.runs[-1].after["optimization"]["expected_employed"] if self.runs else None
        return last is not None and round(last, 2) != round(self.recommended, 2)

    @property
    def not_compared(self) -> int:
        return sum(departure.change is None for departure in self.departures)


def load_board_events(round_: Round) -> dict[int, AuditEvent]:
    """By number, with their reasons."""
    return {e.number: e for e in list_board_events(round_).prefetch_related("details")}


def summarize_round(state: RoundState, mask: Mask) -> Summary:
    events = load_board_events(state.round)
    undone = {event.after.get("undoes") for event in events.values()}
    runs = [
        event
        for event in events.values()
        if event.kind == Event.ROUND_OPTIMIZED
        and "expected_employed" in event.after["optimization"]
        and event.number not in undone
    ]
    considered = _find_considered(events, {run.number for run in runs})
    names = dict(Affiliate.objects.values_list("pk", "name"))
    departures, followed = [], 0
    for case in state.problem.cases:
        assignment = state.assignments[case.number]
        has_advice = bool(assignment.recommended_id) or assignment.case_id in considered
        if assignment.affiliate_id == assignment.recommended_id:
            followed += has_advice
            continue
        recommended, decided = (
            Choice(affiliate=names.get(pk or 0), score=case.scores.get(names.get(pk or 0, "")))
            for pk in (assignment.recommended_id, assignment.affiliate_id)
        )
        event = find_move(assignment, events)
        reason = read_reason(event) if event else ""
        departures.append(
            Departure(
                case=assignment.case,
                recommended=recommended if has_advice else None,
                decided=decided,
                event=event,
                reason=mask.personal(reason),
                reason_erased=bool(event and "reason" in event.seals and not reason),
            )
        )
    return Summary(
        departures=departures,
        followed=followed,
        decided=state.review.expected_employed,
        runs=runs,
        has_scores=any(case.scores for case in state.problem.cases),
    )


def _find_considered(events: Mapping[int, AuditEvent], runs: set[int]) -> set[int]:
    """The cases that an optimization left unplaced, which is a recommendation too."""
    in_tray: set[int] = set()
    considered: set[int] = set()
    for number, event in events.items():
        for case_id, fields in event.after["board"].items():
            waits = fields is not None and fields["affiliate_id"] is None
            (in_tray.add if waits else in_tray.discard)(int(case_id))
        if number in runs:
            considered |= in_tray
    return considered


def find_move(assignment: Assignment, events: Mapping[int, AuditEvent]) -> AuditEvent | None:
    """Follows versions back past locks. An undo restores the version, so undone moves drop out."""
    key, event = str(assignment.case_id), events.get(assignment.version)
    while event and (was := event.before.get("board", {}).get(key)):
        if was["affiliate_id"] != assignment.affiliate_id:
            return event
        event = events.get(was["version"])
    return None
