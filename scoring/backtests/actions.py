"""Every write about back-tests. None of them touches a round, a family or a capacity."""

from collections.abc import Mapping
from typing import Any

from accounts import audit
from accounts.audit import Event
from accounts.models import User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.jobs import enqueue_job, finish_job
from placement.models import Job
from scoring.actions import claim_spare_worker
from scoring.backtest.result import Result
from scoring.backtests.models import BackTest, CapacityTrial
from scoring.backtests.queries import count_testable_years, find_training_choices
from scoring.queries import BACKTEST, TRIAL


@action
def start_backtest(*, actor: User, fiscal_year: int, method: str, thorough: bool) -> Job:
    require(actor, Permission.MANAGE_MODELS)
    if fiscal_year not in count_testable_years():
        raise Refused(f"FY{fiscal_year} is not a past year with enough free families.")
    claim_spare_worker()
    parameters = {
        "fiscal_year": fiscal_year,
        "method": method,
        "thorough": thorough,
        "training": find_training_choices(),
    }
    task = "scoring.tasks.run_backtest"
    return enqueue_job(actor=actor, kind=BACKTEST, task=task, parameters=parameters)


@action
def store_backtest(
    *, job: Job, affiliate_ids: Mapping[str, int], result: Mapping[str, Any]
) -> BackTest:
    require(job.created_by, Permission.MANAGE_MODELS)
    backtest = BackTest.objects.create(
        fiscal_year=job.parameters["fiscal_year"],
        created_by=job.created_by,
        parameters=job.parameters,
        affiliate_ids=affiliate_ids,
        result=result,
    )
    finish_job(job, {"backtest": backtest.pk})
    audit.record(
        job.created_by,
        Event.BACKTEST_RUN,
        f"ran {backtest}",
        about=[backtest, job],
        after=job.parameters
        | {"predicted_gain": round(Result(result).weekly["predicted_gain"], 1)},
    )
    return backtest


@action
def start_trial(*, actor: User, backtest: BackTest, capacities: Mapping[int, int]) -> Job:
    """`capacities` has the people to try, by affiliate id."""
    require(actor, Permission.MANAGE_MODELS)
    if not capacities:
        raise Refused("Change at least one affiliate’s places.")
    claim_spare_worker()
    parameters = {"backtest": backtest.pk, "capacities": {str(k): v for k, v in capacities.items()}}
    task = "scoring.tasks.try_capacities"
    return enqueue_job(actor=actor, kind=TRIAL, task=task, parameters=parameters)


@action
def store_trial(*, job: Job, result: Mapping[str, Any]) -> CapacityTrial:
    require(job.created_by, Permission.MANAGE_MODELS)
    trial = CapacityTrial.objects.create(
        backtest_id=job.parameters["backtest"],
        created_by=job.created_by,
        capacities=job.parameters["capacities"],
        result=result,
    )
    finish_job(job, {"backtest": trial.backtest_id, "trial": trial.pk})
    audit.record(
        job.created_by,
        Event.CAPACITIES_TRIED,
        f"tried other capacities in {trial.backtest}, leaving the real ones as they are",
        about=[trial.backtest, job],
        after={change["name"]: change["after"] for change in result["changes"]},
    )
    return trial


@action
def record_download(*, actor: User, backtest: BackTest, table: str, file_format: str) -> None:
    require(actor, Permission.VIEW_BOARDS)
    after = {"table": table, "format": file_format}
    audit.record(actor, Event.EXPORTED, f"downloaded {backtest}", about=[backtest], after=after)
