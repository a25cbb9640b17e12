"""The two answers that the board's script understands: a fresh board, or a dialog."""

import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django import forms
from django.core.exceptions import BadRequest
from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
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
from placement.queries.board import build_board
from placement.queries.board_changes import list_changes
from placement.queries.masking import Mask
from placement.queries.snapshots import Snapshot, take_snapshot

# Otherwise every move in the agency would have every open board drawn again.
OTHER_BOARDS_LAG = timedelta(seconds=5)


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
    jobs = Job.objects.filter(Q(status__in=Job.ACTIVE) | Q(kind=KIND), round=round_id)
    job = jobs.defer("parameters").last()
    return give_up_if_silent(job) if job else None


def find_snapshot(round_id: int, revision: int | None = None, *, afresh: bool = False) -> Snapshot:
    try:
        return take_snapshot(round_id, revision or audit.latest_number(), afresh=afresh)
    except Round.DoesNotExist:
        raise Http404 from None


def is_current(round_id: int, moment: str) -> bool:
    """Whether a board that was sent with this moment can stay as it is."""
    seen, _, progress = moment.partition("-")
    if not re.fullmatch(r"[0-9]{1,18}", seen):
        return False
    changes = list_changes(round_id, after=int(seen), up_to=audit.latest_number())
    if changes.anything or changes.positions:
        return False
    if changes.elsewhere_at and timezone.now() - changes.elsewhere_at >= OTHER_BOARDS_LAG:
        return False
    return progress == _name_progress(find_job(round_id))


def _name_progress(job: Job | None) -> str:
    return f"{job.status}-{job.progress}-{int(job.lacks_worker)}" if job and job.is_active else ""


def describe_board(
    request: SignedInRequest, round_id: int, *, afresh: bool = False
) -> dict[str, Any]:
    # Read first: a change made while the rest is read then shows at the next poll.
    revision, job = audit.latest_number(), find_job(round_id)
    snapshot = find_snapshot(round_id, revision, afresh=afresh)
    round_, mask = snapshot.state.round, Mask.for_user(request.user)
    editable = round_.is_draft and request.user.can(Permission.EDIT_ROUND)
    board = build_board(snapshot, mask, editable=editable)
    result = job.result if job else {}
    optimization = round_.optimization or {}
    optimized = optimization.get("expected_employed", 0)
    return {
        "board": board,
        "round": round_,
        "revision": revision,
        "moment": f"{revision}-{_name_progress(job)}",
        "freshness": snapshot.freshness.value,
        "job": job,
        "conflict": [mask.text(rule) for rule in result.get("conflict", ())],
        "easings": [mask.text(easing) for easing in result.get("easings", ())],
        # Unless it has been undone.
        "result": result if result.get("event", 0) == optimization.get("event") else None,
        "gain": optimized - optimization.get("expected_before", 0),
        "since_optimized": board.review.expected_employed - optimized,
        "last_change": snapshot.last_change,
        "undoable": snapshot.find_undoable(request.user) if editable else None,
        "sent_back": mask.personal(snapshot.return_comment),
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
