"""What happens to a family after its round: arrival, transfer and cancellation.

These change where the family stands today, and leave its approved round as it was frozen.
`seen` is the `stamp_standing` of what the person saw; `accepted` answers a `BreaksRules`.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.dateformat import format as format_date

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.case_guards import (
    checking_rules,
    find_last_round,
    load_case,
    require_unsubmitted,
)
from placement.actions.positions import Stale, add_to_board, load_draft, take_off_board
from placement.actions.rounds import carry_over
from placement.fiscal import fiscal_year_of
from placement.models import Affiliate, Assignment, Case, Compatibility, Round, Score
from placement.models.cases import HOLDING_PLACES
from placement.queries.case_details import find_open_assignment, stamp_standing

Status = Case.Status


@action
def record_arrival(
    *, actor: User, case_id: int, seen: str, arrived_on: date, reason: str = "", accepted: str = ""
) -> Case:
    """Also corrects the date. The family's places count in the fiscal year of its arrival."""
    case = _load(actor, case_id, seen, HOLDING_PLACES, "Only a placed family can arrive.")
    if arrived_on > timezone.localdate():
        raise Refused("This date is in the future. Record the arrival once it has happened.")
    if case.allocated_on and arrived_on < case.allocated_on:
        allocated = format_date(case.allocated_on, "j F Y")
        raise Refused(f"This date is before the family was allocated, on {allocated}.")
    if arrived_on == case.arrived_on:
        return case
    kind, summary = Event.CASE_ARRIVED, f"recorded the arrival of case {case} at {case.affiliate}"
    if case.status == Status.ARRIVED:
        kind, summary = Event.ARRIVAL_CORRECTED, f"corrected the arrival date of case {case}"
    with _changing(actor, case, kind, summary, reason, accepted):
        case.status, case.arrived_on = Status.ARRIVED, arrived_on
        case.fiscal_year = fiscal_year_of(arrived_on)
    return case


@action
def undo_arrival(*, actor: User, case_id: int, seen: str, reason: str, accepted: str = "") -> Case:
    """For an arrival recorded on the wrong family. Its places go back to its round's year."""
    case = _load(actor, case_id, seen, [Status.ARRIVED], "This family has not arrived.")
    _require_reason(reason, "taking the arrival back")
    if case.members.filter(employed__isnull=False).exists():
        raise Refused("This family has 90-day outcomes. Set them to “Not known” first.")
    summary = f"took back the arrival of case {case}"
    with _changing(actor, case, Event.ARRIVAL_CORRECTED, summary, reason, accepted):
        case.status, case.arrived_on = Status.PLACED, None
        if round_ := find_last_round(case):
            case.fiscal_year = round_.fiscal_year
    return case


@action
def transfer_case(
    *, actor: User, case_id: int, seen: str, affiliate_id: int, reason: str = "", accepted: str = ""
) -> Case:
    refusal = "Only a placed family can transfer. Before approval, move it on the board."
    case = _load(actor, case_id, seen, HOLDING_PLACES, refusal)
    affiliate = Affiliate.objects.filter(pk=affiliate_id, active=True).first()
    if affiliate is None:
        raise Refused("That affiliate is not taking families.")
    if affiliate == case.affiliate:
        raise Refused(f"This family is already at {affiliate}.")
    summary = f"transferred case {case} from {case.affiliate} to {affiliate}"
    with _changing(actor, case, Event.CASE_TRANSFERRED, summary, reason, accepted):
        case.affiliate = affiliate
    return case


@action
def cancel_case(*, actor: User, case_id: int, seen: str, reason: str) -> Case:
    """Frees the family's places. It keeps its affiliate, in case this is taken back."""
    refusal = "A family that has arrived, or is cancelled already, cannot be cancelled."
    case = _load(actor, case_id, seen, [Status.WAITING, Status.PLACED], refusal)
    _require_reason(reason, "cancelling the family")
    with _changing(actor, case, Event.CASE_CANCELLED, f"cancelled case {case}", reason) as event:
        case.status = Status.CANCELLED
        if assignment := find_open_assignment(case):
            event.before["tile"] = _describe_tile(assignment)
            event.after["board"] = take_off_board(assignment)
            event.round = assignment.round
    return case


