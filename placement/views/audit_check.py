"""The supervisor's check that the history has not been altered."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_http_methods
from django_htmx.http import HttpResponseClientRefresh

from accounts.access import SignedInRequest, polled, requires
from accounts.audit.verify import Verdict, check_noted_end, verify_log
from accounts.models import AuditEvent
from accounts.roles import Permission
from placement.actions.audit_check import KIND, start_audit_check
from placement.actions.jobs import give_up_if_silent
from placement.models import Job
from placement.views.history_forms import NotedEndForm

# A longer log is checked by the worker, so that no request waits for minutes.
MOST_EVENTS_CHECKED_AT_ONCE = 20_000


@require_http_methods(["GET", "POST"])
@requires(Permission.VIEW_AUDIT)
def show_check(request: SignedInRequest) -> HttpResponse:
    is_long = AuditEvent.objects.filter(number__gt=MOST_EVENTS_CHECKED_AT_ONCE).exists()
    if request.method == "POST":
        if is_long:
            start_audit_check(actor=request.user)
        return redirect("audit-check")
    form = NotedEndForm(request.GET or None, label_suffix="")
    context: dict[str, Any] = {"form": form, "is_long": is_long}
    if form.is_valid():
        context["noted_fault"] = check_noted_end(**form.cleaned_data)
    if not is_long:
        context["verdict"] = verify_log()
    elif job := _find_last_job():
        context["job"] = job
        context["verdict"] = Verdict(**job.result) if job.status == Job.Status.DONE else None
    return render(request, "placement/history/check.html", context)


@require_GET
@polled
@requires(Permission.VIEW_AUDIT)
def show_progress(request: SignedInRequest) -> HttpResponse:
    job = _find_last_job()
    if job is None or not job.is_active:
        return HttpResponseClientRefresh()
    return render(request, "placement/job.html", {"job": job})


def _find_last_job() -> Job | None:
    job = Job.objects.filter(kind=KIND).select_related("created_by").last()
    return give_up_if_silent(job) if job else None
