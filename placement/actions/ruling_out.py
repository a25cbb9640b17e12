"""Keeping one family away from one affiliate: a safety concern, or the family's wish."""

from dataclasses import replace

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.positions import Stale, change_positions, load_editable
from placement.models import Affiliate, RuledOut


@action
def rule_out(*, actor: User, assignment_id: int, affiliate_id: int, reason: str) -> AuditEvent:
    """A family that is there now goes to the tray, even if it is locked."""
    require(actor, Permission.EDIT_ROUND)
    assignment = load_editable(assignment_id)
    case, reason = assignment.case, reason.strip()
    if (affiliate := Affiliate.objects.filter(pk=affiliate_id).first()) is None:
        raise Refused("There is no such affiliate.")
    if not reason:
        raise Refused("Give a reason for ruling it out.")
    if not RuledOut.objects.get_or_create(
        case=case, affiliate=affiliate, defaults={"reason": reason}
    )[1]:
        raise Refused(f"{affiliate} is ruled out for case {case} already.")
    positions = {}
    summary = f"ruled out {affiliate} for case {case}"
    if assignment.affiliate == affiliate:
        positions[assignment] = replace(
            assignment.position, affiliate_id=None, locked=False, moved_by_hand=False
        )
        summary += ", which went to the tray"
    return change_positions(
        actor,
        Event.AFFILIATE_RULED_OUT,
        summary,
        assignment.round,
        positions,
        reason=reason,
        about=[case, affiliate],
        before={"ruled_out": False},
        after={"ruled_out": True},
    )


@action
def allow_again(*, actor: User, assignment_id: int, affiliate_id: int, reason: str) -> AuditEvent:
    require(actor, Permission.EDIT_ROUND)
    assignment = load_editable(assignment_id)
    if (row := assignment.case.ruled_out.filter(affiliate=affiliate_id).first()) is None:
        raise Stale("That affiliate is no longer ruled out for this family.")
    if not reason.strip():
        raise Refused("Give a reason for allowing it again.")
    row.delete()
    return audit.record(
        actor,
        Event.AFFILIATE_ALLOWED,
        f"allowed {row.affiliate} again for case {assignment.case}",
        about=[assignment.round, assignment.case, row.affiliate],
        before={"ruled_out": True},
        after={"ruled_out": False},
        reason=reason.strip(),
    )
