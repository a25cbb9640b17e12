"""Appending to the log."""

import json
import secrets
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection, models, transaction
from django.utils import timezone

from accounts.audit import chain
from accounts.audit.events import Event
from accounts.models import AuditDetail, AuditEvent, AuditHead, AuditSubject, User

REASON = "reason"
SYSTEM_NAME = "Annie"


def lock_log() -> AuditHead:
    """Wait for other writers, and keep them out until this transaction ends."""
    if not connection.in_atomic_block:
        raise transaction.TransactionManagementError("The audit log is written in a transaction.")
    return AuditHead.objects.select_for_update().get_or_create(id=1)[0]


def latest_number() -> int:
    """Changes whenever anything does, since every write is an event."""
    return AuditHead.objects.values_list("number", flat=True).first() or 0


def label_for(subject: models.Model) -> str:
    return f"{subject._meta.model_name}:{subject.pk}"


def record(
    actor: User | None,
    kind: Event,
    summary: str,
    *,
    about: Iterable[models.Model | None] = (),
    before: Mapping[str, Any] | None = None,
    after: Mapping[str, Any] | None = None,
    reason: str = "",
    private: Mapping[Any, Any] | None = None,
) -> AuditEvent:
    """Append an event in the caller's transaction.

    `summary`, `before` and `after` are kept for ever. Free text goes in `reason`, and personal
    values in `private`, keyed by the record that they describe: both can be erased.
    """
    head = lock_log()
    private = private or {}
    values = {label_for(subject): value for subject, value in private.items()}
    if reason:
        values[REASON] = reason
    details = [
        AuditDetail(
            event_id=head.number + 1, label=label, salt=secrets.token_hex(16), value=_as_json(value)
        )
        for label, value in values.items()
    ]
    event = AuditEvent(
        number=head.number + 1,
        at=timezone.now(),
        actor=actor,
        actor_name=str(actor) if actor else SYSTEM_NAME,
        kind=kind.value,
        summary=summary,
        about=_ids_by_model([*about, *private]),
        before=_as_json(before or {}),
        after=_as_json(after or {}),
        seals={detail.label: chain.seal_detail(detail.salt, detail.value) for detail in details},
    )
    # Onto the seal: were the end cut off, a link to the bare digest would hide it for good.
    event.digest = chain.digest_event(event, head.seal)
    event.save(force_insert=True)
    AuditDetail.objects.bulk_create(details)
    AuditSubject.objects.bulk_create(
        AuditSubject(event=event, model=model, object_id=object_id)
        for model, ids in event.about.items()
        for object_id in ids
    )
    head.number, head.digest = event.number, event.digest
    head.seal = chain.seal_head(head.number, head.digest)
    head.save()
    return event


def _ids_by_model(subjects: Iterable[models.Model | None]) -> dict[str, list[int]]:
    ids = defaultdict(set)
    for subject in subjects:
        if subject is not None:
            ids[str(subject._meta.model_name)].add(subject.pk)
    return {model: sorted(found) for model, found in ids.items()}


def _as_json(value: Any) -> Any:
    """The value as the database will give it back, which is the form to hash."""
    return json.loads(json.dumps(value, cls=DjangoJSONEncoder, allow_nan=False))