@action
def reinstate_case(
    *, actor: User, case_id: int, seen: str, reason: str, accepted: str = ""
) -> Case:
    """The family returns to its affiliate, to its draft round, or to wait for the next round."""
    case = _load(actor, case_id, seen, [Status.CANCELLED], "This family is not cancelled.")
    _require_reason(reason, "taking the cancellation back")
    summary = f"took back the cancellation of case {case}"
    with _changing(actor, case, Event.CASE_REINSTATED, summary, reason, accepted) as event:
        case.status = Status.PLACED if case.affiliate else Status.WAITING
        tile = _find_last_tile(case)
        drafts = Round.objects.filter(status=Round.Status.DRAFT)
        if tile and (round_ := drafts.filter(pk=tile["round"]).first()):
            event.after["board"] = add_to_board(round_, [case], carried_over=tile["carried_over"])
            event.round = round_
            _restore_tables(round_.assignments.get(case=case), tile)
    return case


@action
def bring_in_waiting(*, actor: User, round_id: int) -> int:
    """Carry families over to a round that was already open when they began to wait."""
    require(actor, Permission.EDIT_ROUND)
    round_ = load_draft(round_id)
    before = round_.assignments.count()
    carry_over(actor, round_)
    return round_.assignments.count() - before


def _load(actor: User, case_id: int, seen: str, allowed: Collection[str], refusal: str) -> Case:
    require(actor, Permission.EDIT_CASE)
    case = load_case(case_id)
    require_unsubmitted(case)
    if case.status not in allowed:
        raise Refused(refusal)
    if seen != stamp_standing(case):
        raise Stale("Someone changed this family after you opened it.")
    return case


def _require_reason(reason: str, deed: str) -> None:
    if not reason.strip():
        raise Refused(f"Give a reason for {deed}.")


@dataclass
class _Event:
    """What a change may add to its event."""

    round: Round | None
    before: dict[str, Any]
    after: dict[str, Any] = field(default_factory=dict)


@contextmanager
def _changing(
    actor: User, case: Case, kind: Event, summary: str, reason: str, accepted: str = ""
) -> Iterator[_Event]:
    """Save, check and record what the block does to the case."""
    event = _Event(find_last_round(case), _describe_standing(case))
    about: list[models.Model | None] = [case, case.affiliate]
    with checking_rules(case, reason=reason, accepted=accepted) as overrides:
        yield event
        case.save()
    audit.record(
        actor,
        kind,
        summary,
        about=[*about, case.affiliate, event.round],
        before=event.before,
        after=_describe_standing(case) | event.after | overrides.lasting,
        reason=reason,
        private={case: overrides.private} if overrides.private else None,
    )


def _describe_standing(case: Case) -> dict[str, Any]:
    return {
        "status": case.status,
        "affiliate": case.affiliate.name if case.affiliate else None,
        "fiscal year": case.fiscal_year,
        "arrival date": case.arrived_on,
    }


def _describe_tile(assignment: Assignment) -> dict[str, Any]:
    """What goes with the assignment, and is needed to put the family back."""
    scores = Score.objects.filter(assignment=assignment).values(
        "values", "member_values", "source", "pooled"
    )
    table = Compatibility.objects.filter(assignment=assignment).values("values")
    return {
        "round": assignment.round_id,
        "carried_over": assignment.carried_over,
        "score": scores.first(),
        "compatibility": table.first(),
    }


def _find_last_tile(case: Case) -> Mapping[str, Any] | None:
    cancellation = AuditEvent.objects.filter(
        kind=Event.CASE_CANCELLED, subjects__model="case", subjects__object_id=case.pk
    ).last()
    return cancellation.before.get("tile") if cancellation else None


def _restore_tables(assignment: Assignment, tile: Mapping[str, Any]) -> None:
    if tile["score"]:
        Score.objects.create(assignment=assignment, **tile["score"])
    if tile["compatibility"]:
        Compatibility.objects.create(assignment=assignment, **tile["compatibility"])
