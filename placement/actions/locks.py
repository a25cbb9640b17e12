"""Holding families where they are, so that reoptimizing works around them."""

from collections.abc import Mapping
from dataclasses import replace

from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.positions import change_positions, load_editable
from placement.engine.wording import join_names, name_cases


@action
def lock_cases(*, actor: User, seen_versions: Mapping[int, int]) -> AuditEvent:
    """`seen_versions` is by assignment id. All are locked, or none."""
    require(actor, Permission.EDIT_ROUND)
    assignments = [load_editable(pk, version) for pk, version in seen_versions.items()]
    if len({assignment.round_id for assignment in assignments}) > 1:
        raise Refused("These families are on different boards.")
    if unplaced := [a.case.number for a in assignments if a.affiliate is None]:
        raise Refused(f"Place {name_cases(unplaced)} first: a lock holds a family at an affiliate.")
    unlocked = [assignment for assignment in assignments if not assignment.locked]
    if not unlocked:
        raise Refused("There is nothing left to lock.")
    places = join_names(dict.fromkeys(str(assignment.affiliate) for assignment in unlocked))
    return change_positions(
        actor,
        Event.CASE_LOCKED,
        f"locked {name_cases(a.case.number for a in unlocked)} at {places}",
        unlocked[0].round,
        {assignment: replace(assignment.position, locked=True) for assignment in unlocked},
    )


@action
def unlock_case(*, actor: User, assignment_id: int, seen_version: int) -> AuditEvent:
    require(actor, Permission.EDIT_ROUND)
    assignment = load_editable(assignment_id, seen_version)
    if not assignment.locked:
        raise Refused(f"Case {assignment.case} is not locked.")
    return change_positions(
        actor,
        Event.CASE_UNLOCKED,
        f"unlocked case {assignment.case} at {assignment.affiliate}",
        assignment.round,
        {assignment: replace(assignment.position, locked=False)},
    )
