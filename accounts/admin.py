"""Users in the admin site. Every change goes through an action, and nobody is deleted."""

from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import date
from django.urls import URLPattern, path
from django.utils.html import format_html
from django.utils.timezone import localtime

from accounts.actions import users
from accounts.admin_forms import OPERATIONS, NewUserForm, UserForm
from accounts.admin_site import Section, get_actor, site
from accounts.forms import showing_refusal
from accounts.models import User
from accounts.roles import Permission


@admin.register(User, site=site)
class UserSection(Section[User]):
    required_permission = Permission.MANAGE_USERS
    description = "Staff, their roles, and help with signing in."
    change_form_template = "accounts/admin_user.html"
    list_display = ["username", "full_name", "show_roles", "show_state", "two_step", "last_sign_in"]
    list_filter = ["is_active"]
    search_fields = ["username", "full_name"]

    @admin.display(description="Roles")
    def show_roles(self, user: User) -> str:
        return user.describe_roles()

    @admin.display(description="Account")
    def show_state(self, user: User) -> str:
        badge = '<span class="badge {}">{}</span>'
        if not user.is_active:
            return format_html(badge, "", "Deactivated")
        if users.is_locked(user):
            return format_html(badge, "error", "Locked out")
        if user.must_change_password:
            return format_html(badge, "warning", "Temporary password")
        return "Active"

    @admin.display(description="Two-step")
    def two_step(self, user: User) -> str:
        return "On" if user.has_two_step else "Off"

    @admin.display(description="Last sign-in")
    def last_sign_in(self, user: User) -> str:
        return date(localtime(user.last_login), "j M Y, H:i") if user.last_login else "Never"

    def get_fields(self, request: HttpRequest, obj: User | None = None) -> list[Any]:
        if obj is None:
            return ["username", "full_name", "roles", "temporary_password"]
        return ["full_name", "roles", "seen"]

    def get_form(
        self, request: HttpRequest, obj: User | None = None, change: bool = False, **kwargs: Any
    ) -> Any:
        kwargs["form"] = UserForm if obj else NewUserForm
        return super().get_form(request, obj, change, **kwargs)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if user := context["original"]:
            actor = get_actor(request)
            context["state"] = self.show_state(user)
            context["operations"] = {
                f"admin:accounts_user_{name}": operation
                for name, operation in OPERATIONS.items()
                if operation.applies(actor, user)
            }
        return super().render_change_form(request, context, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        given = form.cleaned_data
        common = {name: given[name] for name in ("full_name", "roles")}
        actor = get_actor(request)
        if change:
            users.update_user(actor=actor, user_id=obj.pk, **common)
        else:
            password = given["temporary_password"]
            obj.pk = users.create_user(
                actor=actor, username=given["username"], password=password, **common
            ).pk

    def response_change(self, request: HttpRequest, obj: User) -> HttpResponse:
        response = super().response_change(request, obj)
        # An administrator may just have given up that role.
        still_manages = User.objects.get(pk=get_actor(request).pk).can(Permission.MANAGE_USERS)
        return response if still_manages else redirect("home")

    def get_urls(self) -> list[URLPattern]:
        own = [
            path(
                f"<int:user_id>/{name.replace('_', '-')}/",
                self.confirm_operation,
                {"name": name},
                name=f"accounts_user_{name}",
            )
            for name in OPERATIONS
        ]
        return own + super().get_urls()

    def confirm_operation(self, request: HttpRequest, user_id: int, name: str) -> HttpResponse:
        user, operation = get_object_or_404(User, pk=user_id), OPERATIONS[name]
        form = operation.form(request.POST if request.method == "POST" else None)
        if form.is_valid():
            with showing_refusal(form):
                operation.run(actor=get_actor(request), user_id=user_id, **form.cleaned_data)
                messages.success(request, operation.done.format(user))
                return redirect("admin:accounts_user_change", user_id)
        context = {"title": operation.label, "operation": operation, "subject": user, "form": form}
        context |= self.admin_site.each_context(request)
        return render(request, "accounts/admin_operation.html", context)
