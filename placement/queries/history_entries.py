"""Events as a supervisor reads them, on a page or in a file."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from django.utils import timezone

from accounts.audit import Event
from accounts.audit.log import REASON
from accounts.models import AuditEvent
from placement.files.writing import Cell
from placement.models import Affiliate, Case, Round
from placement.queries.history_changes import NOT_RECORDED, Change, Names, compare, list_changes
from placement.queries.masking import Mask

HEADER = (
    "event",
    "time",
    "person",
    "kind",
    "what happened",
    "rounds",
    "cases",
    "affiliates",
    "changes",
    "reason",
    "personal details",
    "digest",
)
ERASED = "(erased)"
CHANGES_IN_A_LIST = 4
_LOOKUP_BATCH = 5000
_KINDS = dict(Event.choices)


@dataclass(frozen=True, kw_only=True)
class Entry:
    event: AuditEvent
    names: Names
    rounds: dict[int, str]  # Those of the event's rounds that still exist.
    details: dict[str, Any]  # By label. What is erased or masked is absent.
    erased: set[str]
    only_case: int | None

    @property
    def kind(self) -> str:
        return str(_KINDS.get(self.event.kind, self.event.kind)).capitalize()

    @property
    def reason(self) -> str:
        return str(self.details.get(REASON, ""))

    @property
    def is_reason_erased(self) -> bool:
        return REASON in self.erased

    @property
    def changes(self) -> Iterator[Change]:
        return list_changes(self.event.before, self.event.after, self.names, self.only_case)

    @cached_property
    def first_changes(self) -> list[Change]:
        """One more than a list shows, if there are more."""
        return list(islice(self.changes, CHANGES_IN_A_LIST + 1))

    @cached_property
    def personal_labels(self) -> list[str]:
        labels = sorted(self.event.seals.keys() - {REASON})
        if self.only_case is None:
            return labels
        return [label for label in labels if _read_case_id(label) in (None, self.only_case)]

    @property
    def is_personal_erased(self) -> bool:
        return bool(self.personal_labels) and self.erased.issuperset(self.personal_labels)

    @property
    def revealed_cases(self) -> list[int]:
        ids = (_read_case_id(label) for label in self.personal_labels if label in self.details)
        return [pk for pk in ids if pk]

    @property
    def personal_changes(self) -> Iterator[Change]:
        for label in self.personal_labels:
            pk = _read_case_id(label)
            subject = self.names.name_case(pk) if pk else label.partition(":")[0]
            if label in self.erased:
                yield Change(subject, "", ERASED)
            elif label in self.details:
                for before, after in _pair_up(self.details[label]):
                    yield from compare(before, after, self.names, (subject,))

    @property
    def cases(self) -> dict[int, str]:
        known = self.names.cases
        return {pk: known[pk] for pk in self.event.about.get("case", ()) if pk in known}

    @property
    def affiliates(self) -> dict[int, str]:
        return {pk: self.names.name_affiliate(pk) for pk in self.event.about.get("affiliate", ())}


def describe_events(
    events: Sequence[AuditEvent], mask: Mask, only_case: int | None = None
) -> list[Entry]:
    """The events come with their details prefetched."""
    ids = sorted({int(pk) for event in events for pk in _list_case_ids(event)})
    cases: dict[int, str] = {}
    for start in range(0, len(ids), _LOOKUP_BATCH):
        found = Case.objects.filter(pk__in=ids[start : start + _LOOKUP_BATCH])
        cases.update(found.values_list("pk", "number"))
    names = Names(dict(Affiliate.objects.values_list("pk", "name")), cases)
    round_ids = {pk for event in events for pk in event.about.get("round", ())}
    rounds = dict(Round.objects.filter(pk__in=round_ids).values_list("pk", "name"))

    def describe(event: AuditEvent) -> Entry:
        details = {detail.label: detail.value for detail in event.details.all()}
        return Entry(
            event=event,
            names=names,
            rounds={pk: rounds[pk] for pk in event.about.get("round", ()) if pk in rounds},
            details=mask.personal(details) or {},
            erased=event.seals.keys() - details.keys(),
            only_case=only_case,
        )

    return [describe(event) for event in events]


def list_cells(entry: Entry) -> list[Cell]:
    """In the order of HEADER."""
    event = entry.event
    return [
        event.number,
        timezone.localtime(event.at),
        event.actor_name,
        event.kind,
        f"{event}.",
        "; ".join(entry.rounds.values()),
        "; ".join(entry.cases.values()),
        "; ".join(entry.affiliates.values()),
        _write_lines(entry.changes),
        ERASED if entry.is_reason_erased else entry.reason,
        _write_lines(entry.personal_changes),
        event.digest,
    ]


def _write_lines(changes: Iterable[Change]) -> str:
    def write(change: Change) -> str:
        if not change.after:
            return f"{change.what}: was {change.before}"
        return f"{change.what}: {' → '.join(filter(None, (change.before, change.after)))}"

    return "\n".join(map(write, changes))


def _list_case_ids(event: AuditEvent) -> list[int | str]:
    return [*event.about.get("case", ()), *event.after.get("board", ())]


def _read_case_id(label: str) -> int | None:
    model, _, pk = label.partition(":")
    return int(pk) if model == "case" else None


def _pair_up(value: Any) -> list[tuple[Any, Any]]:
    """A detail holds a before and an after, or values that stand alone, or both."""
    if not isinstance(value, dict):
        return [(NOT_RECORDED, value)]
    alone = {key: item for key, item in value.items() if key not in ("before", "after")}
    return [(value.get("before", NOT_RECORDED), value.get("after", NOT_RECORDED)), ({}, alone)]
