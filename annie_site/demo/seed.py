"""Staff, affiliates, a model, some approved rounds and an open one."""

import random
from dataclasses import replace
from datetime import date, timedelta

from django.utils import timezone

from accounts.actions.users import create_user
from accounts.models import User
from accounts.roles import Role
from annie_site.demo.affiliates import NAMES, WHEELCHAIR, make_affiliates_file
from placement.actions.approval import approve_round, submit_round
from placement.actions.case_year import record_arrival
from placement.actions.cases import add_case
from placement.actions.imports import import_file
from placement.actions.links import link_cases
from placement.actions.locks import lock_cases
from placement.actions.notes import add_note
from placement.actions.optimization import start_optimization
from placement.actions.rounds import create_round, set_options
from placement.actions.vocabulary import save_support
from placement.files.records import CaseRecord
from placement.fiscal import first_day_of, fiscal_year_of, share_elapsed
from placement.models import Case, Round
from placement.queries.approval import load_approval
from placement.queries.case_details import stamp_standing
from placement.tasks import optimize_round
from scoring.demo import ILLNESS, seed_model
from scoring.learning.made_up import World

PAST_ROUNDS = 5
FAMILIES = 30
TYPICAL_SIZE = 2.8


def seed_agency(password: str) -> None:
    staff = {
        role: create_user(
            actor=None, username=role, password=password, roles=[role], full_name=f"Demo {role}"
        )
        for role in Role
    }
    officer, supervisor = staff[Role.OFFICER], staff[Role.SUPERVISOR]
    today = timezone.localdate()
    year = fiscal_year_of(today)
    step = timedelta(days=max(7, (today - first_day_of(year)).days // (PAST_ROUNDS + 1)))
    days = [today - step * back for back in range(PAST_ROUNDS, 0, -1)]

    # Sized so that the rounds so far keep the year's pace, whatever today's date.
    people = (PAST_ROUNDS + 1) * FAMILIES * TYPICAL_SIZE
    affiliates = make_affiliates_file(round(people / max(float(share_elapsed(year, today)), 0.2)))
    save_support(actor=staff[Role.ADMINISTRATOR], name=WHEELCHAIR, medical=True)
    for each in sorted({fiscal_year_of(days[0]), year}):
        import_file(
            actor=staff[Role.ADMINISTRATOR], kind="affiliates", source=affiliates, fiscal_year=each
        )
    seed_model(actor=supervisor, before=days[0])

    families = _Families()
    for day in days:
        round_ = _fill_round(officer, day, families.draw(day))
        _optimize(officer, round_)
        seen = load_approval(round_.pk).token
        submit_round(actor=officer, round_id=round_.pk, seen=seen, acknowledge_overfill=True)
        approve_round(actor=supervisor, round_id=round_.pk, seen=load_approval(round_.pk).token)
        _record_arrivals(officer, round_, today)
    _open_this_week(officer, today, families.draw(today))


def _record_arrivals(officer: User, round_: Round, today: date) -> None:
    placed = Case.objects.filter(assignments__round=round_, status=Case.Status.PLACED)
    for index, case in enumerate(placed.order_by("pk")):
        day = round_.allocated_on + timedelta(days=20 + index)
        if day <= today and fiscal_year_of(day) == round_.fiscal_year:
            seen = stamp_standing(case)
            record_arrival(actor=officer, case_id=case.pk, seen=seen, arrived_on=day)


class _Families:
    def __init__(self) -> None:
        self._world = World(NAMES, seed=7, illness=ILLNESS)
        self._rng, self._count = random.Random(7), 0

    def draw(self, day: date) -> list[CaseRecord]:
        tied_to = self._rng.sample(NAMES, FAMILIES * 2 // 3)
        ties: list[str | None] = [*tied_to, *[None] * (FAMILIES - len(tied_to))]
        self._rng.shuffle(ties)
        return [self._draw_one(day, tie) for tie in ties]

    def _draw_one(self, day: date, tie: str | None) -> CaseRecord:
        self._count += 1
        family = self._world.draw_family(f"D-{1000 + self._count}", day)
        limited = any("Limited mobility" in m.medical_conditions for m in family.members)
        if limited:
            return replace(family, support_needs=(WHEELCHAIR,))
        # Relatives tend to live where the family's needs are met; here, only such ties are drawn.
        easy = "English" in (family.languages or ()) and len(family.members) < 6
        return replace(family, tie=tie) if easy and not family.single_parent else family


def _open_this_week(officer: User, today: date, families: list[CaseRecord]) -> None:
    hard = next(f for f in families if not f.tie and len(f.members) > 2)
    members = tuple(
        replace(member, nationality="MMR", languages={"Sgaw Karen": "good"})
        for member in hard.members
    )
    families = [replace(f, members=members) if f is hard else f for f in families]
    round_ = _fill_round(officer, today, families)

    small = [f.number for f in families if not f.tie and len(f.members) <= 2]
    earlier = Case.objects.exclude(affiliate=None).latest("pk")
    for number, other in ((small[0], small[1]), (small[2], earlier.number)):
        assignment = round_.assignments.get(case__number=number)
        link_cases(actor=officer, assignment_id=assignment.pk, other_number=other)
    add_note(
        actor=officer,
        assignment_id=round_.assignments.get(case__number=hard.number).pk,
        text="Asking the affiliates whether a Karen interpreter can join by phone.",
    )
    _optimize(officer, round_)
    agreed = round_.assignments.get(case__number=small[3])
    lock_cases(actor=officer, seen_versions={agreed.pk: agreed.version})


def _fill_round(officer: User, day: date, families: list[CaseRecord]) -> Round:
    round_ = create_round(actor=officer, name=f"Week of {day.day} {day:%B}", allocated_on=day)
    set_options(
        actor=officer, round_id=round_.pk, seen_version=round_.version, options={"max_fill": 110}
    )
    for family in families:
        add_case(actor=officer, round_id=round_.pk, details=family)
    return round_


def _optimize(officer: User, round_: Round) -> None:
    # Run here and now. The worker later finds the job done, and leaves it.
    optimize_round(start_optimization(actor=officer, round_id=round_.pk).pk)
