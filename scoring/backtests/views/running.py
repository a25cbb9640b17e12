"""Starting, following and cancelling a back-test."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest, polled, requires
from accounts.roles import Permission
from accounts.writes import Refused
from placement.actions.jobs import cancel_job, give_up_if_silent
from placement.models import Job
from scoring.backtests import actions
from scoring.backtests.forms import BackTestForm
from scoring.backtests.queries import MIN_FREE_FAMILIES
from scoring.queries import BACKTEST, TRIAL, find_activation


@requires(Permission.MANAGE_MODELS)
@require_http_methods(["GET", "POST"])
def start_backtest(request: SignedInRequest) -> HttpResponse:
    activation = find_activation()
    data = request.POST if request.method == "POST" else None
    form = BackTestForm(data, initial={"method": activation and activation.method})
    if form.is_valid():
        try:
            actions.start_backtest(actor=request.user, **form.cleaned_data)
            return redirect("backtests")
        except Refused as refusal:
            form.add_error(None, str(refusal))
    context = {"form": form, "least": MIN_FREE_FAMILIES}
    return render(request, "scoring/backtests/new.html", context)


@polled
@requires(Permission.VIEW_BOARDS)
@require_GET
def follow_job(request: SignedInRequest, job_id: int) -> HttpResponse:
    job = give_up_if_silent(_get_job(job_id))
    if not job.is_active:
        return HttpResponse(headers={"HX-Redirect": _locate(job)})
    return render(request, "placement/job.html", {"job": job})


@requires(Permission.MANAGE_MODELS)
@require_POST
def cancel(request: SignedInRequest, job_id: int) -> HttpResponse:
    return redirect(_locate(cancel_job(actor=request.user, job_id=_get_job(job_id).pk)))


def _get_job(job_id: int) -> Job:
    return get_object_or_404(Job, pk=job_id, kind__in=(BACKTEST, TRIAL))


def _locate(job: Job) -> str:
    """The page that shows how it ended."""
    if job.kind == TRIAL:
        return reverse("backtest-capacities", args=[job.parameters["backtest"]])
    if job.status == Job.Status.DONE:
        return reverse("backtest", args=[job.result["backtest"]])
    return reverse("backtests")
