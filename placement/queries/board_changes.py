"""What the audit log says has happened to a board. Every write is an event, so it misses none."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q

from accounts.audit import Event
from accounts.models import AuditEvent
from placement.models import CrossReference
from placement.queries.activity import MOVES

# Past this many events, reading the round again is quicker than reading them.
MOST_EVENTS = 200

# A kind that is in none of these sets may have changed anything.
_UNSEEN = {Event.CASE_VIEWED, Event.EXPORTED, Event.SIGNED_IN, Event.SIGNED_OUT}
_POSITIONS = {*MOVES, Event.CASE_LOCKED, Event.CASE_UNLOCKED}
_ON_ONE_BOARD = {
    *_POSITIONS,
    Event.CHANGE_UNDONE,
    Event.JOB_STARTED,
    Event.ROUND_OPTIMIZED,
    Event.ROUND_SCORED,
}


@dataclass(frozen=True)
class Changes:
    anything: bool = False
    positions: frozenset[int] = frozenset()  # Ids of this board's cases that were moved or locked.
    # When another board first changed, which only alters the places that it holds.
    elsewhere_at: datetime | None = None


def list_changes(round_id: int, *, after: int, up_to: int) -> Changes:
    """Between two events, by their numbers."""
    if not 0 <= up_to - after <= MOST_EVENTS:
        return Changes(anything=True)
    events = AuditEvent.objects.filter(number__gt=after, number__lte=up_to)
    here: set[int] = set()
    locks_elsewhere: set[int] = set()
    elsewhere_at = None
    for kind, about, at in events.values_list("kind", "about", "at") if up_to > after else ():
        is_here = round_id in about.get("round", ())
        if kind in _UNSEEN:
            continue
        if kind not in (_POSITIONS if is_here else _ON_ONE_BOARD):
            return Changes(anything=True)
        if is_here:
            here.update(about["case"])
        else:
            elsewhere_at = elsewhere_at or at
            locks_elsewhere.update(() if kind in MOVES else about.get("case", ()))
    # A cross-reference to a case that is locked on another board acts as a tie.
    linked = Q(first__in=locks_elsewhere) | Q(second__in=locks_elsewhere)
    if locks_elsewhere and CrossReference.objects.filter(linked).exists():
        return Changes(anything=True)
    return Changes(positions=frozenset(here), elsewhere_at=elsewhere_at)
