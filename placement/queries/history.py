"""Finding events. Nothing here counts the log or skips through it, so its size hardly matters."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time

from django.db.models import F, Max, Min, QuerySet
from django.utils import timezone

from accounts.models import AuditEvent, AuditSubject

PAGE_SIZE = 50
BATCH = 500


@dataclass(frozen=True, kw_only=True)
class Filters:
    """All but `kind` and the dates are ids, which may outlive their records."""

    round: int | None = None
    case: int | None = None
    affiliate: int | None = None
    person: int | None = None
    kind: str = ""
    since: date | None = None
    until: date | None = None  # Included. Days are those of the site's time zone.


@dataclass(frozen=True)
class Page:
    events: list[AuditEvent]  # Newest first.
    has_newer: bool
    has_older: bool


def find_events(filters: Filters) -> QuerySet[AuditEvent]:
    events = AuditEvent.objects.all()
    for model in ("case", "round", "affiliate"):
        if (pk := getattr(filters, model)) is not None:
            subjects = AuditSubject.objects.filter(model=model, object_id=pk)
            events = events.filter(number__in=subjects.values("event"))
    if filters.person is not None:
        events = events.filter(actor=filters.person)
    if filters.kind:
        events = events.filter(kind=filters.kind)
    return _within_days(events, filters.since, filters.until)


def load_page(
    events: QuerySet[AuditEvent], *, before: int | None = None, after: int | None = None
) -> Page:
    """The newest events, or those next to an event number on one side."""
    numbers = events.values_list("number", flat=True)
    if after is not None:
        found = list(numbers.filter(number__gt=after).order_by("number")[: PAGE_SIZE + 1])
        has_newer, has_older = len(found) > PAGE_SIZE, numbers.filter(number__lte=after).exists()
    else:
        older = numbers if before is None else numbers.filter(number__lt=before)
        found = list(older.order_by("-number")[: PAGE_SIZE + 1])
        has_newer = before is not None and numbers.filter(number__gte=before).exists()
        has_older = len(found) > PAGE_SIZE
    return Page(_load(found[:PAGE_SIZE])[::-1], has_newer, has_older)


def iterate_batches(events: QuerySet[AuditEvent]) -> Iterator[list[AuditEvent]]:
    """Oldest first. Each batch is its own query, so a slow download holds nothing open."""
    numbers, last = events.order_by("number").values_list("number", flat=True), 0
    while found := list(numbers.filter(number__gt=last)[:BATCH]):
        yield _load(found)
        last = found[-1]


def _load(numbers: list[int]) -> list[AuditEvent]:
    return list(AuditEvent.objects.filter(number__in=numbers).prefetch_related("details"))


def _within_days(
    events: QuerySet[AuditEvent], since: date | None, until: date | None
) -> QuerySet[AuditEvent]:
    bounds = {
        lookup: timezone.make_aware(datetime.combine(day, moment))
        for lookup, day, moment in (("at__gte", since, time.min), ("at__lte", until, time.max))
        if day
    }
    if not bounds:
        return events
    # Pages go by number, so the days become numbers. Clocks can differ, so times are checked too.
    number = F("number") + 0  # Or PostgreSQL walks the whole log by number, to find both ends.
    ends = AuditEvent.objects.filter(**bounds).aggregate(first=Min(number), last=Max(number))
    if ends["first"] is None:
        return events.none()
    return events.filter(number__range=(ends["first"], ends["last"]), **bounds)
