"""Deny by default: a view is reachable only if it says who may use it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from accounts.models import User
from accounts.redirects import send_to_sign_in
from accounts.roles import Permission

if TYPE_CHECKING:  # Importing it reads the setting that names this module.
    from rest_framework.views import APIView

LARGEST_ID = 2**63 - 1
ViewT = TypeVar("ViewT", bound=Callable[..., Any])


class SignedInRequest(HttpRequest):
    """The request that a view marked with `requires` receives."""

    user: User


def requires(permission: Permission) -> Callable[[ViewT], ViewT]:
    def mark(view: ViewT) -> ViewT:
        view.required_permission = permission  # type: ignore[attr-defined]
        return view

    return mark


def polled(view: ViewT) -> ViewT:
    """Mark a view that pages call by themselves, so that it does not count as activity."""
    view.is_polled = True  # type: ignore[attr-defined]
    return view


class AccessMiddleware(MiddlewareMixin):
    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], _: Any, parameters: dict[str, Any]
    ) -> HttpResponse | None:
        # Public views are marked with login_not_required. So are the API's, which check below.
        if not getattr(view, "login_required", True):
            return None
        if not isinstance(request.user, User):
            return send_to_sign_in(request)
        permission = getattr(view, "required_permission", None)
        if permission is None or not request.user.can(permission):
            raise PermissionDenied("Your role does not allow this.")
        if any(isinstance(value, int) and value > LARGEST_ID for value in parameters.values()):
            raise Http404  # SQLite fails on such a number, where it is asked for a foreign key.
        return None

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        add_never_cache_headers(response)
        return response


class HasRequiredPermission(BasePermission):
    """The same rule for the API, whose views name a `required_permission`."""

    message = "Your role does not allow this."

    def has_permission(self, request: Request, view: "APIView") -> bool:
        permission = getattr(view, "required_permission", None)
        return (
            permission is not None
            and isinstance(request.user, User)
            and request.user.can(permission)
        )
