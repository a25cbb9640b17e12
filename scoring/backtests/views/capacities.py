"""Trying other capacities on a back-test's year."""

from django.core.paginator import Paginator
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission
from accounts.writes import Refused
from placement.actions.jobs import give_up_if_silent
from placement.models import Job
from scoring.backtests import actions
from scoring.backtests.forms import CapacitiesForm
from scoring.backtests.models import BackTest
from scoring.backtests.views.charts import scale_gains
from scoring.backtests.views.results import get_backtest
from scoring.queries import TRIAL

PER_PAGE = 10


@requires(Permission.VIEW_BOARDS)
@require_GET
def show_trials(request: SignedInRequest, backtest_id: int) -> HttpResponse:
    backtest = get_backtest(backtest_id)
    return _render(request, backtest, _make_form(backtest, None))


@requires(Permission.MANAGE_MODELS)
@require_POST
def start_trial(request: SignedInRequest, backtest_id: int) -> HttpResponse:
    backtest = get_backtest(backtest_id)
    form = _make_form(backtest, request.POST)
    if form.is_valid():
        try:
            actions.start_trial(
                actor=request.user, backtest=backtest, capacities=form.list_changes()
            )
            return redirect("backtest-capacities", backtest.pk)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return _render(request, backtest, form)


def _find_job(backtest: BackTest) -> Job | None:
    job = Job.objects.filter(kind=TRIAL, parameters__backtest=backtest.pk).last()
    return job and give_up_if_silent(job)


def _make_form(backtest: BackTest, data: QueryDict | None) -> CapacitiesForm:
    """It starts from what was last asked, so that one trial can build on another."""
    job = _find_job(backtest)
    return CapacitiesForm(data, backtest, job.parameters["capacities"] if job else {})


def _render(request: SignedInRequest, backtest: BackTest, form: CapacitiesForm) -> HttpResponse:
    trials = backtest.trials.select_related("created_by")
    latest = trials.first()
    after = {row["name"]: row for row in latest.result["capacities"]} if latest else {}
    rows = zip(scale_gains(backtest.result["capacities"]), form, strict=True)
    context = {
        "backtest": backtest,
        "form": form,
        "job": _find_job(backtest),
        "latest": latest,
        "rows": [(row, field, after.get(row["name"])) for row, field in rows],
        "page": Paginator(trials, PER_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "scoring/backtests/capacities.html", context)
