"""The page where a round is submitted, approved, returned and reopened."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET, require_POST

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission
from accounts.writes import Refused
from placement.actions import approval as actions
from placement.actions.jobs import give_up_if_silent
from placement.models import Job, Round
from placement.queries.approval import load_approval
from placement.queries.fingerprints import judge_freshness
from placement.queries.masking import Mask
from placement.queries.overrulings import list_overrulings
from placement.queries.review_notes import read_reason
from placement.queries.review_page import (
    explain_overfill,
    list_broken_rules,
    list_intakes,
    list_unplaced,
)

LONGEST_COMMENT = 2000


class StepForm(forms.Form):
    """The page draws these itself: `seen` and the acknowledgement must never be carried over."""

    seen = forms.CharField(required=False)
    acknowledge_overfill = forms.BooleanField(required=False)
    text = forms.CharField(required=False, max_length=LONGEST_COMMENT)


@require_GET
@requires(Permission.VIEW_BOARDS)
def show_review(request: SignedInRequest, round_id: int) -> HttpResponse:
    return _render(request, round_id)


@require_POST
@requires(Permission.EDIT_ROUND)
def submit(request: SignedInRequest, round_id: int) -> HttpResponse:
    def step(data: dict[str, Any], **common: Any) -> Round:
        acknowledged = data["acknowledge_overfill"]
        return actions.submit_round(**common, acknowledge_overfill=acknowledged, note=data["text"])

    return _take_step(request, round_id, step, "Submitted. A supervisor can now approve it.")


@require_POST
@requires(Permission.APPROVE_ROUND)
def approve(request: SignedInRequest, round_id: int) -> HttpResponse:
    def step(_: dict[str, Any], **common: Any) -> Round:
        return actions.approve_round(**common)

    return _take_step(request, round_id, step, "Approved. The families now hold their places.")


@require_POST
@requires(Permission.APPROVE_ROUND)
def send_back(request: SignedInRequest, round_id: int) -> HttpResponse:
    def step(data: dict[str, Any], **common: Any) -> Round:
        return actions.return_round(**common, comment=data["text"])

    return _take_step(request, round_id, step, "Returned. Your comment shows on the board.")


@require_POST
@requires(Permission.APPROVE_ROUND)
def reopen(request: SignedInRequest, round_id: int) -> HttpResponse:
    def step(data: dict[str, Any], **common: Any) -> Round:
        return actions.reopen_round(**common, reason=data["text"])

    return _take_step(request, round_id, step, "Reopened. The board can be changed again.")


def _take_step(
    request: SignedInRequest, round_id: int, step: Callable[..., Round], success: str
) -> HttpResponse:
    form = StepForm(request.POST)
    if not form.is_valid():
        errors = (str(error) for errors in form.errors.values() for error in errors)
        return _render(request, round_id, refusal=" ".join(errors))
    data = form.cleaned_data
    try:
        step(data, actor=request.user, round_id=round_id, seen=data["seen"])
    except Refused as refusal:
        return _render(request, round_id, refusal=str(refusal))
    messages.success(request, success)
    return redirect("round-review", round_id)


def _render(request: SignedInRequest, round_id: int, refusal: str = "") -> HttpResponse:
    for job in get_object_or_404(Round, pk=round_id).jobs.filter(status__in=Job.ACTIVE):
        give_up_if_silent(job)
    approval, mask = load_approval(round_id), Mask.for_user(request.user)
    round_, state = approval.round, approval.state
    intakes, overrulings = list_intakes(state), list_overrulings(state, mask)
    context = {
        "round": round_,
        "approval": approval,
        "review": state.review,
        "refusal": refusal,
        "typed": request.POST.get("text", ""),
        "longest_comment": LONGEST_COMMENT,
        "families_placed": len(state.placement) - len(state.review.reasons),
        "intakes": intakes,
        "overfill": explain_overfill(approval.overfill, overrulings),
        "broken_rules": list_broken_rules(state, mask, overrulings),
        "unplaced": list_unplaced(state, mask),
        "warnings": [mask.text(warning) for warning in state.review.warnings],
        "steps": [(step, mask.personal(read_reason(step))) for step in reversed(approval.steps)],
    }
    if round_.is_draft:
        context["obstacle"] = approval.find_obstacle_to_submitting()
    elif not round_.is_approved:
        context["obstacle"] = approval.find_obstacle_to_approving(request.user)
        context["new_problems"] = approval.list_new_problems()
    if not round_.is_approved:
        context["freshness"] = judge_freshness(state)
        context["contested"] = [intake for intake in intakes if intake.is_contested]
    return render(request, "placement/review/review.html", context)
