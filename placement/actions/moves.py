"""Moving a family by hand."""

import hashlib
from collections.abc import Sequence
from copy import copy
from dataclasses import replace

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.positions import change_positions, load_editable
from placement.engine.solution import Finding, Rule
from placement.engine.wording import name_cases
from placement.models import Assignment
from placement.queries.alternatives import find_group, find_obstacles
from placement.queries.round_state import RoundState, load_round
from placement.queries.snapshots import take_snapshot


class NeedsReason(Refused):
    """The move breaks rules that staff may overrule. Repeat it with a reason and this `token`."""

    def __init__(self, obstacles: Sequence[Finding]) -> None:
        self.messages = list(dict.fromkeys(obstacle.message for obstacle in obstacles))
        self.token = hashlib.sha256("\n".join(self.messages).encode()).hexdigest()[:16]
        super().__init__(f"{' '.join(self.messages)} Give a reason to go ahead.")


@action
def move_case(
    *,
    actor: User,
    assignment_id: int,
    seen_version: int,
    affiliate_id: int | None,
    reason: str = "",
    shown_token: str | None = None,
) -> AuditEvent:
    """Move a case, and those linked to it, to an affiliate or (with None) to the tray.

    With `shown_token`, the reason covers only the obstacles that the person was shown.
    """
    require(actor, Permission.EDIT_ROUND)
    grabbed = load_editable(assignment_id, seen_version)
    state, number = _recall_round(grabbed), grabbed.case.number
    target = _name_target(state, affiliate_id)
    group = [copy(state.assignments[each]) for each in find_group(state, number)]
    moving = [assignment for assignment in group if assignment.affiliate_id != affiliate_id]
    _refuse_impossible(grabbed, moving, target)

    obstacles = find_obstacles(state, number, target)
    if ruled_out := [o.message for o in obstacles if o.rule is Rule.RULED_OUT]:
        raise Refused(f"{' '.join(ruled_out)} Allow it again first.")
    if obstacles:
        needed = NeedsReason(obstacles)
        if not reason.strip() or shown_token not in (None, needed.token):
            raise needed

    cases = {case.number: case for case in state.problem.cases}
    numbers = [assignment.case.number for assignment in moving]
    change = sum(
        cases[n].scores.get(target or "", 0) - cases[n].scores.get(state.placement[n] or "", 0)
        for n in numbers
    )
    overruled = sorted({obstacle.rule.value for obstacle in obstacles})
    origin = state.placement[numbers[0]] or "the tray"
    summary = f"moved {name_cases(numbers)} from {origin} to {target or 'the tray'}"
    return change_positions(
        actor,
        Event.RULE_OVERRIDDEN if obstacles else Event.CASE_MOVED,
        f"{summary}, overruling a rule" if obstacles else summary,
        grabbed.round,
        {
            a: replace(
                a.position,
                affiliate_id=affiliate_id,
                moved_by_hand=affiliate_id != a.recommended_id,
            )
            for a in moving
        },
        reason=reason.strip(),
        # Kinds of rule only: a support's name can be a medical detail.
        after={"expected_change": round(change, 6)}
        | ({"overruled": overruled} if obstacles else {}),
    )


def _recall_round(grabbed: Assignment) -> RoundState:
    """Reading it afresh each time would keep every other writer waiting several times as long."""
    state = take_snapshot(grabbed.round_id, audit.latest_number()).state
    known = state.assignments.get(grabbed.case.number)
    is_true = known is not None and known.position == grabbed.position
    return state if is_true else load_round(grabbed.round)


def _name_target(state: RoundState, affiliate_id: int | None) -> str | None:
    if affiliate_id is None:
        return None
    for name, affiliate in state.affiliates.items():
        if affiliate.pk == affiliate_id:
            return name
    raise Refused("That affiliate is not taking families in this round.")


def _refuse_impossible(grabbed: Assignment, moving: list[Assignment], target: str | None) -> None:
    if not moving:
        place = f"at {target}" if target else "in the tray"
        raise Refused(f"Case {grabbed.case} is already {place}.")
    for assignment in moving:
        if assignment.locked and assignment.pk == grabbed.pk:
            raise Refused(f"Case {grabbed.case} is locked. Unlock it to move it.")
        if assignment.locked:
            raise Refused(
                f"Case {grabbed.case} moves together with case {assignment.case}, which is locked."
                " Unlock that one, or remove the cross-reference."
            )
