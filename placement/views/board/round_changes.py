"""Changes that reach beyond one family."""

from functools import partial
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_http_methods, require_POST

from accounts.access import SignedInRequest, requires
from accounts.models import AuditEvent
from accounts.roles import Permission
from placement.actions import jobs, locks, optimization, round_capacity, undo
from placement.engine.wording import count_units, name_service
from placement.models import Affiliate, Job, Round, Service
from placement.queries.round_state import load_round
from placement.views.board import forms
from placement.views.board.responses import (
    answer_with_dialog,
    ask_then_change,
    attempt_change,
    read_form,
)


@requires(Permission.EDIT_ROUND)
@require_POST
def lock(request: SignedInRequest, round_id: int) -> HttpResponse:
    tiles = read_form(request, forms.LockForm)["tiles"]
    if get_object_or_404(Round, pk=round_id).assignments.filter(pk__in=tiles).count() < len(tiles):
        raise Http404
    change = partial(locks.lock_cases, actor=request.user, seen_versions=tiles)
    return attempt_change(request, round_id, change)


@requires(Permission.EDIT_ROUND)
@require_POST
def optimize(request: SignedInRequest, round_id: int) -> HttpResponse:
    round_ = get_object_or_404(Round, pk=round_id)
    asked = read_form(request, forms.OptimizeForm)
    moved = round_.assignments.filter(undecided=True, moved_by_hand=True, locked=False)
    if not asked["warned"] and (at_risk := list(moved.select_related("case", "affiliate"))):
        context = {"moved": at_risk, "lockable": [a for a in at_risk if a.affiliate]}
        return answer_with_dialog(request, "manual_moves.html", context)

    def start() -> None:
        optimization.start_optimization(
            actor=request.user, round_id=round_id, lock_first=asked["tiles"]
        )

    return attempt_change(request, round_id, start)


@requires(Permission.EDIT_ROUND)
@require_POST
def cancel_job(request: SignedInRequest, round_id: int, job_id: int) -> HttpResponse:
    job = get_object_or_404(Job, round=round_id, pk=job_id)

    def cancel() -> None:
        jobs.cancel_job(actor=request.user, job_id=job.pk)

    return attempt_change(request, round_id, cancel)


@requires(Permission.EDIT_ROUND)
@require_POST
def undo_change(request: SignedInRequest, round_id: int) -> HttpResponse:
    number = read_form(request, forms.TargetForm)["target"]
    change = partial(undo.undo_change, actor=request.user, round_id=round_id, event_number=number)
    return attempt_change(request, round_id, change)


@requires(Permission.EDIT_ROUND)
@require_http_methods(["GET", "POST"])
def adjust_capacity(
    request: SignedInRequest, round_id: int, affiliate_id: int, service_id: int
) -> HttpResponse:
    affiliate = get_object_or_404(Affiliate, pk=affiliate_id)
    service = get_object_or_404(Service, pk=service_id)
    state = load_round(get_object_or_404(Round, pk=round_id))
    if (load := state.review.loads.get(affiliate.name, {}).get(service.name)) is None:
        raise Http404
    form = forms.CapacityForm(
        request.POST.dict() or None, initial={"limit": load.room, "seen_room": load.room}
    )

    def change(asked: dict[str, Any]) -> AuditEvent:
        try:
            return round_capacity.adjust_capacity(
                actor=request.user, round_id=round_id, affiliate=affiliate, service=service, **asked
            )
        except round_capacity.RoomChanged as changed:
            form.data = {**form.data, "seen_room": changed.room}  # They have now been told.
            raise

    left = load.year_remainder
    return ask_then_change(
        request,
        round_id,
        form,
        change,
        title=f"{affiliate}: room for {name_service(service.name)}",
        intro="There is no yearly limit."
        if left is None
        else f"The year has room left for {count_units(left, service.name)}."
        " Only an administrator can change the yearly figure.",
        submit="Save",
    )
