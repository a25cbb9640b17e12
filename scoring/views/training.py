"""Starting, following and cancelling a training."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest, polled, requires
from accounts.roles import Permission
from accounts.writes import Refused
from placement.actions.jobs import cancel_job, give_up_if_silent
from placement.models import Job
from scoring.actions import start_training
from scoring.forms import TrainingForm
from scoring.learning import periods
from scoring.queries import TRAINING, find_latest_training, summarize_history

LEAST_HISTORY = {
    "people": periods.MIN_TRAINING_ROWS + periods.MIN_TEST_ROWS,
    "to_learn": periods.MIN_TRAINING_ROWS,
    "to_test": periods.MIN_TEST_ROWS,
    "families": periods.MIN_TRAINING_FAMILIES,
    "each_outcome": periods.MIN_EACH_OUTCOME,
}


@requires(Permission.MANAGE_MODELS)
@require_http_methods(["GET", "POST"])
def train_model(request: SignedInRequest) -> HttpResponse:
    # What was left out last time stays out, unless the supervisor decides otherwise.
    latest = find_latest_training()
    initial = latest.parameters | {"test_from": None} if latest else {}
    form = TrainingForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        try:
            start_training(actor=request.user, **form.cleaned_data)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            return redirect("models")
    context = {"form": form, "history": summarize_history(), "least": LEAST_HISTORY}
    return render(request, "scoring/train.html", context)


@polled
@requires(Permission.VIEW_BOARDS)
@require_GET
def follow_training(request: SignedInRequest, job_id: int) -> HttpResponse:
    job = give_up_if_silent(get_object_or_404(Job, pk=job_id, kind=TRAINING))
    if job.is_active:
        return render(request, "placement/job.html", {"job": job})
    done = job.status == Job.Status.DONE
    target = reverse("model", args=[job.result["model"]]) if done else reverse("models")
    return HttpResponse(headers={"HX-Redirect": target})


@requires(Permission.MANAGE_MODELS)
@require_POST
def cancel_training(request: SignedInRequest, job_id: int) -> HttpResponse:
    cancel_job(actor=request.user, job_id=get_object_or_404(Job, pk=job_id, kind=TRAINING).pk)
    return redirect("models")
