"""Check that the log is as it was written, in constant memory and while others write to it."""

import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Subquery

from accounts.audit import chain
from accounts.audit.events import Event
from accounts.models import AuditDetail, AuditEvent, AuditHead, AuditSubject

BATCH = 500
FAULTS_LISTED = 50
WRONG_KEY = (
    "No event matches the audit key. Either the log was rewritten, or this is not the key that"
    " it was written with (ANNIE_AUDIT_KEY, or audit.key in the data folder)."
)


@dataclass
class Verdict:
    number: int = 0  # Of the last event.
    digest: str = ""
    faults: list[str] = field(default_factory=list)  # The first few.
    fault_count: int = 0

    @property
    def is_intact(self) -> bool:
        return not self.fault_count

    def add_fault(self, fault: str) -> None:
        self.fault_count += 1
        if len(self.faults) < FAULTS_LISTED:
            self.faults.append(fault)


def verify_log(on_progress: Callable[[int], None] | None = None) -> Verdict:
    """`on_progress` is told each batch's last event number, and may raise to stop the check."""
    # Absent details wait for their erasure in a scratch file, as there may be years of them.
    with closing(sqlite3.connect("")) as scratch:
        scratch.execute("CREATE TABLE absent (event INT, label TEXT, PRIMARY KEY (event, label))")
        return _Walk(scratch, on_progress).run()


def check_noted_end(number: int, digest: str) -> str:
    """The fault, if the log no longer passes through an end that was noted down earlier."""
    stored = AuditEvent.objects.filter(number=number).values_list("digest", flat=True).first()
    if stored is None:
        return f"Event {number}, which was noted, is not in the log."
    if stored != "".join(digest.lower().split()):
        return f"Event {number} does not have the digest that was noted."
    return ""


class _Walk:
    def __init__(
        self, scratch: sqlite3.Connection, on_progress: Callable[[int], None] | None
    ) -> None:
        self.scratch, self.on_progress = scratch, on_progress
        self.verdict = Verdict()
        self.read_up_to = -1
        self.key_has_matched = False

    def run(self) -> Verdict:
        verdict = self.verdict
        head, last = _read_end()
        while True:
            while self.read_up_to < last:
                self._check_batch(last)
            if self.scratch.execute("SELECT 1 FROM absent").fetchone() is None:
                break
            # A detail may have been erased a moment ago, by an event beyond the end first read.
            newer_head, newer_last = _read_end()
            if newer_last <= last:
                break
            head, last = newer_head, newer_last
        if verdict.number and verdict.fault_count and not self.key_has_matched:
            return Verdict(verdict.number, verdict.digest, [WRONG_KEY], 1)
        for number, label in self.scratch.execute("SELECT * FROM absent ORDER BY 1, 2"):
            verdict.add_fault(f"Event {number} lost its detail “{label}”, with no erasure.")
        if fault := _check_head(head, verdict.number, verdict.digest):
            verdict.add_fault(fault)
        return verdict

    def _check_batch(self, last: int) -> None:
        first = self.read_up_to + 1
        try:
            events = list(AuditEvent.objects.filter(number__range=(first, last))[:BATCH])
        except ValueError:  # SQLite stores anything in a date column.
            self.read_up_to = min(first + BATCH, last)
            self.verdict.add_fault(f"One of events {first} to {self.read_up_to} is unreadable.")
            return
        self.read_up_to = events[-1].number if events else last
        within = {"event__gte": first, "event__lte": self.read_up_to}
        subjects = _by_event(
            AuditSubject.objects.filter(**within).values_list("event", "model", "object_id")
        )
        details = _by_event(
            AuditDetail.objects.filter(**within).values_list("event", "label", "salt", "value")
        )
        for event in events:
            if self._check_link(event):
                self._check_subjects(event, subjects[event.number])
                self._check_details(event, details[event.number])
        if self.on_progress:
            self.on_progress(self.read_up_to)

    def _check_link(self, event: AuditEvent) -> bool:
        """Whether the event's own fields can be relied on for the other checks."""
        verdict, number = self.verdict, event.number
        previous, previous_digest = verdict.number, verdict.digest
        verdict.number, verdict.digest = number, event.digest
        if number > previous + 1:
            verdict.add_fault(_describe_gap(previous + 1, number - 1, "missing"))
            self.key_has_matched = True  # A gap is no matter of keys.
            return False
        link = chain.seal_head(previous, previous_digest) if previous else ""
        if event.at is None or chain.digest_event(event, link) != event.digest:
            verdict.add_fault(
                f"Event {number} was changed, moved or inserted, or events before it were cut off."
            )
            return False
        self.key_has_matched = True
        return True

    def _check_subjects(self, event: AuditEvent, indexed: list[tuple[Any, ...]]) -> None:
        if set(indexed) != {(model, pk) for model, ids in event.about.items() for pk in ids}:
            self.verdict.add_fault(
                f"The index of what event {event.number} is about was changed,"
                " so the history’s filters may hide it."
            )

    def _check_details(self, event: AuditEvent, details: list[tuple[Any, ...]]) -> None:
        for label, salt, value in details:
            if event.seals.get(label) != chain.seal_detail(salt, value):
                change = "changed" if label in event.seals else "added afterwards"
                self.verdict.add_fault(f"A detail of event {event.number} was {change}.")
        for label in event.seals.keys() - {label for label, *_ in details}:
            self.scratch.execute("INSERT INTO absent VALUES (?, ?)", (event.number, label))
        if event.kind == Event.CASE_ERASED:
            for number, labels in event.after.get("erased", {}).items():
                for label in labels:
                    self._account_for(int(number), label, event)

    def _account_for(self, number: int, label: str, erasure: AuditEvent) -> None:
        query = "DELETE FROM absent WHERE event = ? AND label = ?"
        was_absent = self.scratch.execute(query, (number, label)).rowcount
        if not was_absent and AuditDetail.objects.filter(event=number, label=label).exists():
            self.verdict.add_fault(
                f"A detail of event {number} is back, though event {erasure.number} erased it."
            )


def _read_end() -> tuple[AuditHead | None, int]:
    """The head and the last event's number, in one statement so that no write comes between."""
    numbers = AuditEvent.objects.order_by("-number").values_list("number", flat=True)
    last_before_any_head = numbers.first()
    head = AuditHead.objects.annotate(last=Subquery(numbers[:1])).first()
    last = last_before_any_head if head is None else head.last
    return head, -1 if last is None else last


def _check_head(head: AuditHead | None, number: int, digest: str) -> str:
    if head is None:
        return "The record of where the log ends is missing." if number else ""
    if head.seal != (chain.seal_head(head.number, head.digest) if head.number else ""):
        return "The record of where the log ends was changed, so its end may have been cut off."
    if head.number > number:
        return _describe_gap(number + 1, head.number, "missing from the end")
    if head.number < number:
        return _describe_gap(head.number + 1, number, "beyond the log’s recorded end")
    if head.digest != digest:
        return f"Event {number} is not the one that the log is recorded to end with."
    return ""


def _describe_gap(first: int, last: int, state: str) -> str:
    return (
        f"Event {first} is {state}." if first == last else f"Events {first} to {last} are {state}."
    )


def _by_event(rows: Iterable[tuple[Any, ...]]) -> dict[int, list[tuple[Any, ...]]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row[0]].append(row[1:])
    return grouped
