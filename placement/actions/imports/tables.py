"""Scores and compatibility: a value for each of a round's cases at each affiliate."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, TypeVar

from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from placement.actions.imports.plan import Plan
from placement.engine.wording import join_names
from placement.files.records import CompatibilityRecord, ScoreRecord
from placement.files.scores import read_compatibility, read_scores
from placement.models import Assignment, Compatibility, Score
from placement.queries.batches import BATCH_SIZE, filter_in_batches
from placement.scorer import FILE_SOURCE

RecordT = TypeVar("RecordT", ScoreRecord, CompatibilityRecord)


class _TablePlan(Plan[RecordT]):
    permission = Permission.EDIT_ROUND
    nouns = ("family", "families")
    needs_round = True
    what: ClassVar[str]
    event: ClassVar[Event]
    model: ClassVar[type[Score | Compatibility]]

    @abstractmethod
    def get_values(self, record: RecordT) -> Mapping[str, Any]: ...

    @abstractmethod
    def revise(self, assignment: Assignment, stored: Any, record: RecordT) -> Any:
        """The row to store, with its changes noted. `stored` is None where there is none yet."""

    def compare(self) -> None:
        self.names = {str(affiliate.pk): name for name, affiliate in self.affiliates.items()}
        self.ids = {name: pk for pk, name in self.names.items()}
        meanings = {column.meaning for column in self.reading.columns}
        # An empty cell under an affiliate's own column takes the value away. Silence does not.
        self.covered = {pk for pk, name in self.names.items() if f"affiliate:{name}" in meanings}
        self.rows: list[Any] = []
        self.touched: list[Assignment] = []
        assignments = Assignment.objects.filter(round=self.round, undecided=True)
        board = {a.case.number: a for a in assignments.select_related("case")}
        rows = self.model.objects.filter(assignment__round=self.round)
        self.final: dict[int, Any] = {row.assignment_id: row for row in rows}  # Once stored.
        for record in self.records:
            assignment = board[record.case]
            changes_before, old = len(self.changes), self.final.get(assignment.pk)
            row = self.final[assignment.pk] = self.revise(assignment, old, record)
            if old is None and row.values:
                self.added.append(record.case)
            elif not self.tally(changes_before):
                continue
            self.touched.append(assignment)
            self.rows.append(row)

    def summarize(self) -> str:
        return f"{self.what.capitalize()} for {super().summarize()}"

    def describe(self, record: RecordT) -> dict[str, object]:
        values = sorted(self.get_values(record).items())
        rounded = {name: round(v, 3) if isinstance(v, float) else v for name, v in values}
        return {"Case": record.case} | rounded

    def store(self, actor: User) -> AuditEvent:
        ids = (assignment.pk for assignment in self.touched)
        rows: Any = self.model.objects
        for batch in filter_in_batches(rows.all(), "assignment", ids):
            batch.delete()
        rows.bulk_create((row for row in self.rows if row.values), BATCH_SIZE)
        cases = [assignment.case for assignment in self.touched]
        return self.record(actor, self.event, f"{self.what} into round “{self.round}”", cases)

    def merge(self, old: Mapping[str, Any], record: RecordT) -> dict[str, Any]:
        kept = {pk: value for pk, value in old.items() if pk not in self.covered}
        return kept | {self.ids[name]: value for name, value in self.get_values(record).items()}

    def note_values(
        self, assignment: Assignment, label: str, old: Mapping[str, Any], new: Mapping[str, Any]
    ) -> None:
        if old != new:
            for pk, name in self.names.items():
                self.note(assignment.case, f"{label} {name}", old.get(pk), new.get(pk))


class ScoresPlan(_TablePlan[ScoreRecord]):
    what = "scores"
    event = Event.SCORES_IMPORTED
    model = Score
    read = staticmethod(read_scores)

    def compare(self) -> None:
        super().compare()
        scored = {pk for row in self.final.values() for pk in row.values}
        unscored = [n for n, a in self.affiliates.items() if a.active and str(a.pk) not in scored]
        if scored and unscored and not self.errors:
            self.warn(
                None,
                f"No family has a score at {join_names(unscored)}."
                " A family that has scores goes only where it has one.",
            )

    def get_values(self, record: ScoreRecord) -> Mapping[str, float]:
        return record.scores

    def revise(self, assignment: Assignment, stored: Score | None, record: ScoreRecord) -> Score:
        # A model's scores are replaced whole: mixed with a file's, they would not be comparable.
        kept = stored if stored and stored.source == FILE_SOURCE else Score(values={})
        values = self.merge(kept.values, record)
        members = {
            pk: scores
            for pk, scores in kept.member_values.items()
            if values.get(pk) == kept.values.get(pk)
        } | {self.ids[name]: list(scores) for name, scores in record.member_scores.items()}
        if stored:
            self.note(assignment.case, "Scores come from", stored.source, FILE_SOURCE)
            self.note_values(assignment, "Score at", stored.values, values)
            self.note_values(assignment, "Members’ scores at", stored.member_values, members)
        return Score(
            assignment=assignment, values=values, member_values=members, source=FILE_SOURCE
        )


class CompatibilityPlan(_TablePlan[CompatibilityRecord]):
    what = "compatibility"
    event = Event.COMPATIBILITY_IMPORTED
    model = Compatibility
    read = staticmethod(read_compatibility)

    def get_values(self, record: CompatibilityRecord) -> Mapping[str, bool]:
        return record.compatible

    def revise(
        self, assignment: Assignment, stored: Compatibility | None, record: CompatibilityRecord
    ) -> Compatibility:
        values = self.merge(stored.values if stored else {}, record)
        if stored:
            self.note_values(assignment, "Can be served at", stored.values, values)
        return Compatibility(assignment=assignment, values=values)
