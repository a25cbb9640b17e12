"""What needs doing, by role, and the year so far."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_GET

from accounts.access import SignedInRequest, requires
from accounts.models import User
from accounts.roles import Permission
from placement.actions.imports.steps import PLANS
from placement.fiscal import fiscal_year_of
from placement.models import Affiliate, Round
from placement.queries.case_search import list_left_over, list_years
from placement.queries.imports import list_pending_uploads
from placement.queries.outcomes import list_due, list_due_without_members
from placement.queries.to_do import list_open_rounds, list_without_capacity
from placement.queries.year import summarize_year
from placement.views.year_chart import draw_year


@requires(Permission.OWN_ACCOUNT)
@require_GET
def show_home(request: SignedInRequest) -> HttpResponse:
    if not request.user.can(Permission.VIEW_AFFILIATES):
        return render(request, "placement/home.html")
    today, known = timezone.localdate(), list_years()
    this_year = fiscal_year_of(today)
    years = {str(year): year for year in sorted(known | {this_year}, reverse=True)}
    # Until anything is entered for this year, the last one says more.
    usual = max((year for year in known if year <= this_year), default=this_year)
    year = summarize_year(years.get(request.GET.get("year", ""), usual), today)
    context = {
        "this_year": this_year,
        "years": years.values(),
        "year": year,
        "chart": draw_year(year),
        "has_affiliates": Affiliate.objects.exists(),
        "has_colleagues": User.objects.exclude(pk=request.user.pk).exists(),
        "has_rounds": Round.objects.exists(),
    }
    return render(request, "placement/home.html", context | _list_work(request.user, this_year))


def _list_work(user: User, this_year: int) -> dict[str, Any]:
    # A file's name can be a family's, and its uploader may since have lost the role.
    uploads = [each for each in list_pending_uploads(user) if user.can(PLANS[each.kind].permission)]
    work: dict[str, Any] = {"uploads": uploads}
    if user.can(Permission.VIEW_BOARDS):
        rounds = list(list_open_rounds())
        work["drafts"] = [round_ for round_ in rounds if round_.is_draft]
        work["submitted"] = [round_ for round_ in rounds if not round_.is_draft]
    if user.can(Permission.EDIT_CASE):
        work["left_over"] = list_left_over().count()
        work["outcomes_due"] = list_due().count()
        work["without_members"] = list_due_without_members().count()
    if user.can(Permission.MANAGE_AFFILIATES):
        work["without_capacity"] = list(list_without_capacity(this_year))
    return work
