"""The hashes that tie each event to the one before it."""

import hashlib
import hmac
import json
from datetime import UTC
from decimal import Decimal
from typing import Any

from django.conf import settings

from accounts.models import AuditEvent


def digest_event(event: AuditEvent, previous_seal: str) -> str:
    return _keyed(
        [
            "event",
            previous_seal,
            event.number,
            event.at.astimezone(UTC).isoformat(timespec="microseconds"),
            event.actor_id,
            event.actor_name,
            event.kind,
            event.summary,
            event.about,
            event.before,
            event.after,
            event.seals,
        ]
    )


def seal_head(number: int, digest: str) -> str:
    return _keyed(["head", number, digest])


def seal_detail(salt: str, value: Any) -> str:
    """Once the salt is erased with the value, this hash tells nothing about it."""
    return hashlib.sha256(_canonical([salt, value])).hexdigest()


def _keyed(parts: list[Any]) -> str:
    return hmac.new(settings.ANNIE_AUDIT_KEY.encode(), _canonical(parts), "sha256").hexdigest()


def _canonical(value: Any) -> bytes:
    return json.dumps(_plain_numbers(value), sort_keys=True, separators=(",", ":")).encode()


def _plain_numbers(value: Any) -> Any:
    # PostgreSQL gives -0.0 back as 0.0 and 1e16 as an integer, so whole numbers are hashed as such.
    if isinstance(value, dict):
        return {key: _plain_numbers(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain_numbers(item) for item in value]
    if isinstance(value, float) and value.is_integer():
        return int(Decimal(repr(value)))  # By the digits stored: int(1e23) ends in 1611392.
    return value
