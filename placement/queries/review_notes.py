"""What the log says of a round's way through approval."""

from datetime import datetime
from typing import NamedTuple

from django.db.models import OuterRef, Subquery

from accounts.audit import Event
from accounts.audit.log import REASON
from accounts.models import AuditEvent, AuditSubject
from placement.models import Round

STEPS = (Event.ROUND_SUBMITTED, Event.ROUND_RETURNED, Event.ROUND_APPROVED, Event.ROUND_REOPENED)


class ReturnComment(NamedTuple):
    who: str
    when: datetime
    comment: str  # Free text, so mask it. Empty once erased.
    was_approved: bool


def list_steps(round_: Round) -> list[AuditEvent]:
    """Its submissions, returns, approvals and reopenings, oldest first."""
    about = {"subjects__model": "round", "subjects__object_id": round_.pk}
    return list(AuditEvent.objects.filter(kind__in=STEPS, **about).prefetch_related("details"))


def select_last_step() -> Subquery:
    """The kind of a round's latest step, to annotate rounds with."""
    steps = AuditSubject.objects.filter(
        model="round", object_id=OuterRef("pk"), event__kind__in=STEPS
    )
    return Subquery(steps.order_by("-event_id").values("event__kind")[:1])


def read_reason(event: AuditEvent) -> str:
    return next((str(d.value) for d in event.details.all() if d.label == REASON), "")


def find_return_comment(round_: Round) -> ReturnComment | None:
    """Why a draft that was returned or reopened is a draft again."""
    steps = list_steps(round_) if round_.is_draft else []
    if not steps:
        return None
    last = steps[-1]
    was_approved = last.kind == Event.ROUND_REOPENED
    return ReturnComment(last.actor_name, last.at, read_reason(last), was_approved)
