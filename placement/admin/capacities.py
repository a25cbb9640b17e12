"""The list in which capacities are edited.

Django's `list_editable` would not do: it has no row for an affiliate that lacks a capacity, and it
writes an untouched row back over a colleague's change.
"""

from collections.abc import Sequence
from typing import Any

from django.contrib import admin, messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path, reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from accounts.admin_site import Section, get_actor, site
from accounts.roles import Permission
from accounts.writes import Refused
from placement.actions.capacities import StaleCapacities, copy_capacities, set_capacities
from placement.admin.capacity_forms import ListForm, ReasonForm, RowForm, YearForm
from placement.admin.named import name_outdated_boards
from placement.engine.problem import PEOPLE
from placement.files.names import name_key
from placement.fiscal import fiscal_year_of
from placement.models import Affiliate, Capacity, Service
from placement.queries.administration import list_open_boards
from placement.queries.capacities import CapacityRow, list_capacity_rows, list_copyable

ROWS_PER_PAGE = 100  # Of five fields each. Django refuses a form of over 1,000.


@admin.register(Capacity, site=site)
class CapacitySection(Section[Capacity]):
    required_permission = Permission.MANAGE_AFFILIATES
    description = "How many people each affiliate may take in a fiscal year, and how many it has."
    position = 20

    def get_urls(self) -> list[URLPattern]:
        return [
            path("", self.changelist_view, name="placement_capacity_changelist"),
            path("copy/", require_POST(self.copy_view), name="placement_capacity_copy"),
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        defaults = {
            "year": fiscal_year_of(timezone.localdate()),
            "service": Service.objects.get(key=PEOPLE).pk,
        }
        choice = ListForm(defaults | request.GET.dict())
        context = self.admin_site.each_context(request) | {"choice": choice}
        if not choice.is_valid():
            return render(request, "admin/capacities.html", context, status=400)
        year, service = choice.cleaned_data["year"], choice.cleaned_data["service"]

        listed = Affiliate.objects.filter(
            Q(active=True) | Q(pk__in=Capacity.objects.filter(fiscal_year=year).values("affiliate"))
        )
        every_row = list_capacity_rows(year, service, listed)
        rows = [row for row in every_row if name_key(choice.cleaned_data["q"]) in row.affiliate.key]
        page = Paginator(rows, ROWS_PER_PAGE).get_page(request.GET.get("page"))
        forms, reason = [RowForm(row) for row in page], ReasonForm()
        if request.method == "POST":
            # By the rows that were sent: an affiliate added since may have shifted the pages.
            posted = list_capacity_rows(year, service, _find_posted(request))
            forms, reason = [RowForm(row, request.POST) for row in posted], ReasonForm(request.POST)
            if _save(request, year, service, forms, reason):
                return redirect(request.get_full_path())
        context |= {
            "year": year,
            "service": service,
            "page": page,
            "forms": forms,
            "reason": reason,
            "totals": _add_up(rows),
            "any_affiliate": bool(every_row),
            "copyable": list_copyable(year).count(),
        }
        return render(request, "admin/capacities.html", context)

    def copy_view(self, request: HttpRequest) -> HttpResponse:
        url = reverse("admin:placement_capacity_changelist")
        form = YearForm(request.POST)
        if not form.is_valid():
            messages.error(request, "Choose the fiscal year to copy into.")
            return redirect(url)
        year = form.cleaned_data["year"]
        try:
            count = copy_capacities(actor=get_actor(request), fiscal_year=year)
        except Refused as refusal:
            messages.error(request, str(refusal))
        else:
            noun = "capacity" if count == 1 else "capacities"
            messages.success(request, f"Copied {count} {noun} from FY{year - 1}.")
            name_outdated_boards(request, list_open_boards().filter(fiscal_year=year))
        return redirect(f"{url}?year={year}")


def _find_posted(request: HttpRequest) -> list[Affiliate]:
    return [each for each in Affiliate.objects.all() if f"{each.pk}-seen" in request.POST]


def _save(
    request: HttpRequest, year: int, service: Service, forms: list[RowForm], reason: ReasonForm
) -> bool:
    """Say how it went. A row that a colleague changed is replaced in `forms` by theirs."""
    if not all(form.is_valid() for form in (*forms, reason)):
        messages.error(request, "Nothing was saved. Correct what is marked below.")
        return False
    try:
        changed = set_capacities(
            actor=get_actor(request),
            fiscal_year=year,
            service=service,
            changes=[form.read_change() for form in forms],
            reason=reason.cleaned_data["reason"],
        )
    except StaleCapacities as refusal:
        rows = list_capacity_rows(year, service, refusal.affiliates)
        theirs = {row.affiliate: RowForm(row) for row in rows}
        forms[:] = [theirs.get(form.row.affiliate, form) for form in forms]
        advice = "Their figures are shown there now, and your other changes are still typed in."
        messages.error(request, f"Nothing was saved. {refusal} {advice}")
        return False
    except Refused as refusal:
        messages.error(request, f"Nothing was saved. {refusal}")
        return False
    _report(request, year, service, changed)
    return True


def _report(request: HttpRequest, year: int, service: Service, changed: list[Affiliate]) -> None:
    if not changed:
        messages.info(request, "Nothing had changed.")
        return
    which = f"“{changed[0]}”" if len(changed) == 1 else f"{len(changed)} affiliates"
    messages.success(request, f"Saved the FY{year} figures for {service} at {which}.")
    for row in list_capacity_rows(year, service, changed):
        if row.over:
            messages.warning(
                request,
                f"“{row.affiliate}” has already used {row.used}, which is "
                f"{row.over} over its new capacity of {row.figures.capacity}. "
                "Approved placements stand.",
            )
        elif service.key == PEOPLE and row.remaining is None and row.takes_families:
            messages.warning(
                request,
                f"“{row.affiliate}” now has no yearly limit on people. To close it, enter 0.",
            )
    name_outdated_boards(request, list_open_boards().filter(fiscal_year=year))


def _add_up(rows: Sequence[CapacityRow]) -> dict[str, int]:
    return {
        "capacity": sum(row.figures.capacity or 0 for row in rows),
        "used": sum(row.used for row in rows),
        "remaining": sum(row.remaining or 0 for row in rows),
        "unlimited": sum(row.remaining is None and row.takes_families for row in rows),
    }
