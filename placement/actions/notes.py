from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.models import Assignment, Note


@action
def add_note(*, actor: User, assignment_id: int, text: str) -> AuditEvent:
    """Possible whatever the round's status, since a note changes no placement."""
    require(actor, Permission.EDIT_CASE)
    assignment = Assignment.objects.filter(pk=assignment_id).select_related("case", "round").first()
    if assignment is None:
        raise Refused("This family is no longer on the board.")
    if not (text := text.strip()):
        raise Refused("The note is empty.")
    Note.objects.create(case=assignment.case, author=actor, text=text)
    return audit.record(
        actor,
        Event.NOTE_ADDED,
        f"added a note to case {assignment.case}",
        about=[assignment.round],
        private={assignment.case: {"note": text}},
    )
