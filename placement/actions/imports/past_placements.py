"""The placements that an agency made before it used Annie. They become an approved round."""

from collections import Counter

from django.utils import timezone

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from placement.actions.imports.cases import CasesPlan
from placement.actions.imports.corrections import Family
from placement.actions.imports.families import store_families, update_cases
from placement.actions.positions import change_positions
from placement.actions.rounds import inherit_options, list_options
from placement.engine.problem import PEOPLE
from placement.files.records import CaseRecord
from placement.fiscal import fiscal_year_of
from placement.models import Capacity, Case, Position, Round
from placement.models.cases import HOLDING_PLACES
from placement.queries.frozen import freeze
from placement.queries.round_state import load_round
from placement.queries.usage import count_used

_IMPORTED = "imported"  # Marks, in `Round.frozen`, a round that was decided outside Annie.
_STANDING = ("status", "affiliate", "fiscal_year", "arrived_on")


class PastPlacementsPlan(CasesPlan):
    permission = Permission.APPROVE_ROUND
    needs_round = False
    needs_year = True

    def compare(self) -> None:
        approved = Round.objects.filter(status=Round.Status.APPROVED, frozen__has_key=_IMPORTED)
        self.imported_rounds = set(approved.values_list("pk", flat=True))
        self.taken: Counter[tuple[int, int]] = Counter()  # People, by affiliate and fiscal year.
        self.standings: dict[str, dict[str, object]] = {}  # Of the new cases, once approved.
        super().compare()

    def may_correct(self, case: Case) -> bool:
        assignment = self.latest.get(case.pk)
        imported = assignment is not None and assignment.round_id in self.imported_rounds
        return imported and case.status != Case.Status.CANCELLED

    def build(self, record: CaseRecord) -> Family:
        family = super().build(record)
        placed = Case(children=record.children, adults=record.adults, seniors=record.seniors)
        self._place(placed, record, record.affiliate)
        self.standings[record.number] = {name: getattr(placed, name) for name in _STANDING}
        if record.affiliate is None and not record.arrived_on:
            self.warn(
                record.row,
                f"Case {record.number} has no affiliate, so it will wait for the next new round.",
                "affiliate",
            )
        return family

    def correct(self, family: Family, record: CaseRecord) -> None:
        case = family.case
        self._take_places(case, -1)
        super().correct(family, record)
        was_at, had_arrived, name = case.affiliate, case.arrived_on, record.affiliate
        first_at = self.latest[case.pk].affiliate_id
        if name and was_at and was_at.pk != first_at == self.affiliates[name].pk:
            self.warn(record.row, f"Case {case} has since moved to {was_at}, and stays there.")
            name = None
        self._place(case, record, name)
        self.note(case, "Affiliate", was_at, case.affiliate)
        self.note(case, "Arrival date", had_arrived, case.arrived_on)

    def check_whole(self) -> None:
        years = {year for _, year in self.taken}
        used = {year: count_used(year) for year in years}
        rows = Capacity.objects.filter(service__key=PEOPLE, fiscal_year__in=years)
        for row in rows.select_related("affiliate").order_by("fiscal_year", "affiliate__key"):
            more = self.taken[row.affiliate_id, row.fiscal_year]
            total = used[row.fiscal_year][row.affiliate_id][PEOPLE] + more
            if more > 0 and row.capacity is not None and total > row.capacity:
                self.warn(
                    None,
                    f"{row.affiliate} will have {total:,} people in FY{row.fiscal_year}, above"
                    f" its capacity of {row.capacity:,}.",
                )

    def describe(self, record: CaseRecord) -> dict[str, object]:
        where = {"Case": record.number, "Affiliate": record.affiliate, "Arrived": record.arrived_on}
        return where | super().describe(record)

    def store(self, actor: User) -> AuditEvent:
        corrected = [family.case for family in self.corrected]
        update_cases(corrected, _STANDING)
        if not self.new:
            linked = store_families([], self.corrected)
            rounds = {self.latest[case.pk].round for case in corrected}
            about = [*linked, *rounds, *{case.affiliate for case in corrected}]
            return self.record(actor, Event.CASES_IMPORTED, "past placements", about)
        self.round = self._create_round(actor)
        event = self.store_in(actor, self.round)
        self._approve(actor, self.round)
        return event

    def _place(self, case: Case, record: CaseRecord, name: str | None) -> None:
        case.affiliate = self.affiliates[name] if name else case.affiliate
        arrived_on = record.arrived_on or case.arrived_on
        if record.arrived_on and record.arrived_on > timezone.localdate():
            message = "This arrival date is in the future. Leave it empty until the family is here."
            self.refuse(record.row, message, "arrived_on")
        if case.affiliate is None:
            if arrived_on:
                self.refuse(
                    record.row, "A family that has arrived needs an affiliate.", "affiliate"
                )
            return
        case.arrived_on = arrived_on
        case.status = Case.Status.ARRIVED if arrived_on else Case.Status.PLACED
        planned_year = case.fiscal_year or self.target.fiscal_year
        case.fiscal_year = fiscal_year_of(arrived_on) if arrived_on else planned_year
        self._take_places(case, 1)

    def _take_places(self, case: Case, sign: int) -> None:
        if case.status in HOLDING_PLACES and case.affiliate_id and case.fiscal_year:
            self.taken[case.affiliate_id, case.fiscal_year] += sign * case.size

    def _create_round(self, actor: User) -> Round:
        year = self.target.fiscal_year
        assert year is not None  # `needs_year`
        assert year is not None
        name = f"Past placements FY{year}"
        earlier = Round.objects.filter(name__startswith=name).count()
        # The next round inherits its options from this one, so they are passed along.
        last = Round.objects.filter(whole_year=False).order_by("id").last()
        round_ = Round.objects.create(
            name=f"{name} ({earlier + 1})" if earlier else name,
            **{"allocated_on": self.target.allocated_on, "fiscal_year": year},
            **inherit_options(last, year),
        )
        if last:
            round_.ignored_supports.set(last.ignored_supports.all())
        summary = f"created round “{round_}”"
        audit.record(
            actor, Event.ROUND_CREATED, summary, about=[round_], after=list_options(round_)
        )
        return round_

    def _approve(self, actor: User, round_: Round) -> None:
        cases = [family.case for family in self.new]
        for case in cases:
            for name, value in self.standings[case.number].items():
                setattr(case, name, value)
        places = {case.pk: case.affiliate_id for case in cases if case.affiliate_id}
        change_positions(
            actor,
            Event.PAST_PLACEMENTS_IMPORTED,
            f"recorded where {self.count(len(places))} of round “{round_}” had been placed",
            round_,
            {
                assignment: Position(affiliate_id=places[assignment.case_id])
                for assignment in round_.assignments.all()
                if assignment.case_id in places
            },
        )
        # Frozen before its own families take their places, like any other round.
        state = load_round(round_)
        round_.frozen = freeze(state.problem, state.assignments, state.affiliates)
        round_.frozen[_IMPORTED] = True
        round_.status = Round.Status.APPROVED
        round_.approved_by, round_.approved_at = actor, timezone.now()
        round_.save()
        round_.assignments.update(undecided=False)
        update_cases(cases, _STANDING)
        audit.record(
            actor,
            Event.ROUND_APPROVED,
            f"approved round “{round_}” by importing it",
            about=[round_, *cases, *{case.affiliate for case in cases}],
        )
