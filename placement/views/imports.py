"""Uploading a file, looking its preview over, and importing it.

Which role may import depends on the kind of file, so each view checks that itself.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_http_methods, require_POST
from django_htmx.http import HttpResponseClientRefresh

from accounts.access import SignedInRequest, polled, requires
from accounts.roles import Permission
from accounts.writes import Refused, require
from placement.actions.imports import uploads
from placement.actions.imports.steps import PLANS
from placement.actions.jobs import cancel_job, give_up_if_silent
from placement.actions.positions import load_draft
from placement.files.blanks import KINDS, blank_template
from placement.models import ImportKind, Round, Upload
from placement.queries.imports import (
    count_round_inputs,
    find_upload,
    list_left_out_by_memory,
    list_pending_uploads,
)
from placement.queries.vocabulary import load_vocabulary
from placement.views.downloads import download_table
from placement.views.imports_forms import UploadForm, pick_answers

PAGE_SIZE = 100
_LAYOUTS: dict[str, tuple[str, ...]] = {
    ImportKind.AFFILIATES: ("affiliates", "capacities"),
    ImportKind.CASES: ("cases", "members"),
    ImportKind.SCORES: ("scores", "score-pairs"),
    ImportKind.COMPATIBILITY: ("compatibility", "compatibility-pairs"),
    ImportKind.PAST_PLACEMENTS: ("placements",),
    ImportKind.OUTCOMES: ("outcomes",),
}


@requires(Permission.OWN_ACCOUNT)
@require_http_methods(["GET", "POST"])
def start_import(request: SignedInRequest, kind: str) -> HttpResponse:
    return _start(request, kind, None)


@requires(Permission.EDIT_ROUND)
@require_http_methods(["GET", "POST"])
def start_round_import(request: SignedInRequest, round_id: int, kind: str) -> HttpResponse:
    return _start(request, kind, get_object_or_404(Round, pk=round_id))


@requires(Permission.OWN_ACCOUNT)
@require_GET
def download_template(request: SignedInRequest, kind: str, file_format: str) -> HttpResponseBase:
    """Here `kind` is a layout, of which a kind of file can have several."""
    _check_kind(request, next((name for name in _LAYOUTS if kind in _LAYOUTS[name]), ""))
    header = blank_template(kind, load_vocabulary())
    return download_table(f"{kind} template", file_format, header, [])


def _with_upload(
    view: Callable[[SignedInRequest, Upload], HttpResponse],
) -> Callable[[SignedInRequest, int], HttpResponse]:
    """Find the user's own upload, and show a refusal on its page."""

    @wraps(view)
    def run(request: SignedInRequest, upload_id: int) -> HttpResponse:
        upload = find_upload(request.user, upload_id)
        if upload is None:
            response = render(request, "placement/imports/gone.html", status=404)
            response["HX-Refresh"] = "true"
            return response
        _check_kind(request, upload.kind)
        try:
            return view(request, upload)
        except Refused as refusal:
            messages.error(request, str(refusal))
            return redirect("upload", upload.pk)

    return run


@requires(Permission.OWN_ACCOUNT)
@require_GET
@_with_upload
def show_upload(request: SignedInRequest, upload: Upload) -> HttpResponse:
    job = give_up_if_silent(upload.job) if upload.job else None
    report = upload.result or upload.preview or {}
    rows = report.get("errors") or report.get("changes", [])
    context: dict[str, Any] = {
        "upload": upload,
        "round": upload.round,
        "job": job,
        "report": report,
        "page": Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page")),
        "start_url": _find_start(upload),
        "correct_url": _find_start(upload, replaces=upload.pk),
    }
    if upload.result:
        inputs = count_round_inputs(upload.round) if upload.round else None
        return render(request, "placement/imports/result.html", context | {"inputs": inputs})
    if upload.is_busy or not upload.preview:
        return render(request, "placement/imports/waiting.html", context)
    context["left_out"] = list_left_out_by_memory(upload)
    return render(request, "placement/imports/preview.html", context)


