"""What holds for a session on every route, the API's included."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.deprecation import MiddlewareMixin

from accounts import idle
from accounts.actions.sign_in import sign_out
from accounts.models import User
from accounts.models.users import Step
from accounts.redirects import API_PREFIX, send_to

ViewT = TypeVar("ViewT", bound=Callable[..., Any])


def open_during(*steps: Step) -> Callable[[ViewT], ViewT]:
    """Mark a view that someone may use while one of these steps is pending."""

    def mark(view: ViewT) -> ViewT:
        view.open_during = steps  # type: ignore[attr-defined]
        return view

    return mark


class SessionGuardMiddleware(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> None:
        if isinstance(request.user, User) and not idle.count_seconds_left(request):
            sign_out(request=request, actor=request.user, idle=True)

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], *_: Any
    ) -> HttpResponse | None:
        if not isinstance(request.user, User):
            return None
        if not getattr(view, "is_polled", False):
            idle.note_activity(request)
        step = request.user.pending_step
        if step is None or step in getattr(view, "open_during", ()):
            return None
        if request.path_info.startswith(API_PREFIX):
            return JsonResponse({"detail": f"First {step.label}."}, status=403)
        return send_to(request, step.value)
