"""The record of who read a family's details."""

from datetime import timedelta

from django.utils import timezone

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditSubject, User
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
    return AuditSubject.objects.filter(
        model="case",
        object_id=case.pk,
        event__kind=Event.CASE_VIEWED,
        event__actor=actor,
        event__at__gt=timezone.now() - SAME_VIEW,
    ).exists()
