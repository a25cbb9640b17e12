"""Cross-references between families that belong at one affiliate."""

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.positions import Stale, load_editable
from placement.models import Assignment, Case, CrossReference


@action
def link_cases(*, actor: User, assignment_id: int, other_number: str) -> AuditEvent:
    require(actor, Permission.EDIT_ROUND)
    assignment = load_editable(assignment_id)
    number = other_number.strip()
    other = Case.objects.filter(number=number).first()
    if other is None and len(alike := Case.objects.filter(number__iexact=number)[:2]) == 1:
        other = alike[0]
    if other is None:
        raise Refused(f"There is no case “{number}”.")
    if other == assignment.case:
        raise Refused("A family cannot be cross-referenced with itself.")
    if other.status == Case.Status.CANCELLED:
        raise Refused(f"Case {other} has been cancelled.")
    first, second = sorted((assignment.case_id, other.pk))
    if not CrossReference.objects.get_or_create(first_id=first, second_id=second)[1]:
        raise Refused(f"Cases {assignment.case} and {other} are cross-referenced already.")
    summary = f"cross-referenced cases {assignment.case} and {other}"
    return _record(actor, Event.CASES_LINKED, summary, assignment, other)


@action
def unlink_cases(*, actor: User, assignment_id: int, other_id: int) -> AuditEvent:
    require(actor, Permission.EDIT_ROUND)
    assignment = load_editable(assignment_id)
    first, second = sorted((assignment.case_id, other_id))
    if not CrossReference.objects.filter(first=first, second=second).delete()[0]:
        raise Stale("That cross-reference has been removed already.")
    other = Case.objects.get(pk=other_id)
    summary = f"removed the cross-reference between cases {assignment.case} and {other}"
    return _record(actor, Event.CASES_UNLINKED, summary, assignment, other)


def _record(
    actor: User, kind: Event, summary: str, assignment: Assignment, other: Case
) -> AuditEvent:
    linked = kind == Event.CASES_LINKED
    return audit.record(
        actor,
        kind,
        summary,
        about=[assignment.round, assignment.case, other],
        before={"cross_referenced": not linked},
        after={"cross_referenced": linked},
    )
