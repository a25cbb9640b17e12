"""Django's admin site, behind Annie's own sign-in, roles and audit log."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db import models
from django.forms import ModelForm
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, URLResolver, include, path, reverse
from django.views.decorators.http import require_GET, require_http_methods

from accounts.access import requires
from accounts.models import User
from accounts.roles import Permission
from accounts.writes import Refused, action

M = TypeVar("M", bound=models.Model)
_ADMINISTERING = (Permission.MANAGE_AFFILIATES, Permission.MANAGE_USERS)


def get_actor(request: HttpRequest) -> User:
    assert isinstance(request.user, User)  # AccessMiddleware has seen to that.
    return request.user


class Section(admin.ModelAdmin[M]):
    """One kind of record. A subclass saves and deletes by calling actions, which audit.

    When an action raises `Refused`, the form comes back as it was typed, with the reason.
    """

    required_permission: Permission
    description = ""  # One sentence, for the first page.
    position = 100  # In the menu.
    deletable = False
    actions = None  # Django's bulk actions would pass the audit log by.
    list_per_page = 50
    show_facets = admin.ShowFacets.NEVER
    sortable_by = ()

    def has_module_permission(self, request: HttpRequest) -> bool:
        return get_actor(request).can(self.required_permission)

    def has_view_permission(self, request: HttpRequest, obj: M | None = None) -> bool:
        return self.has_module_permission(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.has_module_permission(request)

    def has_change_permission(self, request: HttpRequest, obj: M | None = None) -> bool:
        return self.has_module_permission(request)

    def has_delete_permission(self, request: HttpRequest, obj: M | None = None) -> bool:
        return self.deletable and self.has_change_permission(request, obj)

    def save_model(self, request: HttpRequest, obj: M, form: Any, change: bool) -> None:
        raise NotImplementedError("Save through an action.")

    def delete_model(self, request: HttpRequest, obj: M) -> None:
        raise NotImplementedError("Delete through an action.")

    def get_urls(self) -> list[URLPattern]:
        kept = ("_changelist", "_add", "_change", *(["_delete"] if self.deletable else []))
        return [url for url in super().get_urls() if (url.name or "").endswith(kept)]

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        # Django would also follow one relation, and so tell which cases need a medical support.
        names = [each for each in self.list_filter if isinstance(each, str)]
        own = [getattr(each, "parameter_name", None) for each in self.list_filter]
        return lookup in own or any(lookup == f"{name}__exact" for name in names)

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> M:
        if (found := super().get_object(request, object_id, from_field)) is None:
            raise Http404
        return found

    def get_deleted_objects(
        self, objs: Any, request: HttpRequest
    ) -> tuple[list[str], dict[str, int], set[str], list[str]]:
        return [], {}, set(), []  # Django would list the cases that refer to it.

    def get_form(
        self, request: HttpRequest, obj: M | None = None, change: bool = False, **kwargs: Any
    ) -> type[ModelForm[M]]:
        form = super().get_form(request, obj, change, **kwargs)
        if not (refusal := getattr(request, "refusal", "")):
            return form

        def clean(_: ModelForm[M]) -> None:
            raise ValidationError(refusal)

        return type(form.__name__, (form,), {"clean": clean})

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if field and db_field.is_relation:
            field.widget = field.widget.widget  # Without the buttons that open other windows.
        return field

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        view = super().changeform_view
        if request.method != "POST":
            return view(request, *args, **kwargs)
        try:
            # Under the writers' lock, so that what the form checks stays true until it is saved.
            return action(view)(request, *args, **kwargs)
        except Refused as refusal:
            request.refusal = str(refusal)  # type: ignore[attr-defined]
            return view(request, *args, **kwargs)

    def delete_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return super().delete_view(request, *args, **kwargs)
        except Refused as refusal:
            messages.error(request, str(refusal))
            return redirect(request.path)

    def response_add(self, request: HttpRequest, obj: M, *_: Any, **__: Any) -> HttpResponse:
        return self._confirm(request, f"Added “{obj}”.")

    def response_change(self, request: HttpRequest, obj: M) -> HttpResponse:
        return self._confirm(request, f"Saved “{obj}”.")

    def response_delete(self, request: HttpRequest, obj_display: str, obj_id: Any) -> HttpResponse:
        return self._confirm(request, f"Deleted “{obj_display}”.")

    def _confirm(self, request: HttpRequest, message: str) -> HttpResponse:
        messages.success(request, message)
        if "_addanother" in request.POST:
            return redirect(request.path)
        return self.response_post_save_change(request, None)  # type: ignore[arg-type]

    # The audit log is the one record of changes.
    def log_addition(self, *_: Any) -> Any: ...
    def log_change(self, *_: Any) -> Any: ...
    def log_deletions(self, *_: Any) -> Any: ...


class AdminSite(admin.AdminSite):
    index_title = "Administration"
    empty_value_display = "–"

    def has_permission(self, request: HttpRequest) -> bool:
        return isinstance(request.user, User) and any(map(request.user.can, _ADMINISTERING))

    def get_urls(self) -> list[URLResolver | URLPattern]:
        """None of Django's own pages but the first: no second sign-in, no autocomplete."""
        index = requires(Permission.MANAGE_AFFILIATES)(require_GET(self.index))
        urls: list[URLResolver | URLPattern] = [path("", index, name="index")]
        for section in self._list_sections():
            own = section.urls
            for url in own:
                url.callback = _guard(url.callback, section.required_permission)
            urls.append(path(f"{section.opts.model_name}/", include(own)))
        return urls

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        return []  # Staff see sections, not Django's apps.

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        menu = []
        for section in self._list_sections():
            if section.has_module_permission(request):
                opts = section.opts
                url = reverse(f"admin:{opts.app_label}_{opts.model_name}_changelist")
                menu.append(
                    {
                        "name": opts.verbose_name_plural,
                        "description": section.description,
                        "url": url,
                        "current": request.path.startswith(url),
                    }
                )
        return {"sections": menu}

    def _list_sections(self) -> list[Section[Any]]:
        sections = [each for each in self._registry.values() if isinstance(each, Section)]
        if len(sections) < len(self._registry):
            raise TypeError("Register subclasses of Section, so that every change is audited.")
        return sorted(sections, key=lambda section: section.position)


def _guard(view: Callable[..., Any], permission: Permission) -> Callable[..., Any]:
    return requires(permission)(require_http_methods(["GET", "POST"])(view))


site = AdminSite()
