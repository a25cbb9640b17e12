"""Arrival, transfer and cancellation: a short form each, which first shows any rule it breaks."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission
from accounts.writes import Refused
from placement.actions import case_year
from placement.engine.wording import count_units
from placement.models import Affiliate, Case, Round
from placement.queries.case_details import stamp_standing
from placement.views.cases.fields import Attempt, DayField, ReasonField

OPTIONAL_REASON = "Needed only if the change breaks a rule."


class ReasonForm(forms.Form):
    reason = ReasonField(label="Reason")


class ArrivalForm(forms.Form):
    arrived_on = DayField(
        label="Arrival date", help_text="The family’s places count in this date’s fiscal year."
    )
    reason = ReasonField(label="Reason", required=False, help_text=OPTIONAL_REASON)


class TransferForm(forms.Form):
    affiliate_id = forms.TypedChoiceField(label="New affiliate", coerce=int)
    reason = ReasonField(label="Reason", required=False, help_text=OPTIONAL_REASON)


@requires(Permission.EDIT_CASE)
@require_http_methods(["GET", "POST"])
def arrive(request: SignedInRequest, case_id: int) -> HttpResponse:
    case = get_object_or_404(Case, pk=case_id)
    form = ArrivalForm(request.POST or None, initial={"arrived_on": case.arrived_on})
    deed = "Correct the arrival date" if case.arrived_on else "Record the arrival"
    return _run(request, case, form, case_year.record_arrival, deed, "The arrival is recorded.")


@requires(Permission.EDIT_CASE)
@require_http_methods(["GET", "POST"])
def unarrive(request: SignedInRequest, case_id: int) -> HttpResponse:
    return _run(
        request,
        get_object_or_404(Case, pk=case_id),
        ReasonForm(request.POST or None),
        case_year.undo_arrival,
        "Take the arrival back",
        "The arrival is taken back.",
        "For an arrival recorded by mistake. The family stays placed.",
    )


@requires(Permission.EDIT_CASE)
@require_http_methods(["GET", "POST"])
def transfer(request: SignedInRequest, case_id: int) -> HttpResponse:
    case = get_object_or_404(Case, pk=case_id)
    form = TransferForm(request.POST or None)
    ruled_out = set(case.ruled_out.values_list("affiliate", flat=True))
    field: Any = form.fields["affiliate_id"]
    field.choices = [("", "Choose…")] + [
        (each.pk, f"{each} (ruled out)" if each.pk in ruled_out else each.name)
        for each in Affiliate.objects.filter(active=True).exclude(pk=case.affiliate_id or 0)
    ]
    return _run(
        request,
        case,
        form,
        case_year.transfer_case,
        "Transfer the family",
        "The family is transferred.",
        "Its places move with it. The approved round stays as it was.",
    )


@requires(Permission.EDIT_CASE)
@require_http_methods(["GET", "POST"])
def cancel(request: SignedInRequest, case_id: int) -> HttpResponse:
    def cancel_case(*, accepted: str, **arguments: Any) -> Case:
        return case_year.cancel_case(**arguments)  # Freeing places breaks no rule.

    return _run(
        request,
        get_object_or_404(Case, pk=case_id),
        ReasonForm(request.POST or None),
        cancel_case,
        "Cancel the case",
        "The case is cancelled.",
        "For a family that is no longer coming. Its places are freed, and it leaves any draft "
        "round. This can be taken back.",
    )


@requires(Permission.EDIT_CASE)
@require_http_methods(["GET", "POST"])
def reinstate(request: SignedInRequest, case_id: int) -> HttpResponse:
    return _run(
        request,
        get_object_or_404(Case, pk=case_id),
        ReasonForm(request.POST or None),
        case_year.reinstate_case,
        "Take the cancellation back",
        "The cancellation is taken back.",
        "A placed family takes up its places again. One that was waiting returns to its round, "
        "or to the next if that is no longer a draft.",
    )


@requires(Permission.EDIT_ROUND)
@require_POST
def carry_over(request: SignedInRequest, round_id: int) -> HttpResponse:
    get_object_or_404(Round, pk=round_id)
    try:
        brought = case_year.bring_in_waiting(actor=request.user, round_id=round_id)
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, f"Carried over {count_units(brought, 'cases')}.")
    return redirect("board", round_id)


def _run(
    request: SignedInRequest,
    case: Case,
    form: forms.Form,
    act: Callable[..., Case],
    deed: str,
    success: str,
    explanation: str = "",
) -> HttpResponse:
    current = stamp_standing(case)
    attempt = Attempt(request.POST.get("seen", current), request.POST.get("accepted", ""))
    if form.is_valid():
        with attempt.catching():
            act(
                actor=request.user,
                case_id=case.pk,
                seen=attempt.seen,
                accepted=attempt.accepted,
                **form.cleaned_data,
            )
        if attempt.done:
            messages.success(request, success)
            return redirect("case", case.pk)
        attempt.seen = current  # The page now shows how the family stands.
    context = {"case": case, "form": form, "attempt": attempt}
    words = {"deed": deed, "explanation": explanation}
    return render(request, "placement/cases/change.html", context | words)
