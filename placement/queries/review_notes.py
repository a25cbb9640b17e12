"""What the log says of a round's way through approval."""

from datetime import datetime
from typing import NamedTuple

from accounts.audit import Event
from accounts.audit.log import REASON
from accounts.models import AuditEvent
from placement.models import Round

STEPS = (Event.ROUND_SUBMITTED, Event.ROUND_RETURNED, Event.ROUND_APPROVED, Event.ROUND_REOPENED)


class ReturnComment(NamedTuple):
    who: str
    when: datetime
    comment: str  # Free text, so mask it. Empty once erased.


def list_steps(round_: Round) -> list[AuditEvent]:
    """Its submissions, returns, approvals and reopenings, oldest first."""
    about = {"subjects__model": "round", "subjects__object_id": round_.pk}
    return list(AuditEvent.objects.filter(kind__in=STEPS, **about).prefetch_related("details"))


def read_reason(event: AuditEvent) -> str:
    return next((str(d.value) for d in event.details.all() if d.label == REASON), "")


def find_return_comment(round_: Round) -> ReturnComment | None:
    """Why a draft that was returned or reopened is a draft again."""
    steps = list_steps(round_) if round_.is_draft else []
    if not steps:
        return None
    return ReturnComment(steps[-1].actor_name, steps[-1].at, read_reason(steps[-1]))