@requires(Permission.OWN_ACCOUNT)
@polled
@require_GET
@_with_upload
def show_progress(request: SignedInRequest, upload: Upload) -> HttpResponse:
    if upload.job and give_up_if_silent(upload.job).is_active:
        return render(request, "placement/job.html", {"job": upload.job})
    return HttpResponseClientRefresh()


@requires(Permission.OWN_ACCOUNT)
@require_POST
@_with_upload
def answer(request: SignedInRequest, upload: Upload) -> HttpResponse:
    answers = pick_answers(request.POST, upload.preview)
    uploads.answer_upload(actor=request.user, upload_id=upload.pk, answers=answers)
    return redirect("upload", upload.pk)


@requires(Permission.OWN_ACCOUNT)
@require_POST
@_with_upload
def confirm(request: SignedInRequest, upload: Upload) -> HttpResponse:
    if answers := pick_answers(request.POST, upload.preview):
        uploads.answer_upload(actor=request.user, upload_id=upload.pk, answers=answers)
        messages.warning(request, "Nothing was imported yet, as you changed how the file is read.")
    else:
        seen = request.POST.get("seen", "")
        uploads.confirm_upload(actor=request.user, upload_id=upload.pk, seen=seen)
    return redirect("upload", upload.pk)


@requires(Permission.OWN_ACCOUNT)
@require_POST
@_with_upload
def cancel(request: SignedInRequest, upload: Upload) -> HttpResponse:
    if upload.job:
        cancel_job(actor=request.user, job_id=upload.job.pk)
    return redirect("upload", upload.pk)


@requires(Permission.OWN_ACCOUNT)
@require_POST
@_with_upload
def discard(request: SignedInRequest, upload: Upload) -> HttpResponse:
    uploads.discard_upload(actor=request.user, upload_id=upload.pk)
    messages.info(request, "The file was discarded. Nothing was imported.")
    return redirect(_find_start(upload))


def _start(request: SignedInRequest, kind: str, round_: Round | None) -> HttpResponse:
    _check_kind(request, kind)
    if PLANS[kind].needs_round != (round_ is not None):
        raise Http404
    uploads.delete_stale_uploads()
    posted = (request.POST, request.FILES) if request.method == "POST" else (None, None)
    form = UploadForm(*posted, asks_year=PLANS[kind].needs_year, year=request.GET.get("year"))
    pending = list_pending_uploads(request.user).filter(kind=kind, round=round_)
    replaced = next((u for u in pending if str(u.pk) == request.GET.get("replaces")), None)
    refusal = ""
    try:
        if round_:
            load_draft(round_.pk)
        if form.is_valid():
            upload = uploads.receive_upload(
                actor=request.user,
                kind=kind,
                source=form.cleaned_data["file"],
                round_=round_,
                fiscal_year=form.cleaned_data.get("fiscal_year"),
                replaces=replaced.pk if replaced else None,
            )
            return redirect("upload", upload.pk)
    except Refused as error:
        refusal = str(error)
    context = {
        "kind": ImportKind(kind),
        "round": round_,
        "form": form,
        "layouts": {layout: KINDS[layout] for layout in _LAYOUTS[kind]},
        "refusal": refusal,
        "inputs": count_round_inputs(round_) if round_ else None,
        "has_affiliates": bool(load_vocabulary().affiliates),
        "pending": pending,
        "replaced": replaced,
    }
    return render(request, "placement/imports/start.html", context)


def _check_kind(request: SignedInRequest, kind: str) -> None:
    if kind not in PLANS:
        raise Http404
    require(request.user, PLANS[kind].permission)


def _find_start(upload: Upload, **query: int) -> str:
    if upload.round_id:
        return reverse("round-import", args=[upload.round_id, upload.kind], query=query)
    year = {"year": upload.fiscal_year} if upload.fiscal_year else {}
    return reverse("import-new", args=[upload.kind], query=year | query)
