"""The list of families. The text to look for can be a name, so it is only ever posted."""

from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.http import urlencode
from django.views.decorators.http import require_http_methods
from django_htmx.http import replace_url

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission
from placement.files.countries import country_name
from placement.models import Affiliate, Case, Round
from placement.queries.case_search import (
    STATUSES,
    find_open_rounds,
    list_nationalities,
    list_years,
    search_cases,
)
from placement.queries.masking import Mask

PER_PAGE = 50


class SearchForm(forms.Form):
    text = forms.CharField(
        label="Case number", required=False, max_length=100, widget=forms.SearchInput
    )
    status = forms.ChoiceField(required=False, choices={"": "Any", **STATUSES})
    affiliate = forms.ModelChoiceField(Affiliate.objects.all(), required=False, empty_label="Any")
    year = forms.TypedChoiceField(label="Fiscal year", required=False, coerce=int, empty_value=None)
    nationality = forms.ChoiceField(required=False)

    def __init__(self, data: dict[str, Any], mask: Mask) -> None:
        super().__init__(data)
        fields: dict[str, Any] = self.fields
        if mask.reveals:
            fields["text"].label = "Case number or name"
        years = sorted(list_years(), reverse=True)
        fields["year"].choices = [("", "Any"), *((year, f"FY{year}") for year in years)]
        countries = sorted((country_name(code), code) for code in list_nationalities())
        fields["nationality"].choices = [("", "Any"), *((code, name) for name, code in countries)]


@requires(Permission.VIEW_BOARDS)
@require_http_methods(["GET", "POST"])
def list_cases(request: SignedInRequest) -> HttpResponse:
    asked = request.POST.dict() if request.method == "POST" else request.GET.dict() | {"text": ""}
    mask = Mask.for_user(request.user)
    form = SearchForm(asked, mask)
    cases = search_cases(mask, **form.cleaned_data) if form.is_valid() else Case.objects.none()
    ids = cases.values_list("pk", flat=True)
    # No index finds a part of a text, so one search serves both the count and the page.
    page = Paginator(list(ids) if asked.get("text") else ids, PER_PAGE).get_page(asked.get("page"))
    shown = Case.objects.filter(pk__in=list(page)).select_related("affiliate").order_by("-id")
    rounds = find_open_rounds(list(page))
    context = {
        "form": form,
        "page": page,
        "rows": [(case, country_name(case.nationality), rounds.get(case.pk)) for case in shown],
        "filtered": any(asked.get(name) for name in form.fields),
        "draft": Round.objects.filter(status=Round.Status.DRAFT).only("name").first(),
    }
    response = render(request, "placement/cases/list.html", context)
    # The filters go in the address, so that Back from a family finds the same list.
    kept = {name: asked[name] for name in form.cleaned_data if name != "text" and asked.get(name)}
    if page.number > 1 and not asked.get("text"):
        kept["page"] = str(page.number)
    return replace_url(response, f"{request.path}?{urlencode(kept)}".rstrip("?"))
