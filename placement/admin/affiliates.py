from collections.abc import Sequence
from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.views.main import ChangeList
from django.db.models import QuerySet
from django.forms import ModelForm
from django.http import HttpRequest
from django.utils import timezone

from accounts import audit
from accounts.admin_site import get_actor, site
from placement.actions.affiliates import DETAILS, save_affiliate
from placement.admin.affiliate_form import (
    AffiliateForm,
    OfferField,
    name_countries,
    name_offer_field,
)
from placement.admin.named import NamedSection, name_outdated_boards
from placement.engine.problem import PEOPLE
from placement.fiscal import fiscal_year_of
from placement.models import Affiliate, Service, Support
from placement.queries.administration import list_open_boards
from placement.queries.capacities import CapacityRow, list_capacity_rows

_NAMES_SHOWN = 2
_WORDS = {True: "Yes", False: "No", None: "Not known"}


class StatusFilter(admin.SimpleListFilter):
    title = parameter_name = "status"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("active", "Active"), ("inactive", "Inactive")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Affiliate]) -> QuerySet[Affiliate]:
        return queryset.filter(active=self.value() == "active") if self.value() else queryset


@admin.register(Affiliate, site=site)
class AffiliateSection(NamedSection[Affiliate]):
    description = "The local offices that receive families, and whom each can serve."
    position = 10
    change_list_template = "admin/affiliates.html"
    list_display = (
        "name",
        "show_status",
        "show_used",
        "show_remaining",
        "show_languages",
        "show_nationalities",
        "show_large_families",
        "show_single_parents",
    )
    list_filter = (StatusFilter,)
    search_fields = ("name", "aliases__name")
    deletable = False

    def get_changelist_instance(self, request: HttpRequest) -> ChangeList:
        listing = super().get_changelist_instance(request)
        year, people = fiscal_year_of(timezone.localdate()), Service.objects.get(key=PEOPLE)
        for row in list_capacity_rows(year, people, listing.result_list):
            vars(row.affiliate)["this_year"] = row
        return listing

    def get_fieldsets(self, request: HttpRequest, obj: Affiliate | None = None) -> Any:
        offers = map(name_offer_field, _list_supports(request))
        served = ("languages", "nationalities", "large_families", "single_parents", *offers)
        return [
            ("The office", {"fields": ("name", "active", "aliases", "min_average_size")}),
            (
                "Whom it can serve",
                {"fields": served, "description": "What is not known keeps no family away."},
            ),
        ]

    def get_form(
        self, request: HttpRequest, obj: Affiliate | None = None, change: bool = False, **kw: Any
    ) -> type[ModelForm[Affiliate]]:
        offers = {name_offer_field(each): OfferField(each.name) for each in _list_supports(request)}
        form = type("AffiliateForm", (AffiliateForm,), offers)
        return super().get_form(request, obj, change, form=form, **kw)

    def save_through_action(
        self, request: HttpRequest, pk: int | None, data: dict[str, Any]
    ) -> Affiliate:
        events_before = audit.latest_number()
        affiliate = save_affiliate(
            actor=get_actor(request),
            affiliate_id=pk,
            seen=data["seen"],
            details={detail: data[detail] for detail in DETAILS},
            offers={each: data[name_offer_field(each)] for each in _list_supports(request)},
            aliases=data["aliases"],
        )
        if pk is None:
            messages.info(request, f"“{affiliate}” takes no families until it has a capacity.")
        elif not affiliate.active and audit.latest_number() > events_before:
            boards = list_open_boards().filter(assignments__affiliate=affiliate)
            name_outdated_boards(request, boards.distinct())
        return affiliate

    @admin.display(description="status")
    def show_status(self, affiliate: Affiliate) -> str:
        return "Active" if affiliate.active else "Inactive"

    @admin.display(description="people this year")
    def show_used(self, affiliate: Affiliate) -> int:
        row: CapacityRow = vars(affiliate)["this_year"]
        return row.used

    @admin.display(description="remaining")
    def show_remaining(self, affiliate: Affiliate) -> int | str:
        row: CapacityRow = vars(affiliate)["this_year"]
        if row.remaining is None:
            return "No limit" if row.takes_families else "No capacity"
        return f"{row.over} over" if row.over else row.remaining

    @admin.display(description="languages")
    def show_languages(self, affiliate: Affiliate) -> str:
        return _abridge(affiliate.languages)

    @admin.display(description="nationalities")
    def show_nationalities(self, affiliate: Affiliate) -> str:
        return _abridge(name_countries(affiliate.nationalities))

    @admin.display(description="large families")
    def show_large_families(self, affiliate: Affiliate) -> str:
        return _WORDS[affiliate.large_families]

    @admin.display(description="single parents")
    def show_single_parents(self, affiliate: Affiliate) -> str:
        return _WORDS[affiliate.single_parents]


def _list_supports(request: HttpRequest) -> list[Support]:
    """Read once, so that the form and its layout agree even if a support is added meanwhile."""
    if "supports" not in vars(request):
        vars(request)["supports"] = list(Support.objects.all())
    return list(vars(request)["supports"])


def _abridge(names: Sequence[str] | None) -> str:
    if not names:
        return _WORDS[None] if names is None else "None"
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(names[:_NAMES_SHOWN]) + more
