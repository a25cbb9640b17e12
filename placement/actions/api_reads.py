"""The record of what left through the API."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db import models
from django.utils import timezone

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from accounts.writes import action, require
from placement.actions.viewing import SAME_VIEW


@action
def record_export(
    *,
    actor: User,
    permission: Permission,
    summary: str,
    facts: Mapping[str, Any],
    about: Iterable[models.Model] = (),
) -> None:
    require(actor, permission)
    audit.record(actor, Event.EXPORTED, summary, about=about, after=facts)


def recorded_lately(actor: User, summary: str, about: Iterable[models.Model] = ()) -> bool:
    """Paging through a list is one read. Else a reader of the log would never reach its end."""
    events = AuditEvent.objects.filter(at__gt=timezone.now() - SAME_VIEW, kind=Event.EXPORTED)
    for subject in about:
        events = events.filter(
            subjects__model=subject._meta.model_name, subjects__object_id=subject.pk
        )
    return events.filter(actor=actor, summary=summary).exists()
