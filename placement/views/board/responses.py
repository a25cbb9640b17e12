"""The two answers that the board's script understands: a fresh board, or a dialog."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django_htmx.http import reswap, retarget

from accounts import audit
from accounts.access import SignedInRequest
from accounts.models import AuditEvent
from accounts.roles import Permission
from accounts.writes import Refused
from placement.actions.jobs import give_up_if_silent
from placement.actions.optimization import KIND
from placement.actions.positions import Stale
from placement.models import Assignment, Job, Round
from placement.queries.activity import find_last_change, find_undoable
from placement.queries.board import build_board
from placement.queries.fingerprints import judge_freshness
from placement.queries.masking import Mask
from placement.queries.review_notes import find_return_comment
from placement.queries.round_state import load_round


def find_assignment(round_id: int, assignment_id: int) -> Assignment:
    found = Assignment.objects.select_related("round", "case", "affiliate")
    return get_object_or_404(found, round=round_id, pk=assignment_id)


def read_form(request: SignedInRequest, form_class: type[forms.Form]) -> dict[str, Any]:
    """For values that the page fills in by itself, which no person can get wrong."""
    form = form_class(request.POST)
    if not form.is_valid():
        raise BadRequest
    return form.cleaned_data


def find_job(round_id: int) -> Job | None:
    """The round's running job, or else its last optimization."""
    jobs = Job.objects.filter(round=round_id).select_related("created_by").defer("parameters")
    job = (jobs.filter(status__in=Job.ACTIVE) | jobs.filter(kind=KIND)).last()
    return give_up_if_silent(job) if job else None


def name_moment(revision: int, job: Job | None) -> str:
    """Differs whenever the board might look different."""
    if job is None or not job.is_active:
        return str(revision)
    return f"{revision}-{job.status}-{job.progress}-{int(job.lacks_worker)}"


def describe_board(request: SignedInRequest, round_id: int) -> dict[str, Any]:
    # Read first: a change made while the rest is read then shows at the next poll.
    revision, job = audit.latest_number(), find_job(round_id)
    round_ = get_object_or_404(Round, pk=round_id)
    state, mask = load_round(round_), Mask.for_user(request.user)
    editable = round_.is_draft and request.user.can(Permission.EDIT_ROUND)
    board = build_board(state, mask, editable=editable)
    result = job.result if job else {}
    optimization = round_.optimization or {}
    optimized = optimization.get("expected_employed", 0)
    return {
        "board": board,
        "round": round_,
        "revision": revision,
        "moment": name_moment(revision, job),
        "freshness": judge_freshness(state).value,
        "job": job,
        "conflict": [mask.text(rule) for rule in result.get("conflict", ())],
        "easings": [mask.text(easing) for easing in result.get("easings", ())],
        # Unless it has been undone.
        "result": result if result.get("event", 0) == optimization.get("event") else None,
        "gain": optimized - optimization.get("expected_before", 0),
        "since_optimized": board.review.expected_employed - optimized,
        "last_change": find_last_change(round_),
        "undoable": find_undoable(round_, request.user) if editable else None,
        "sent_back": mask.personal(find_return_comment(round_)) if round_.is_draft else None,
    }


def answer_with_board(
    request: SignedInRequest, round_id: int, *, saved: str = "", refusal: str = ""
) -> HttpResponse:
    context = describe_board(request, round_id) | {"saved": saved, "refusal": refusal}
    response = render(request, "placement/board/answer.html", context)
    response["Annie-Board"] = context["revision"]
    return response


def answer_with_dialog(
    request: SignedInRequest, template: str, context: dict[str, Any]
) -> HttpResponse:
    response = render(request, f"placement/board/{template}", context)
    return reswap(retarget(response, "#dialog"), "innerHTML")


def attempt_change(
    request: SignedInRequest, round_id: int, change: Callable[[], AuditEvent | None]
) -> HttpResponse:
    try:
        event = change()
    except Refused as refusal:
        return answer_with_board(request, round_id, refusal=str(refusal))
    return answer_with_board(request, round_id, saved=event.summary if event else "")


def ask_then_change(
    request: SignedInRequest,
    round_id: int,
    form: forms.Form,
    change: Callable[[dict[str, Any]], AuditEvent],
    **words: Any,
) -> HttpResponse:
    """Show a form in the dialog, and keep what was typed until the change goes through."""
    if form.is_valid():
        try:
            return answer_with_board(request, round_id, saved=change(form.cleaned_data).summary)
        except Stale as refusal:
            return answer_with_board(request, round_id, refusal=str(refusal))
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return answer_with_dialog(request, "form_dialog.html", {"form": form, **words})
