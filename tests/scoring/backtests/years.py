"""Made-up past years: one small enough to work out by hand, and one with a history."""

from dataclasses import replace
from datetime import date
from functools import cache

from placement.engine.solution import SolveOptions, Solver
from placement.fiscal import fiscal_year_of
from placement.models import Case, Member
from scoring.backtest.run import run_backtest
from scoring.backtest.study import Study
from scoring.backtest.year import select_year
from scoring.learning.made_up import World
from scoring.models import BackTest
from tests.placement.engine.builders import family, office, round_of
from tests.scoring.history import PLACES

EXACT = SolveOptions(solver=Solver.HIGHS, gap=0)
YEAR, FIRST_DAY = 2023, date(2022, 10, 1)
# Each affiliate received four people. Swapping them all gains 4 * 0.5 + 0.2 - 0.4 = 1.8,
# but Bay cannot serve the first couple.
WENT = {f"single-{n}": "Bay" for n in range(4)} | {"couple-1": "Ash", "couple-2": "Ash"}


def make_small_problem(capacity=4):
    cases = [family(f"single-{n}", Ash=0.8, Bay=0.3) for n in range(4)]
    cases.append(family("couple-1", 2, Ash=1.0, Bay=1.2, compatibility={"Bay": False}))
    cases.append(family("couple-2", 2, Ash=1.0, Bay=0.6))
    return round_of(cases, [office("Ash", capacity), office("Bay", capacity)])


def study_of(year):
    return Study(year=year, options=EXACT)


@cache
def backtest_small_year(*, actual=True):
    problem = make_small_problem(99 if actual else 4)
    return run_backtest(study_of(select_year(problem, WENT if actual else {})))


def store_small_backtest(actor, ash, bay):
    return BackTest.objects.create(
        fiscal_year=YEAR,
        created_by=actor,
        parameters={},
        affiliate_ids={"Ash": ash.pk, "Bay": bay.pk},
        result=backtest_small_year(),
    )


@cache
def draw_years(places=PLACES[:3]):
    """Some 60 free families in the year under test, and others before and after it."""
    world, records = World(places, seed=3), []
    for adults, first, last in (
        (800, date(2018, 10, 1), date(2022, 9, 30)),
        (120, FIRST_DAY, date(2023, 9, 30)),
        (60, date(2023, 10, 1), date(2024, 9, 30)),
    ):
        records += world.draw_history(adults, first, last, tied_share=0.1)
    return [replace(record, number=f"FAM-{n}") for n, record in enumerate(records)]


def store_years():
    fields = ("number", "children", "adults", "seniors", "nationality", "single_parent")
    cases = Case.objects.bulk_create(
        Case(
            **{name: getattr(record, name) for name in (*fields, "allocated_on", "arrived_on")},
            status=Case.Status.ARRIVED,
            affiliate_id=record.affiliate,
            tie_id=record.tie,
            fiscal_year=fiscal_year_of(record.arrived_on),
        )
        for record in draw_years()
    )
    Member.objects.bulk_create(
        Member(case=case, **{k: v for k, v in vars(member).items() if k not in ("row", "name")})
        for case, record in zip(cases, draw_years(), strict=True)
        for member in record.members
    )
    Member.objects.update(name="Zawadi")
