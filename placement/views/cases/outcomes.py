"""Employment at 90 days: those that are due, and one family's."""

import re
from collections.abc import Iterable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET, require_http_methods

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission
from placement.actions.outcomes import Answer, record_due_export, record_outcomes
from placement.actions.viewing import record_view
from placement.engine.wording import count_units
from placement.models import Affiliate, Case, Member
from placement.queries.outcomes import (
    find_due_date,
    list_askable,
    list_due,
    list_due_without_members,
)
from placement.views.cases.fields import Attempt
from placement.views.downloads import download_table

PER_PAGE = 50
VALUES = {"yes": True, "no": False, "unknown": None}
LABELS = {"yes": "Working", "no": "Not working", "unknown": "Not known"}
SHEET = {
    "case": "case__number",
    "member": "sequence",
    "affiliate": "case__affiliate__name",
    "arrived": "case__arrived_on",
    "relationship": "relationship",
    "sex": "sex",
    "age": "age",
    "employed": "employed",
}


class DueFilter(forms.Form):
    number = forms.CharField(
        label="Case number", required=False, max_length=60, widget=forms.SearchInput
    )
    affiliate = forms.ModelChoiceField(Affiliate.objects.all(), required=False, empty_label="Any")

    def search(self) -> QuerySet[Member]:
        if not self.is_valid():
            return list_due().none()
        due = list_due().filter(case__number__icontains=self.cleaned_data["number"])
        affiliate = self.cleaned_data["affiliate"]
        return due.filter(case__affiliate=affiliate) if affiliate else due


@requires(Permission.EDIT_CASE)
@require_http_methods(["GET", "POST"])
def list_outcomes(request: SignedInRequest) -> HttpResponse:
    attempt = _save(request)
    if attempt.done:
        return redirect(request.get_full_path())
    form = DueFilter(request.GET)
    due = form.search().select_related("case__affiliate")
    page = Paginator(due, PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "form": form,
        "page": page,
        "filtered": form.has_changed(),
        "without_members": list_due_without_members().count(),
    }
    context |= _describe_rows(page, request.POST, attempt)
    return render(request, "placement/cases/outcomes_due.html", context)


@requires(Permission.EDIT_CASE)
@require_http_methods(["GET", "POST"])
def edit_outcomes(request: SignedInRequest, case_id: int) -> HttpResponse:
    case = get_object_or_404(Case, pk=case_id)
    record_view(actor=request.user, case=case)
    attempt = _save(request)
    if attempt.done:
        return redirect("case", case_id)
    context = {"case": case, "due_on": find_due_date(case)}
    context |= _describe_rows(list_askable().filter(case=case), request.POST, attempt)
    return render(request, "placement/cases/outcomes.html", context)


@requires(Permission.EDIT_CASE)
@require_GET
def download_due(request: SignedInRequest, file_format: str) -> HttpResponseBase:
    due = DueFilter(request.GET).search()
    rows = due.values_list(*SHEET.values()).iterator()
    response = download_table("outcomes due", file_format, list(SHEET), rows)
    record_due_export(actor=request.user, people=due.count())
    return response


def _save(request: SignedInRequest) -> Attempt:
    attempt = Attempt(seen="")
    if request.method == "POST":
        with attempt.catching():
            saved = record_outcomes(actor=request.user, answers=_read_answers(request.POST))
            if saved:
                messages.success(request, f"Saved outcomes for {count_units(saved, 'people')}.")
            else:
                messages.info(request, "No outcome was changed.")
    return attempt


def _read_answers(data: QueryDict) -> dict[int, Answer]:
    answers = {}
    for key in data:
        if match := re.fullmatch(r"employed-([0-9]{1,18})", key):
            seen, employed = data.get(f"seen-{match[1]}"), data.get(key)
            if seen in VALUES and employed in VALUES:
                answers[int(match[1])] = Answer(VALUES[seen], VALUES[employed])
    return answers


def _describe_rows(members: Iterable[Member], data: QueryDict, attempt: Attempt) -> dict[str, Any]:
    """After a refusal, the answers that were given stay chosen."""
    words = {value: word for word, value in VALUES.items()}
    given = {pk: each.employed for pk, each in _read_answers(data).items() if len(set(each)) > 1}
    rows = [
        (member, words[member.employed], words[given.get(member.pk, member.employed)])
        for member in members
    ]
    return {"rows": rows, "labels": LABELS, "attempt": attempt}
