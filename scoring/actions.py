"""Every write about models."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from typing import TYPE_CHECKING

from accounts import audit
from accounts.audit import Event
from accounts.models import User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.jobs import enqueue_job, finish_job, give_up_if_silent
from placement.models import Job
from scoring.learning.economy import Quarter
from scoring.learning.model import SCORING_METHODS
from scoring.learning.report import list_warnings
from scoring.models import FREE, TIED, Activation, NationalQuarter, TrainedModel
from scoring.queries import BACKTEST, TRAINING, TRIAL, find_activation

if TYPE_CHECKING:  # Importing it loads scikit-learn, which only the worker needs.
    from scoring.learning.training import Trained

_BUSY = {
    TRAINING: "A model is being trained already",
    BACKTEST: "A back-test is running already",
    TRIAL: "Other capacities are being tried already",
}


def claim_spare_worker() -> None:
    """The cluster has one worker to spare, so one such job leaves the others to the rounds."""
    for job in Job.objects.filter(kind__in=_BUSY, status__in=Job.ACTIVE):
        if give_up_if_silent(job).is_active:
            raise Refused(f"{_BUSY[job.kind]}. Wait for it to finish, or cancel it.")


@action
def start_training(
    *,
    actor: User,
    left_out: Sequence[str],
    min_affiliate_rows: int,
    resamples: int,
    test_from: date | None,
) -> Job:
    require(actor, Permission.MANAGE_MODELS)
    claim_spare_worker()
    parameters = {
        "left_out": list(left_out),
        "min_affiliate_rows": min_affiliate_rows,
        "resamples": resamples,
        "test_from": test_from and test_from.isoformat(),
    }
    task = "scoring.tasks.train_model"
    return enqueue_job(actor=actor, kind=TRAINING, task=task, parameters=parameters)


@action
def store_model(*, actor: User, trained: "Trained", job: Job | None = None) -> TrainedModel:
    require(actor, Permission.MANAGE_MODELS)
    parts = {FREE: trained.free} | ({TIED: trained.tied} if trained.tied else {})
    parameters = {kind: part.model.dump() for kind, part in parts.items()}
    resampled = {kind: data.pop("resampled") for kind, data in parameters.items()}
    model = TrainedModel.objects.create(
        created_by=actor,
        reports={kind: part.report for kind, part in parts.items()},
        parameters=parameters,
        resampled=resampled,
        why_no_tied_model=trained.why_no_tied_model,
    )
    if job:
        finish_job(job, {"model": model.pk})
    report = trained.free.report
    audit.record(
        actor,
        Event.MODEL_TRAINED,
        f"trained {model} on {report['training']['people']:,} people of free cases",
        about=[model, job],
        after={"training": report["training"], "features": report["features"]},
    )
    return model


@action
def activate_model(*, actor: User, model_id: int, method: str, seen: int) -> Activation:
    """`seen` is the id of the latest activation when the page was shown, or 0."""
    require(actor, Permission.MANAGE_MODELS)
    if method not in SCORING_METHODS:
        raise Refused("Only LASSO and boosted trees can score families.")
    model = TrainedModel.objects.get(pk=model_id)
    verb = "went back to" if model.activations.filter(method=method).exists() else "activated"
    activation, before = _switch(actor, model, method, seen)
    audit.record(
        actor,
        Event.MODEL_ACTIVATED,
        f"{verb} {activation}",
        about=[model],
        before={"in_use": before},
        after={"in_use": str(activation), "warnings": list_warnings(model.reports[FREE], method)},
    )
    return activation


@action
def deactivate_model(*, actor: User, seen: int) -> Activation:
    require(actor, Permission.MANAGE_MODELS)
    activation, before = _switch(actor, None, "", seen)
    audit.record(
        actor,
        Event.MODEL_DEACTIVATED,
        f"stopped using {before}",
        before={"in_use": before},
        after={"in_use": str(activation)},
    )
    return activation


def _switch(
    actor: User, model: TrainedModel | None, method: str, seen: int
) -> tuple[Activation, str]:
    latest = find_activation() or Activation(pk=0)
    if latest.pk != seen:
        raise Refused(f"Someone has changed this meanwhile: Annie now uses {latest}. Look again.")
    activation = Activation(model=model, method=method, by=actor)
    if str(activation) == str(latest):
        raise Refused(f"Annie already uses {latest}.")
    activation.save()
    return activation, str(latest)


@action
def import_quarters(*, actor: User, quarters: Sequence[Quarter]) -> int:
    """Add or correct these quarters, keep the others, and return how many changed."""
    require(actor, Permission.MANAGE_MODELS)
    known = {str(row): row for row in NationalQuarter.objects.all()}
    before, after = {}, {}
    for quarter in quarters:
        new = NationalQuarter(**asdict(quarter))
        if old := known.get(str(new)):
            if _list_figures(old) == _list_figures(new):
                continue
            new.pk, before[str(old)] = old.pk, _list_figures(old)
        new.save()
        after[str(new)] = _list_figures(new)
    if after:
        summary = f"imported national employment figures, changing {len(after)} of the quarters"
        audit.record(actor, Event.NATIONAL_FIGURES_IMPORTED, summary, before=before, after=after)
    return len(after)


def _list_figures(row: NationalQuarter) -> dict[str, float]:
    return {"employment_ratio": row.employment_ratio, "unemployment_rate": row.unemployment_rate}
