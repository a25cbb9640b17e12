"""The record of who read a family's details."""

from datetime import timedelta

from django.db.models import Exists, OuterRef
from django.utils import timezone

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent, AuditSubject, User
from accounts.roles import Permission
from accounts.writes import action, require
from placement.models import Case

# Reloading a page, or opening a tile again, is the same look.
SAME_VIEW = timedelta(minutes=10)


def record_view(*, actor: User, case: Case) -> None:
    """Call this before showing the details. A repeated look does not wait for the writer lock."""
    require(actor, Permission.VIEW_BOARDS)
    if not _viewed_lately(actor, case):
        _record_view(actor, case)


@action
def _record_view(actor: User, case: Case) -> None:
    if not _viewed_lately(actor, case):  # Two requests may have passed the first check together.
        after = {"personal_details": actor.can(Permission.VIEW_PERSONAL)}
        audit.record(actor, Event.CASE_VIEWED, f"viewed case {case}", about=[case], after=after)


def _viewed_lately(actor: User, case: Case) -> bool:
    # Not a join, for which SQLite would go through every look that this person ever took.
    views = AuditEvent.objects.filter(
        number=OuterRef("event"),
        kind=Event.CASE_VIEWED,
        actor=actor,
        at__gt=timezone.now() - SAME_VIEW,
    )
    return AuditSubject.objects.filter(Exists(views), model="case", object_id=case.pk).exists()
