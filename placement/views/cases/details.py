"""Adding a family by hand, and correcting one."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission
from placement.actions.cases import add_case, correct_case, work_out
from placement.actions.viewing import record_view
from placement.files.records import CaseRecord
from placement.models import Case, Round, Score
from placement.queries.case_details import compare_details, read_details, stamp_details
from placement.scorer import FILE_SOURCE
from placement.views.cases.family_form import FamilyForm
from placement.views.cases.fields import Attempt

TEMPLATE = "placement/cases/form.html"


@requires(Permission.EDIT_CASE)
@require_http_methods(["GET", "POST"])
def add(request: SignedInRequest, round_id: int) -> HttpResponse:
    round_ = get_object_or_404(Round, pk=round_id)
    blank = CaseRecord(
        row=0, number="", children=0, adults=0, seniors=0, allocated_on=round_.allocated_on
    )
    form, attempt = FamilyForm(request.POST or None, blank), Attempt(seen="")
    if details := _read(request, form):
        with attempt.catching():
            case = add_case(actor=request.user, round_id=round_id, details=details)
        if attempt.done:
            messages.success(request, f"Case {case} is in “{round_}”, not yet placed.")
            if "another" in request.POST:
                return redirect("case-new", round_id)
            return redirect("board", round_id)
    return render(request, TEMPLATE, {"round": round_, "form": form, "attempt": attempt})


@requires(Permission.EDIT_CASE)
@require_http_methods(["GET", "POST"])
def correct(request: SignedInRequest, case_id: int) -> HttpResponse:
    case = get_object_or_404(Case, pk=case_id)
    record_view(actor=request.user, case=case)
    current, old = stamp_details(case), read_details(case)
    form = FamilyForm(request.POST or None, old, erased=case.erased_at is not None)
    attempt = Attempt(request.POST.get("seen", current), request.POST.get("accepted", ""))
    differences = {}
    if details := _read(request, form):
        with attempt.catching():
            case = correct_case(
                actor=request.user,
                case_id=case_id,
                seen=attempt.seen,
                details=details,
                reason=form.cleaned_data["reason"],
                accepted=attempt.accepted,
            )
        if attempt.done:
            _report_saved(request, case, old)
            return redirect("case", case_id)
        if attempt.stale:  # Saving again, with these in view, is a decision.
            differences, attempt.seen = compare_details(old, work_out(details, old)), current
    context = {"case": case, "form": form, "attempt": attempt, "differences": differences}
    return render(request, TEMPLATE, context)


def _read(request: SignedInRequest, form: FamilyForm) -> CaseRecord | None:
    if "add_member" in request.POST:
        form.add_member_row()
        return None
    return form.read() if form.is_bound else None


def _report_saved(request: SignedInRequest, case: Case, old: CaseRecord) -> None:
    messages.success(request, f"Case {case} is saved.")
    from_file = Score.objects.filter(assignment__case=case, source=FILE_SOURCE)
    if case.status == Case.Status.WAITING and case.adults != old.adults and from_file.exists():
        messages.warning(
            request,
            "The number of working-age adults has changed, and the family’s scores have not. "
            "Import new scores on its round.",
        )
