"""Sections for aliases, supports, services and language synonyms."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from accounts.admin_site import get_actor, site
from placement.actions.vocabulary import save_alias, save_service, save_support, save_synonym
from placement.admin.named import NamedForm, NamedSection
from placement.models import AffiliateAlias, LanguageSynonym, Service, Support


@admin.register(AffiliateAlias, site=site)
class AliasSection(NamedSection[AffiliateAlias]):
    description = "Other names by which files refer to an affiliate, such as a code or a city."
    position = 30
    fields = ("name", "affiliate")
    list_display = ("name", "affiliate")
    list_select_related = ("affiliate",)
    search_fields = ("name", "affiliate__name")

    def save_through_action(
        self, request: HttpRequest, pk: int | None, data: dict[str, Any]
    ) -> AffiliateAlias:
        return save_alias(actor=get_actor(request), record_id=pk, **data)


@admin.register(Support, site=site)
class SupportSection(NamedSection[Support]):
    description = (
        "What an affiliate offers or not, such as wheelchair access. "
        "Language, nationality, large family and single parent are built in."
    )
    position = 40
    fields = ("name", "medical")
    list_display = ("name", "show_medical")

    @admin.display(description="medical, so hidden from viewers")
    def show_medical(self, support: Support) -> str:
        return "Yes" if support.medical else "No"

    def save_through_action(
        self, request: HttpRequest, pk: int | None, data: dict[str, Any]
    ) -> Support:
        return save_support(actor=get_actor(request), record_id=pk, **data)


@admin.register(Service, site=site)
class ServiceSection(NamedSection[Service]):
    description = (
        "What is counted against a capacity: the head counts, "
        "and those you add, such as school seats."
    )
    position = 50
    fields = ("name",)
    list_display = ("name", "show_kind")
    ordering = ("id",)

    @admin.display(description="kind")
    def show_kind(self, service: Service) -> str:
        return "Built-in head count" if service.is_head_count else "Added"

    def has_change_permission(self, request: HttpRequest, obj: Service | None = None) -> bool:
        return super().has_change_permission(request, obj) and not (obj and obj.is_head_count)

    def save_through_action(
        self, request: HttpRequest, pk: int | None, data: dict[str, Any]
    ) -> Service:
        return save_service(actor=get_actor(request), record_id=pk, **data)


class SynonymForm(NamedForm):
    name = forms.CharField(label="Other name", max_length=100, help_text="As files spell it.")
    language = forms.CharField(
        max_length=100,
        help_text="The usual name. Affiliates and waiting families that are recorded under the "
        "other name are respelled, and deleting the synonym does not undo that.",
    )


@admin.register(LanguageSynonym, site=site)
class SynonymSection(NamedSection[LanguageSynonym]):
    description = (
        "Other names for one language, so that families and affiliates match. "
        "Common ones, such as Kiswahili for Swahili, are built in."
    )
    position = 60
    form = SynonymForm
    fields = ("name", "language")
    list_display = ("name", "language")
    search_fields = ("name", "language")

    def save_through_action(
        self, request: HttpRequest, pk: int | None, data: dict[str, Any]
    ) -> LanguageSynonym:
        return save_synonym(actor=get_actor(request), record_id=pk, **data)
