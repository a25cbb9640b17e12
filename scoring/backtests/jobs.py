"""The work of a back-test and of a trial of capacities."""

from collections.abc import Mapping
from typing import Any

from accounts.writes import Refused
from placement.engine.solution import SolveOptions
from placement.jobs.runner import Run
from placement.models import Affiliate
from scoring.backtest.capacities import try_capacities
from scoring.backtest.modelling import RESAMPLES
from scoring.backtest.run import run_backtest
from scoring.backtest.study import Study
from scoring.backtest.year import CannotTest
from scoring.backtests.actions import store_backtest, store_trial
from scoring.backtests.loading import load_records, prepare_year
from scoring.backtests.models import BackTest
from scoring.learning.progress import Progress
from scoring.learning.training import Options

QUICK, THOROUGH = SolveOptions(gap=0.01, time_limit=20), SolveOptions()
# A trial looks for a small difference between two searches.
EXACTING = SolveOptions(gap=0.0001)
TRAINING_PERCENT = 15


def backtest_year(run: Run) -> None:
    asked, names = run.job.parameters, _name_affiliates()
    study = _prepare(run, asked, names, resamples=RESAMPLES)
    study.options = THOROUGH if asked["thorough"] else QUICK
    ids = {name: pk for pk, name in names.items() if name in study.year.capacities}
    store_backtest(job=run.job, affiliate_ids=ids, result=run_backtest(study))


def try_other_capacities(run: Run) -> None:
    asked, names = run.job.parameters, _name_affiliates()
    backtest = BackTest.objects.get(pk=asked["backtest"])
    study = _prepare(run, backtest.parameters, names, resamples=0)
    study.options = EXACTING
    capacities = {names.get(int(pk), ""): people for pk, people in asked["capacities"].items()}
    if not capacities.keys() <= study.year.capacities.keys():
        raise Refused("An affiliate has been closed since this back-test. Run a new one.")
    store_trial(job=run.job, result=try_capacities(study, capacities))


def _name_affiliates() -> dict[int, str]:
    return dict(Affiliate.objects.values_list("pk", "name"))


def _prepare(
    run: Run, asked: Mapping[str, Any], names: Mapping[int, str], *, resamples: int
) -> Study:
    def report_training(percent: int, _: str) -> None:
        run.report(percent * TRAINING_PERCENT // 100, "Learning from the years before")

    def report_placing(percent: int, message: str) -> None:
        run.report(TRAINING_PERCENT + percent * (100 - TRAINING_PERCENT) // 100, message)

    run.report(0, "Reading the year")
    records = load_records(asked["fiscal_year"], names)
    options = Options(**asked["training"], resamples=resamples, quick=not asked["thorough"])
    progress = Progress(report_training, run.should_stop)
    try:
        year = prepare_year(records, asked["method"], options, progress)
    except CannotTest as lack:
        raise Refused(str(lack)) from lack
    return Study(year=year, report=report_placing, should_stop=run.should_stop)
