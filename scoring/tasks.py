"""What the queue calls. Queued payloads hold these names, so they stay where they are."""

from datetime import date

from accounts.writes import Refused
from placement.jobs.runner import Run, run_job
from scoring.actions import store_model
from scoring.backtests.jobs import backtest_year, try_other_capacities
from scoring.learning.periods import CannotTrain, split_by_date
from scoring.learning.progress import Progress
from scoring.learning.training import Options, train
from scoring.queries import load_history


def train_model(job_id: int) -> None:
    run_job(job_id, _train)


def run_backtest(job_id: int) -> None:
    run_job(job_id, backtest_year)


def try_capacities(job_id: int) -> None:
    run_job(job_id, try_other_capacities)


def _train(run: Run) -> None:
    asked = dict(run.job.parameters)
    test_from = asked.pop("test_from")
    run.report(0, "Reading the history")
    try:
        periods = split_by_date(load_history(), test_from and date.fromisoformat(test_from))
        trained = train(*periods, Options(**asked), Progress(run.report, run.should_stop))
    except CannotTrain as lack:
        raise Refused(str(lack)) from lack
    store_model(actor=run.job.created_by, trained=trained, job=run.job)
