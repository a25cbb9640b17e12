from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission
from placement.actions.erasure import erase_case
from placement.models import Case
from placement.views.cases.fields import Attempt, ReasonField


class ErasureForm(forms.Form):
    reason = ReasonField(label="Reason", help_text="This is kept, so name nobody in it.")
    understood = forms.BooleanField(
        label="I understand that this cannot be undone",
        error_messages={"required": "Tick this to erase the details."},
    )


@requires(Permission.ERASE_CASE)
@require_http_methods(["GET", "POST"])
def erase(request: SignedInRequest, case_id: int) -> HttpResponse:
    case = get_object_or_404(Case, pk=case_id)
    form, attempt = ErasureForm(request.POST or None), Attempt(seen="")
    if form.is_valid():
        with attempt.catching():
            erase_case(actor=request.user, case_id=case_id, reason=form.cleaned_data["reason"])
        if attempt.done:
            messages.success(request, f"The personal details of case {case} are erased.")
            return redirect("case", case_id)
    context = {"case": case, "form": form, "attempt": attempt}
    return render(request, "placement/cases/erase.html", context)
