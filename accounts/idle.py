"""The clock that ends a session nobody is using."""

import secrets
import time
from typing import Any

from django.conf import settings
from django.http import HttpRequest

ACTIVE_AT = "active_at"
SIGN_IN_MARK = "sign_in_mark"
# Activity is saved at most this often in a time-out, so a session may end that much early.
_SAVES_PER_TIME_OUT = 30


def start_clock(request: HttpRequest, **_: Any) -> None:
    """Receives `user_logged_in`."""
    restart_clock(request)
    # Lets an open page notice that the browser has signed in anew, perhaps as someone else.
    request.session[SIGN_IN_MARK] = secrets.token_hex(8)


def restart_clock(request: HttpRequest) -> None:
    request.session[ACTIVE_AT] = time.time()


def note_activity(request: HttpRequest) -> None:
    if _seconds_idle(request) > settings.ANNIE_IDLE_SECONDS / _SAVES_PER_TIME_OUT:
        restart_clock(request)


def count_seconds_left(request: HttpRequest) -> float:
    return max(0.0, settings.ANNIE_IDLE_SECONDS - _seconds_idle(request))


def describe_clock(request: HttpRequest) -> dict[str, Any]:
    """What a page's script needs. Also a context processor."""
    user = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return {"idle": {"seconds_left": 0, "mark": ""}}
    mark = request.session.get(SIGN_IN_MARK, "")
    return {"idle": {"seconds_left": round(count_seconds_left(request), 1), "mark": mark}}


def _seconds_idle(request: HttpRequest) -> float:
    return time.time() - float(request.session.get(ACTIVE_AT, 0))
