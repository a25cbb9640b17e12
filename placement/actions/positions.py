"""The only code that changes a board, so that the audit log can always replay it.

An event that changes a board is about its round, and has `after["board"]`: each changed case's id,
with its `Position` as a dict, or None where the case left the board. `before["board"]` has the same
for the cases that were there, with their versions. These are parts of actions, not actions.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from django.db import models
from django.utils import timezone

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.writes import Refused
from placement.models import Affiliate, Assignment, Case, Position, Round

Board = dict[str, dict[str, Any] | None]


class Stale(Refused):
    """Someone else got there first."""


def load_draft(round_id: int) -> Round:
    round_ = Round.objects.filter(pk=round_id).first()
    if round_ is None:
        raise Refused("This round has been deleted.")
    if not round_.is_draft:
        undo = "reopen" if round_.is_approved else "return"
        raise Refused(
            f"This round is {round_.status}. A supervisor must {undo} it before a change."
        )
    return round_


def load_editable(assignment_id: int, seen_version: int | None = None) -> Assignment:
    """A case on a draft board, unchanged since the person saw it if they say which version."""
    found = Assignment.objects.filter(pk=assignment_id).select_related("case", "affiliate")
    if (assignment := found.first()) is None:
        raise Refused("This family is no longer on the board.")
    assignment.round = load_draft(assignment.round_id)
    if not assignment.undecided:
        raise Refused(f"Case {assignment.case} was settled before this round was reopened.")
    if seen_version is not None and assignment.version != seen_version:
        raise Stale(f"{describe_last_change(assignment)} Look at it again first.")
    return assignment


def describe_last_change(assignment: Assignment) -> str:
    place = f"at {assignment.affiliate}" if assignment.affiliate else "not placed"
    state = f"it is now {'locked ' if assignment.locked else ''}{place}"
    if assignment.changed_at is None:
        return f"Case {assignment.case} has changed: {state}."
    when = timezone.localtime(assignment.changed_at)
    time = f"at {when:%H:%M:%S} on {when.day} {when:%B}"
    return f"{assignment.changed_by} changed case {assignment.case} {time}: {state}."


def add_to_board(round_: Round, cases: Sequence[Case], *, carried_over: bool = False) -> Board:
    """Put cases in the tray. The caller records the result as its event's `after["board"]`."""
    Assignment.objects.bulk_create(
        Assignment(round=round_, case=case, carried_over=carried_over) for case in cases
    )
    return {str(case.pk): asdict(Position()) for case in cases}


def take_off_board(assignment: Assignment) -> Board:
    """The caller records the result as its event's `after["board"]`."""
    assignment.delete()
    return {str(assignment.case_id): None}


def change_positions(
    actor: User,
    kind: Event,
    summary: str,
    round_: Round,
    positions: Mapping[Assignment, Position],
    *,
    reason: str = "",
    about: Iterable[models.Model] = (),
    before: Mapping[str, Any] | None = None,
    after: Mapping[str, Any] | None = None,
    versions: Mapping[Assignment, int] | None = None,
) -> AuditEvent:
    """Store new positions with their event. An undo passes the `versions` to go back to."""
    touched = {a.affiliate_id for a in positions} | {p.affiliate_id for p in positions.values()}
    event = audit.record(
        actor,
        kind,
        summary,
        about=[
            round_,
            *about,
            *(Case(pk=assignment.case_id) for assignment in positions),
            *(Affiliate(pk=pk) for pk in touched if pk),
        ],
        before={
            "board": {
                str(a.case_id): asdict(a.position) | {"version": a.version} for a in positions
            },
            **(before or {}),
        },
        after={"board": {str(a.case_id): asdict(p) for a, p in positions.items()}, **(after or {})},
        reason=reason,
    )
    # One statement for each distinct outcome: far quicker than bulk_update's CASE per row.
    alike: dict[tuple[Position, int], list[int]] = {}
    now = timezone.now()
    for assignment, position in positions.items():
        assignment.position = position
        assignment.version = versions[assignment] if versions else event.number
        assignment.changed_by, assignment.changed_at = actor, now
        alike.setdefault((position, assignment.version), []).append(assignment.pk)
    for (position, version), ids in alike.items():
        Assignment.objects.filter(pk__in=ids).update(
            **asdict(position), version=version, changed_by=actor, changed_at=now
        )
    return event
