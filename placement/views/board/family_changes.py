"""Changes to one family's tile."""

from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_http_methods, require_POST

from accounts.access import SignedInRequest, requires
from accounts.models import AuditEvent
from accounts.roles import Permission
from accounts.writes import Refused
from placement.actions import links, locks, moves, notes, rounds, ruling_out
from placement.models import Affiliate
from placement.views.board import forms
from placement.views.board.responses import (
    answer_with_board,
    answer_with_dialog,
    ask_then_change,
    attempt_change,
    find_assignment,
    read_form,
)

show_or_submit = require_http_methods(["GET", "POST"])


@requires(Permission.EDIT_ROUND)
@require_POST
def move(request: SignedInRequest, round_id: int, assignment_id: int) -> HttpResponse:
    assignment = find_assignment(round_id, assignment_id)
    form = forms.MoveForm(request.POST)
    if not form.is_valid():
        context = {"form": form, "title": f"Move case {assignment.case}", "submit": "Move"}
        return answer_with_dialog(request, "form_dialog.html", context)
    asked = form.cleaned_data
    try:
        event = moves.move_case(
            actor=request.user,
            assignment_id=assignment.pk,
            seen_version=asked["version"],
            affiliate_id=asked["affiliate"],
            reason=asked["reason"],
            shown_token=asked["shown"],
        )
    except moves.NeedsReason as needed:
        return _ask_for_reason(request, str(assignment.case), asked, needed)
    except Refused as refusal:
        return answer_with_board(request, round_id, refusal=str(refusal))
    return answer_with_board(request, round_id, saved=event.summary)


def _ask_for_reason(
    request: SignedInRequest, number: str, asked: dict[str, Any], needed: moves.NeedsReason
) -> HttpResponse:
    form = forms.MoveForm(initial=asked | {"shown": needed.token})
    form.fields["reason"].required = True
    target = Affiliate.objects.filter(pk=asked["affiliate"]).first() or "the tray"
    changed = asked["shown"] not in ("", needed.token)
    context = {
        "form": form,
        "title": f"Move case {number} to {target}?",
        "intro": "The board has just changed. This now speaks against the move:"
        if changed
        else "You can overrule this, with a reason:",
        "warnings": needed.messages,
        "submit": "Move anyway",
    }
    return answer_with_dialog(request, "form_dialog.html", context)


@requires(Permission.EDIT_ROUND)
@require_POST
def unlock(request: SignedInRequest, round_id: int, assignment_id: int) -> HttpResponse:
    assignment = find_assignment(round_id, assignment_id)
    version = read_form(request, forms.SeenForm)["version"]
    change = partial(
        locks.unlock_case, actor=request.user, assignment_id=assignment.pk, seen_version=version
    )
    return attempt_change(request, round_id, change)


@requires(Permission.EDIT_ROUND)
@show_or_submit
def rule_out(request: SignedInRequest, round_id: int, assignment_id: int) -> HttpResponse:
    assignment = find_assignment(round_id, assignment_id)

    def change(asked: dict[str, Any]) -> AuditEvent:
        return ruling_out.rule_out(
            actor=request.user,
            assignment_id=assignment.pk,
            affiliate_id=asked["affiliate"].pk,
            reason=asked["reason"],
        )

    return ask_then_change(
        request,
        round_id,
        forms.RuleOutForm(request.POST or None),
        change,
        title=f"Rule out an affiliate for case {assignment.case}",
        intro="Annie will never send the family there. If it is there now, it goes to the tray.",
        submit="Rule out",
    )


@requires(Permission.EDIT_ROUND)
@show_or_submit
def allow(
    request: SignedInRequest, round_id: int, assignment_id: int, affiliate_id: int
) -> HttpResponse:
    assignment = find_assignment(round_id, assignment_id)
    affiliate = get_object_or_404(Affiliate, pk=affiliate_id)
    return ask_then_change(
        request,
        round_id,
        forms.ReasonForm(request.POST or None),
        lambda asked: ruling_out.allow_again(
            actor=request.user, assignment_id=assignment.pk, affiliate_id=affiliate.pk, **asked
        ),
        title=f"Allow {affiliate} again for case {assignment.case}",
        submit="Allow again",
    )


@requires(Permission.EDIT_ROUND)
@show_or_submit
def link(request: SignedInRequest, round_id: int, assignment_id: int) -> HttpResponse:
    assignment = find_assignment(round_id, assignment_id)
    return ask_then_change(
        request,
        round_id,
        forms.LinkForm(request.POST or None),
        lambda asked: links.link_cases(
            actor=request.user, assignment_id=assignment.pk, other_number=asked["number"]
        ),
        title=f"Cross-reference case {assignment.case}",
        intro="Cross-referenced families go to one affiliate, and move together.",
        submit="Add cross-reference",
    )


@requires(Permission.EDIT_ROUND)
@require_POST
def unlink(request: SignedInRequest, round_id: int, assignment_id: int) -> HttpResponse:
    assignment = find_assignment(round_id, assignment_id)
    other = read_form(request, forms.TargetForm)["target"]
    change = partial(
        links.unlink_cases, actor=request.user, assignment_id=assignment.pk, other_id=other
    )
    return attempt_change(request, round_id, change)


@requires(Permission.EDIT_CASE)
@show_or_submit
def add_note(request: SignedInRequest, round_id: int, assignment_id: int) -> HttpResponse:
    assignment = find_assignment(round_id, assignment_id)
    return ask_then_change(
        request,
        round_id,
        forms.NoteForm(request.POST or None),
        lambda asked: notes.add_note(actor=request.user, assignment_id=assignment.pk, **asked),
        title=f"Add a note to case {assignment.case}",
        submit="Add note",
    )


@requires(Permission.EDIT_ROUND)
@show_or_submit
def remove(request: SignedInRequest, round_id: int, assignment_id: int) -> HttpResponse:
    assignment = find_assignment(round_id, assignment_id)
    return ask_then_change(
        request,
        round_id,
        forms.ReasonForm(request.POST or None),
        lambda asked: rounds.remove_case(actor=request.user, assignment_id=assignment.pk, **asked),
        title=f"Remove case {assignment.case}?",
        intro="This is for a family entered by mistake, and deletes it with its notes. If the"
        " family is no longer coming, cancel it on its own page instead.",
        submit="Remove for good",
    )
