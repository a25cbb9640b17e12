"""What has lately happened on a board."""

from django.db.models import QuerySet

from accounts.audit import Event
from accounts.models import AuditEvent, User
from placement.models import Assignment, Round

MOVES = (Event.CASE_MOVED, Event.RULE_OVERRIDDEN)
UNDOABLE = (*MOVES, Event.ROUND_OPTIMIZED, Event.CASE_LOCKED, Event.CASE_UNLOCKED)
UNDO_DEPTH = 50


def list_round_events(round_: Round) -> QuerySet[AuditEvent]:
    """Newest first."""
    about = AuditEvent.objects.filter(subjects__model="round", subjects__object_id=round_.pk)
    return about.order_by("-subjects__event_id")


def find_last_change(round_: Round, *, up_to: int) -> AuditEvent | None:
    changes = list_round_events(round_).exclude(kind__in=(Event.CASE_VIEWED, Event.EXPORTED))
    return changes.filter(number__lte=up_to).only("actor", "actor_name", "kind", "summary").first()


def find_undoable(round_: Round, user: User) -> tuple[int, str] | None:
    """The number and summary of this person's latest change that has not been undone."""
    recent = list_round_events(round_).filter(kind__in=(*UNDOABLE, Event.CHANGE_UNDONE))
    rows = recent.values_list("number", "actor", "summary", "after__undoes", "after__unchanged")
    undone = set()
    for number, actor_id, summary, undoes, unchanged in rows[:UNDO_DEPTH]:
        if undoes:
            undone.add(undoes)
        elif actor_id == user.pk and number not in undone and not unchanged:
            return number, summary
    return None


def find_last_move(assignment: Assignment) -> AuditEvent | None:
    """The move that still stands, with its reason among its details."""
    about = {"subjects__model": "case", "subjects__object_id": assignment.case_id}
    events = AuditEvent.objects.filter(**about, kind__in=MOVES, number__lte=assignment.version)
    for event in events.order_by("-number")[:UNDO_DEPTH]:
        if event.after["board"][str(assignment.case_id)]["affiliate_id"] == assignment.affiliate_id:
            return event
    return None
