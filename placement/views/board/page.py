"""Reading the board."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

from django.db.models import Q
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_GET

from accounts.access import SignedInRequest, polled, requires
from accounts.roles import Permission
from placement.actions.viewing import record_view
from placement.engine.wording import name_service
from placement.models import Affiliate, Assignment, Case, CrossReference, Round, Service
from placement.queries.activity import find_last_move
from placement.queries.alternatives import find_group
from placement.queries.board import count_held_elsewhere, list_offers
from placement.queries.masking import Mask
from placement.queries.round_state import RoundState
from placement.queries.why_here import explain_place, list_options
from placement.scorer import explain_score
from placement.views.board.responses import (
    answer_with_board,
    answer_with_dialog,
    describe_board,
    find_assignment,
    find_snapshot,
    is_current,
)

_polls_turn = Lock()
_LONGEST_WAIT_SECONDS = 0.3  # Or one very large board would hold up every thread.


@requires(Permission.VIEW_BOARDS)
@require_GET
def show_board(request: SignedInRequest, round_id: int) -> HttpResponse:
    return render(
        request, "placement/board/page.html", describe_board(request, round_id, afresh=True)
    )


@polled
@requires(Permission.VIEW_BOARDS)
@require_GET
def poll_board(request: SignedInRequest, round_id: int) -> HttpResponse:
    if is_current(round_id, request.GET.get("moment", "")):
        return HttpResponse(status=204)
    with _wait_for_turn():
        return answer_with_board(request, round_id)


@contextmanager
def _wait_for_turn() -> Iterator[None]:
    """A change sets off a poll from every open board. Drawn side by side, they would each do work
    that the first can leave for the rest, and crowd out the requests that people wait for."""
    has_turn = _polls_turn.acquire(timeout=_LONGEST_WAIT_SECONDS)
    try:
        yield
    finally:
        if has_turn:
            _polls_turn.release()


# An open tile reloads when a colleague changes it, which must not keep an idle session alive.
@polled
@requires(Permission.VIEW_BOARDS)
@require_GET
def show_family(request: SignedInRequest, round_id: int, assignment_id: int) -> HttpResponse:
    assignment = find_assignment(round_id, assignment_id)
    case, mask = assignment.case, Mask.for_user(request.user)
    record_view(actor=request.user, case=case)
    move = find_last_move(assignment) if assignment.moved_by_hand else None
    reason = move.details.filter(label="reason").first() if move else None
    pairs = CrossReference.objects.filter(Q(first=case) | Q(second=case))
    linked = Case.objects.filter(Q(pk__in=pairs.values("first")) | Q(pk__in=pairs.values("second")))
    affiliate = assignment.affiliate
    context = {
        "assignment": assignment,
        "case": case,
        "editable": _may_edit(request, assignment.round),
        "members": [mask.member(member) for member in case.members.all()],
        "service_needs": case.service_needs.select_related("service"),
        "explanation": explain_score(assignment, affiliate, mask) if affiliate else "",
        "move": move,
        "move_reason": mask.personal(reason.value) if reason else None,
        "linked": linked.exclude(pk=case.pk),
        "ruled_out": [
            (row.affiliate, mask.personal(row.reason))
            for row in case.ruled_out.select_related("affiliate")
        ],
        "notes": mask.personal(case.notes.select_related("author")),
    }
    return render(request, "placement/board/family.html", context)


@polled
@requires(Permission.VIEW_BOARDS)
@require_GET
def show_affiliate(request: SignedInRequest, round_id: int, affiliate_id: int) -> HttpResponse:
    state = find_snapshot(round_id).state
    record = get_object_or_404(Affiliate, pk=affiliate_id)
    affiliate = next((a for a in state.problem.affiliates if a.name == record.name), None)
    if affiliate is None:
        raise Http404
    services = dict(Service.objects.values_list("name", "pk"))
    context = {
        "round": state.round,
        "record": record,
        "editable": _may_edit(request, state.round),
        "languages": None if affiliate.languages is None else sorted(affiliate.languages),
        "nationalities": None
        if affiliate.nationalities is None
        else sorted(affiliate.nationalities),
        "offers": list_offers(affiliate, Mask.for_user(request.user)),
        "lacks": list_offers(affiliate, Mask.for_user(request.user), offered=False),
        "loads": [
            (name_service(service), services.get(service), load, affiliate.limits.get(service))
            for service, load in state.review.loads[affiliate.name].items()
        ],
        "scarcity": state.scarcity.get(affiliate.name),
        "held": count_held_elsewhere(state.round)[record.pk].items(),
        "unlocked": [
            a for a in state.assignments.values() if a.affiliate_id == record.pk and not a.locked
        ],
    }
    return render(request, "placement/board/affiliate_details.html", context)


@polled
@requires(Permission.VIEW_BOARDS)
@require_GET
def preview_moves(request: SignedInRequest, round_id: int, assignment_id: int) -> HttpResponse:
    assignment, state = _load_tile(round_id, assignment_id)
    options = list_options(state, assignment.case.number, Mask.for_user(request.user))
    return JsonResponse(
        {
            option.affiliate_id: {
                "score": option.score,
                "change": "here now" if option.here else option.change,
                "adjusted": option.adjusted,
                "fits": not option.obstacles,
                "brief": option.brief,
            }
            for option in options
        }
    )


@requires(Permission.VIEW_BOARDS)
@require_GET
def show_alternatives(request: SignedInRequest, round_id: int, assignment_id: int) -> HttpResponse:
    assignment, state = _load_tile(round_id, assignment_id)
    number, mask = assignment.case.number, Mask.for_user(request.user)
    options = list_options(state, number, mask)
    context = {
        "assignment": assignment,
        "options": options,
        "adjusts": any(option.adjusted for option in options),
        "pools": any(option.pooled for option in options),
        "together": find_group(state, number)[1:],
        "explanation": explain_place(state, number, options, mask) if "why" in request.GET else "",
        "movable": _may_edit(request, state.round) and not assignment.locked,
    }
    return answer_with_dialog(request, "alternatives.html", context)


def _load_tile(round_id: int, assignment_id: int) -> tuple[Assignment, RoundState]:
    assignment = find_assignment(round_id, assignment_id)
    state = find_snapshot(round_id).state
    if assignment.case.number not in state.assignments:
        raise Http404
    return state.assignments[assignment.case.number], state


def _may_edit(request: SignedInRequest, round_: Round) -> bool:
    return round_.is_draft and request.user.can(Permission.EDIT_ROUND)
