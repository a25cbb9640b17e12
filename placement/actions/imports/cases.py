"""A round's cases."""

from dataclasses import replace

from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from placement.actions.imports.corrections import Correction, Family, Mentioned
from placement.actions.imports.families import load_families, store_families
from placement.actions.imports.members import introduce_member
from placement.actions.imports.plan import Plan
from placement.actions.positions import add_to_board
from placement.engine.wording import join_names, name_cases
from placement.files.case_numbers import KnownCases
from placement.files.cases import read_cases
from placement.files.countries import country_name
from placement.files.reading import Question
from placement.files.records import CaseRecord
from placement.models import Assignment, Case, Round, Score
from placement.queries.batches import select_in_batches

ELSEWHERE, LEAVE_OUT = "other-rounds", "leave-out"
ALIKE, SAME = "alike-numbers", "same"


class CasesPlan(Plan[CaseRecord]):
    permission = Permission.EDIT_ROUND
    nouns = ("family", "families")
    needs_round = True
    read = staticmethod(read_cases)

    def compare(self) -> None:
        self.new: list[Family] = []
        self.corrected: list[Family] = []
        self.mentioned = Mentioned.by(self.reading)
        self.numbers = KnownCases(Case.objects.values_list("number", flat=True))
        self._match_alike_numbers()
        records = self.records
        known = load_families(record.number for record in records)
        ids = [family.case.pk for family in known.values()]
        assignments = Assignment.objects.select_related("round").defer(
            "round__frozen", "round__optimization"
        )
        self.latest = {a.case_id: a for a in select_in_batches(assignments, "case", ids)}
        self.scored = set(
            select_in_batches(
                Score.objects.filter(assignment__undecided=True).values_list(
                    "assignment__case", flat=True
                ),
                "assignment__case",
                ids,
            )
        )
        elsewhere = []
        for record in records:
            family = known.get(record.number)
            if family is None:
                self.added.append(record.number)
                self.new.append(self.build(record))
            elif self.may_correct(family.case):
                changes_before = len(self.changes)
                self.correct(family, record)
                if self.tally(changes_before):
                    self.corrected.append(family)
            else:
                elsewhere.append((record, family.case))
        self._report_elsewhere(elsewhere)
        if not self.reading.errors:  # Else the rows with errors would seem to be missing.
            self._report_awaited()
            self.check_whole()

    def may_correct(self, case: Case) -> bool:
        assignment = self.latest.get(case.pk)
        return bool(assignment and assignment.undecided and assignment.round == self.round)

    def build(self, record: CaseRecord) -> Family:
        case = Case(
            number=record.number,
            children=record.children,
            adults=record.adults,
            seniors=record.seniors,
            nationality=record.nationality,
            languages=None if record.languages is None else sorted(record.languages),
            single_parent=record.single_parent,
            urgent=record.urgent,
            tie=self.affiliates.get(record.tie or ""),
            allocated_on=record.allocated_on
            or min(filter(None, (self.target.allocated_on, record.arrived_on))),
        )
        return Family(
            case=case,
            first_members=record.members,
            services=dict(record.service_needs),
            supports=set(record.support_needs),
            stated_links=set(record.links) - {record.number},
        )

    def correct(self, family: Family, record: CaseRecord) -> None:
        correction = Correction(self, family, record, self.mentioned)
        correction.apply()
        if correction.affects_scores and family.case.pk in self.scored:
            self.warn(
                record.row,
                f"The adults of case {record.number} change, so its scores may be out of date."
                " Import its scores again.",
            )

    def check_whole(self) -> None:
        listed = {record.number for record in self.records}
        board = Assignment.objects.filter(round=self.round, undecided=True, carried_over=False)
        numbers = board.values_list("case__number", flat=True)
        if missing := [number for number in numbers if number not in listed]:
            self.warn(
                None,
                f"The round has {self.count(len(missing))} that this file does not list"
                f" ({name_cases(missing)}). Nothing is removed from the board.",
            )
        if untied := [record for record in self.records if record.affiliate and not record.tie]:
            self.warn(
                untied[0].row,
                f"An affiliate is given for {name_cases(each.number for each in untied)} without a"
                " tie, so it is not used. If these are ties, read the column as “Tied to”.",
                "affiliate",
            )

    def summarize(self) -> str:
        people = sum(each.children + each.adults + each.seniors for each in self.reading.records)
        return f"{super().summarize()}, {people:,} {'person' if people == 1 else 'people'}"

    def describe(self, record: CaseRecord) -> dict[str, object]:
        services = [f"{amount} {name}" for name, amount in record.service_needs.items() if amount]
        return {
            "Case": record.number,
            "Children": record.children,
            "Adults": record.adults,
            "Seniors": record.seniors,
            "Members": "\n".join(map(introduce_member, record.members)),
            "Nationality": country_name(record.nationality),
            "Languages": record.languages,
            "Single parent": record.single_parent or None,
            "Urgent": record.urgent or None,
            "Tied to": record.tie,
            "Cross-references": record.links,
            "Needs": [*record.support_needs, *services],
        }

    def store(self, actor: User) -> AuditEvent:
        assert self.round is not None
        return self.store_in(actor, self.round)

    def store_in(self, actor: User, round_: Round) -> AuditEvent:
        linked = store_families(self.new, self.corrected)
        added = [family.case for family in self.new]
        return self.record(
            actor,
            Event.CASES_IMPORTED,
            f"cases into round “{round_}”",
            about=[*added, *linked, *{case.tie for case in added}],
            after={"board": add_to_board(round_, added)} if added else None,
        )

    def _match_alike_numbers(self) -> None:
        """A spreadsheet drops leading zeros, which would bring a family in a second time."""
        listed = {record.number for record in self.records}
        alike = {
            number: (record, known)
            for record in self.records
            for number in (record.number, *record.links)
            if (known := self.numbers.find(number)) and known != number and known not in listed
        }
        if not alike:
            return
        pairs = join_names(f"{number} and {known}" for number, (_, known) in alike.items())
        question = Question(
            key=ALIKE,
            text=f"Some case numbers are almost ones that Annie has: {pairs}. Are they the same?",
            options={SAME: "The same families", "different": "Different families"},
        )
        answer = self.ask(question)
        if answer is None:
            for number, (record, known) in alike.items():
                self.refuse(record.row, f"Case {number} may be Annie’s case {known}.", "case")
        elif answer == SAME:
            own = {number: known for number, (_, known) in alike.items()}
            self.records = tuple(
                replace(
                    record,
                    number=own.get(record.number, record.number),
                    links=tuple(own.get(number, number) for number in record.links),
                )
                for record in self.records
            )

    def _report_elsewhere(self, found: list[tuple[CaseRecord, Case]]) -> None:
        if not found:
            return
        left_out = self.ask(
            Question(
                key=ELSEWHERE,
                text=f"The file lists {self.count(len(found))} that Annie already has elsewhere."
                " What should happen?",
                options={LEAVE_OUT: "Leave them as they are, and import the rest"},
            )
        )
        for record, case in found:
            assignment = self.latest.get(case.pk)
            if case.status == Case.Status.CANCELLED:
                message = f"Case {case} was cancelled."
            elif assignment is None:
                message = f"Case {case} is already in Annie."
            elif assignment.round == self.round:
                message = f"Case {case} was settled before this round was reopened."
            else:
                message = f"Case {case} is already in round “{assignment.round}”."
            if left_out:
                self.warn(record.row, f"{message} It is left out.", "case")
            else:
                self.refuse(record.row, message, "case")

    def _report_awaited(self) -> None:
        records = self.records
        named = {number for record in records for number in record.links}
        awaited = named - {record.number for record in records}
        awaited -= self.numbers.numbers
        for record in records:
            for number in sorted(awaited.intersection(record.links)):
                self.warn(
                    record.row,
                    f"Case {record.number} is cross-referenced to case {number}, which Annie does"
                    " not have. They will be linked when it comes.",
                    "links",
                )
