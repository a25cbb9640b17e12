"""What every kind of import has: a plan that can be shown, compared and then stored."""

import hashlib
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, ClassVar, Generic, Protocol

from django.db import models

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from placement.files.names import name_key
from placement.files.reading import Issue, Question, Reading, RecordT, Source, Vocabulary
from placement.models import Affiliate, AffiliateAlias, Round

SAMPLE_SIZE = 8
_AFFILIATE_QUESTION = "affiliate:"


@dataclass(frozen=True, kw_only=True)
class Target:
    """Where a file's records go, and what its uploader said about it."""

    file_name: str
    answers: Mapping[str, str]
    round: Round | None = None
    fiscal_year: int | None = None
    allocated_on: date | None = None  # Of cases for which the file gives no date.


@dataclass(frozen=True)
class Change:
    about: models.Model
    field: str
    before: str
    after: str
    personal: bool = False

    @property
    def subject(self) -> str:
        return f"{type(self.about).__name__} {self.about}"


class Reader(Protocol):
    def __call__(
        self, source: Source, vocabulary: Vocabulary, answers: Mapping[str, str], /
    ) -> Reading[Any]: ...


class Plan(ABC, Generic[RecordT]):
    """Making a plan only reads. Storing it is part of the action that made it."""

    read: ClassVar[Reader]
    permission: ClassVar[Permission]
    nouns: ClassVar[tuple[str, str]]  # For one record, and for several.
    needs_round: ClassVar[bool] = False
    needs_year: ClassVar[bool] = False

    def __init__(self, target: Target, reading: Reading[RecordT]) -> None:
        self.target = target
        self.reading = reading
        self.round = target.round
        self.errors = list(reading.errors)
        self.warnings = list(reading.warnings)
        self.questions: list[Question] = list(reading.questions)
        self.settled: list[Question] = list(reading.settled)
        # Rows that await an answer are only half read, and would raise false alarms.
        self.records = () if reading.questions else reading.records
        self.added: list[str] = []
        self.changes: list[Change] = []
        self.changed = self.unchanged = 0
        self.affiliates = {affiliate.name: affiliate for affiliate in Affiliate.objects.all()}
        self.aliases = self._find_answered_aliases()
        # Also when the file has errors, so that every problem shows at once.
        self.compare()

    @abstractmethod
    def compare(self) -> None:
        """Work out what the records add and change, and what stands in their way."""

    @abstractmethod
    def describe(self, record: RecordT) -> dict[str, object]:
        """One record as it was read, by the heading to show it under."""

    @abstractmethod
    def store(self, actor: User) -> AuditEvent: ...

    @property
    def is_empty(self) -> bool:
        return not (self.added or self.changes or self.aliases)

    def fingerprint(self) -> str:
        """Differs whenever the person who saw this plan should see it again."""
        changes = [(c.subject, c.field, c.before, c.after) for c in self.changes]
        aliases = [(alias.name, alias.affiliate_id) for alias in self.aliases]
        seen = (self.reading.records, self.added, changes, aliases, self.errors, self.warnings)
        return hashlib.sha256(repr(seen).encode(errors="replace")).hexdigest()

    def count(self, amount: int) -> str:
        return f"{amount:,} {self.nouns[amount != 1]}"

    def summarize(self) -> str:
        """What the file holds, for checking against what its uploader expects."""
        return self.count(len(self.reading.records))

    def refuse(self, row: int | None, message: str, meaning: str = "") -> None:
        self.errors.append(self._locate(row, message, meaning))

    def warn(self, row: int | None, message: str, meaning: str = "") -> None:
        self.warnings.append(self._locate(row, message, meaning))

    def ask(self, question: Question) -> str | None:
        """The answer, if there is one. Without it, the caller refuses the rows concerned."""
        answer = self.target.answers.get(question.key)
        if answer not in question.options:
            self.questions.append(question)
            return None
        self.settled.append(replace(question, suggestion=answer))
        return answer

    def note(
        self, about: models.Model, field: str, old: object, new: object, *, personal: bool = False
    ) -> None:
        if old != new:
            self.changes.append(Change(about, field, show(old), show(new), personal))

    def tally(self, changes_before: int) -> bool:
        """Count a record that Annie already has. True if changes were noted for it."""
        changed = len(self.changes) > changes_before
        self.changed += changed
        self.unchanged += not changed
        return changed

    def record(
        self,
        actor: User,
        kind: Event,
        what: str,
        about: Iterable[models.Model | None],
        after: Mapping[str, Any] | None = None,
    ) -> AuditEvent:
        """Remember the answered aliases, and write the import's event."""
        AffiliateAlias.objects.bulk_create(self.aliases)
        old: dict[str, str] = {}
        new: dict[str, str] = {}
        private: dict[models.Model, Any] = defaultdict(lambda: {"before": {}, "after": {}})
        for change in self.changes:
            if change.personal:
                private[change.about]["before"][change.field] = change.before
                private[change.about]["after"][change.field] = change.after
            else:
                key = f"{change.subject}: {change.field}"
                old[key], new[key] = change.before, change.after
        facts = {
            "added": self.added,
            "aliases": {alias.name: alias.affiliate.name for alias in self.aliases},
        }
        return audit.record(
            actor,
            kind,
            f"imported {what}: {len(self.added):,} added, {self.changed:,} changed",
            about=[
                self.round,
                *about,
                *(change.about for change in self.changes),
                *(alias.affiliate for alias in self.aliases),
            ],
            before=old,
            after=new | {key: value for key, value in facts.items() if value} | dict(after or {}),
            private=private,
        )

    def _locate(self, row: int | None, message: str, meaning: str) -> Issue:
        headers = (column.header for column in self.reading.columns if column.meaning == meaning)
        return Issue(file=self.target.file_name, message=message, row=row, column=next(headers, ""))

    def _find_answered_aliases(self) -> list[AffiliateAlias]:
        taken = {affiliate.key for affiliate in self.affiliates.values()}
        taken.update(AffiliateAlias.objects.values_list("key", flat=True))
        aliases = []
        for question in self.reading.settled:
            name = " ".join(question.key.removeprefix(_AFFILIATE_QUESTION).split())
            affiliate, key = self.affiliates.get(question.suggestion or ""), name_key(name)
            if question.key.startswith(_AFFILIATE_QUESTION) and affiliate and key not in taken:
                taken.add(key)
                aliases.append(AffiliateAlias(name=name, key=key, affiliate=affiliate))
        return aliases


def show(value: object) -> str:
    """A value as a caseworker would write it. Empty for what is not there."""
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:.10g}"
        case date():
            return f"{value.day} {value:%b} {value.year}"
        case Mapping():
            return ", ".join(f"{key} ({show(item)})" for key, item in sorted(value.items()))
        case list() | tuple():
            return ", ".join(map(show, value))
        case set() | frozenset():
            return show(sorted(value))
    return str(value)
