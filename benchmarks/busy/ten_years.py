"""A made-up agency after ten years of weekly rounds, written straight to the database."""

import random
from collections.abc import Sequence
from datetime import date, timedelta

from django.contrib.auth.hashers import make_password
from django.db import connection, transaction
from django.utils import timezone

from accounts.models import User
from annie_site.backup.tables import insert_rows
from benchmarks.busy.long_log import write_log
from benchmarks.site import PASSWORD
from placement.actions.optimization import start_optimization
from placement.files.records import CaseRecord
from placement.fiscal import fiscal_year_of
from placement.models import Affiliate, Assignment, Capacity, Case, Member, Round, Score, Service
from placement.queries.frozen import freeze
from placement.queries.round_state import load_round
from placement.tasks import optimize_round
from scoring.learning.made_up import World

WEEKS, FAMILIES, AFFILIATES, STAFF = 521, 96, 40, 25
_DISTINCT_FAMILIES = 1000
_FIELDS = ("children", "adults", "seniors", "nationality", "languages", "single_parent")


def seed_ten_years(*, boards: int, events: int) -> list[Round]:
    """Returns the open rounds, which have been optimized."""
    today, password = timezone.localdate(), make_password(PASSWORD)
    days = [today - timedelta(weeks=back) for back in range(WEEKS, 0, -1)]
    with transaction.atomic():
        if connection.vendor == "postgresql":  # Checking each foreign key would double the time.
            connection.cursor().execute("SET LOCAL session_replication_role = replica")
        staff = User.objects.bulk_create(
            User(username=f"staff-{n}", password=password, is_supervisor=True) for n in range(STAFF)
        )
        agency = _Agency(range(fiscal_year_of(days[0]), fiscal_year_of(today) + 1))
        past = [agency.add_round(day, placed=True) for day in days]
        open_rounds = [agency.add_round(today, placed=False) for _ in range(boards)]
        _approve(past, staff[0], like=open_rounds[0])
        write_log(events, past, staff)
    if connection.vendor == "postgresql":  # As it would have done by itself over the years.
        connection.cursor().execute("VACUUM ANALYZE")
        connection.cursor().execute("CHECKPOINT")
    for round_ in open_rounds:
        optimize_round(start_optimization(actor=staff[0], round_id=round_.pk).pk)
    return open_rounds


class _Agency:
    def __init__(self, years: range) -> None:
        self._rng, self._rounds = random.Random(0), 0
        names = [f"Office {number}" for number in range(AFFILIATES)]
        self._affiliates = [Affiliate.objects.create(name=name).pk for name in names]
        world, today = World(names, seed=0), timezone.localdate()
        self._families = [world.draw_family("", today) for _ in range(_DISTINCT_FAMILIES)]
        size = sum(len(family.members) for family in self._families) / _DISTINCT_FAMILIES
        people = Service.objects.get(key="people")
        room = round(1.4 * 52 * FAMILIES * size / AFFILIATES)
        Capacity.objects.bulk_create(
            Capacity(affiliate_id=pk, service=people, fiscal_year=year, capacity=room)
            for pk in self._affiliates
            for year in years
        )

    def add_round(self, day: date, *, placed: bool) -> Round:
        self._rounds += 1
        round_ = Round.objects.create(
            name=f"Week {self._rounds}", allocated_on=day, fiscal_year=fiscal_year_of(day)
        )
        families = self._rng.sample(self._families, FAMILIES)
        cases = Case.objects.bulk_create(
            self._describe(family, f"{self._rounds}-{index}", round_, placed=placed)
            for index, family in enumerate(families)
        )
        self._add_members(cases, families)
        tiles = Assignment.objects.bulk_create(
            Assignment(
                round=round_,
                case=case,
                affiliate_id=case.affiliate_id,
                recommended_id=case.affiliate_id,
                undecided=not placed,
            )
            for case in cases
        )
        Score.objects.bulk_create(
            Score(assignment=tile, values=self._draw_scores(tile.case)) for tile in tiles
        )
        return round_

    def _describe(self, family: CaseRecord, number: str, round_: Round, *, placed: bool) -> Case:
        case = Case(number=number, allocated_on=round_.allocated_on)
        for name in _FIELDS:
            setattr(case, name, getattr(family, name))
        place = self._rng.choice(self._affiliates)
        case.tie_id = place if self._rng.random() < 1 / 3 else None
        if placed:
            case.status, case.affiliate_id = Case.Status.PLACED, place
            case.fiscal_year = round_.fiscal_year
            if (arrival := round_.allocated_on + timedelta(weeks=4)) < timezone.localdate():
                case.status, case.arrived_on = Case.Status.ARRIVED, arrival
        return case

    def _add_members(self, cases: Sequence[Case], families: Sequence[CaseRecord]) -> None:
        copied = [name for name in vars(families[0].members[0]) if name not in ("row", "employed")]
        known_until = timezone.localdate() - timedelta(days=120)
        rows = []
        for case, family in zip(cases, families, strict=True):
            is_known = case.arrived_on is not None and case.arrived_on < known_until
            for member in family.members:
                employed = self._rng.random() < 0.4 if is_known and 18 <= member.age < 65 else None
                rows.append([case.pk, employed, *(getattr(member, name) for name in copied)])
        insert_rows(Member, ["case_id", "employed", *copied], rows)

    def _draw_scores(self, case: Case) -> dict[str, float]:
        draw = self._rng.uniform
        return {str(pk): round(case.adults * draw(0.2, 0.6), 6) for pk in self._affiliates}


def _approve(rounds: Sequence[Round], by: User, *, like: Round) -> None:
    """What approval freezes is another round's, for its size: these boards are never opened."""
    state = load_round(like)
    Round.objects.filter(pk__lte=rounds[-1].pk).update(
        status=Round.Status.APPROVED,
        approved_by=by,
        approved_at=timezone.now(),
        frozen=freeze(state.problem, state.assignments, state.affiliates),
    )
