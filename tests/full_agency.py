"""Made-up data in every table that a backup holds."""

from decimal import Decimal

from django.apps import apps
from django_otp.oath import totp

from accounts.actions.two_step import enable_two_step
from annie_site.backup.tables import list_tables
from placement.actions.erasure import erase_case
from placement.actions.rounds import create_round, set_options
from placement.models import Case, ColumnChoice, Support
from scoring.actions import import_quarters
from scoring.backtest.capacities import try_capacities
from scoring.backtest.year import select_year
from scoring.learning.economy import Quarter
from tests.accounts.routes.agency import Agency
from tests.factories import ALLOCATED_ON
from tests.placement.review import steps
from tests.scoring.backtests.years import WENT, make_small_problem, store_small_backtest, study_of

AWKWARD = 'Ŋ\t"a"\\N\u2028\\. 😀'


def fill_every_table():
    agency = Agency()
    officer, supervisor = agency.officer, agency.supervisor
    key = bytes(range(20))
    enable_two_step(actor=agency.staff["viewer"], key=key.hex(), code=f"{totp(key):06}")
    quarter = Quarter(year=2025, quarter=3, employment_ratio=59.7, unemployment_rate=4.3)
    import_quarters(actor=supervisor, quarters=[quarter])
    ColumnChoice.objects.create(kind="cases", header=f"ref\r\n{AWKWARD}", meaning="case")

    round_ = create_round(actor=officer, name="Week 4", allocated_on=ALLOCATED_ON)
    set_options(
        actor=officer,
        round_id=round_.pk,
        seen_version=round_.version,
        options={"max_fill": Decimal("112.35"), "gap": 1e-05},
        ignored_supports=Support.objects.all()[:1],
    )
    header = "case,children,adults,seniors,cross references,needs school seats"
    steps.upload(officer, round_, "cases", header, "E1,1,2,0,E2,1", "E2,0,1,1,E1,0")
    steps.upload(officer, round_, "compatibility", "case,Ash,Beech", "E1,1,0", "E2,1,1")
    steps.upload(officer, round_, "scores", "case,Ash,Beech", "E1,0.9,1.1", "E2,0.3,0.1")
    steps.optimize(officer, round_)
    backtest = store_small_backtest(supervisor, agency.ash, agency.beech)
    tried = try_capacities(study_of(select_year(make_small_problem(), WENT)), {"Ash": 6})
    backtest.trials.create(created_by=supervisor, capacities={agency.ash.pk: 6}, result=tried)
    erased = Case.objects.get(number=agency.number("A2"))
    erase_case(actor=supervisor, case_id=erased.pk, reason=f"Asked for. {AWKWARD}")

    empty = [table._meta.label for table in list_tables(apps) if not table._base_manager.exists()]
    assert not empty, f"Give these a row in tests/full_agency.py: {empty}"
    return agency
