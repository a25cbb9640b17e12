"""Years of events, chained as `audit.record` chains them, but stored a round at a time."""

import random
from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta
from typing import Any

from accounts.audit import Event, chain, lock_log
from accounts.audit.log import REASON
from accounts.models import AuditDetail, AuditEvent, AuditSubject, User
from annie_site.backup.tables import insert_rows, list_columns
from placement.models import Assignment, Position, Round

_SHARES = {
    Event.CASE_VIEWED: 65,
    Event.SIGNED_IN: 15,
    Event.CASE_MOVED: 16,
    Event.RULE_OVERRIDDEN: 4,
}
_REASON, _SALT = "Relatives live nearby.", "0" * 32


def write_log(count: int, rounds: Sequence[Round], staff: Sequence[User]) -> None:
    rng, head, columns = random.Random(0), lock_log(), list_columns(AuditEvent)
    for index, round_ in enumerate(rounds, start=1):
        tiles = list(round_.assignments.select_related("case"))
        this_week = count * index // len(rounds) - head.number
        kinds = rng.choices(list(_SHARES), list(_SHARES.values()), k=this_week)
        start = datetime.combine(round_.allocated_on, time.min, UTC)
        events = []
        for step, kind in enumerate(kinds):
            actor = rng.choice(staff)
            event = AuditEvent(
                number=head.number + 1,
                at=start + timedelta(days=5) * step / this_week,
                actor_id=actor.pk,
                actor_name=actor.username,
                kind=kind.value,
                **_describe(kind, actor, *rng.sample(tiles, 2)),
            )
            event.digest = chain.digest_event(event, head.seal)
            head.number, head.digest = event.number, event.digest
            head.seal = chain.seal_head(head.number, head.digest)
            events.append(event)
        insert_rows(AuditEvent, columns, ([getattr(e, name) for name in columns] for e in events))
        subjects = (
            [e.number, kind, pk] for e in events for kind in e.about for pk in e.about[kind]
        )
        insert_rows(AuditSubject, ["event_id", "model", "object_id"], subjects)
        details = ([event.number, REASON, _SALT, _REASON] for event in events if event.seals)
        insert_rows(AuditDetail, ["event_id", "label", "salt", "value"], details)
    head.save()


def _describe(kind: Event, actor: User, tile: Assignment, other: Assignment) -> dict[str, Any]:
    if kind is Event.SIGNED_IN:
        return {"summary": "signed in with a password", "about": {"user": [actor.pk]}}
    if kind is Event.CASE_VIEWED:
        return {
            "summary": f"viewed case {tile.case}",
            "about": {"case": [tile.case_id]},
            "after": {"personal_details": True},
        }
    origin = Position(affiliate_id=other.affiliate_id)
    return {
        "summary": f"moved case {tile.case} from one office to another",
        "about": {
            "round": [tile.round_id],
            "case": [tile.case_id],
            "affiliate": sorted({tile.affiliate_id or 0, other.affiliate_id or 0}),
        },
        "before": {"board": {str(tile.case_id): vars(origin) | {"version": 0}}},
        "after": {"board": {str(tile.case_id): vars(tile.position)}, "expected_change": 0.1},
        "seals": {REASON: chain.seal_detail(_SALT, _REASON)}
        if kind is Event.RULE_OVERRIDDEN
        else {},
    }
