"""What Annie answers when a part of it is down. Neither answer tells anything about the data."""

import errno
import sys

from django.contrib.auth.decorators import login_not_required
from django.db import Error, InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe
from django.views.defaults import server_error

from accounts.access import polled
from accounts.redirects import API_PREFIX
from placement.models import WorkerPulse

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EFBIG)


@login_not_required
@polled
@require_safe
def report_health(request: HttpRequest) -> HttpResponse:
    try:
        state = {"database": "ok", "worker": "ok" if WorkerPulse.is_felt() else "down"}
    except Error:
        state = {"database": "down", "worker": "unknown"}
    return JsonResponse(state, status=200 if state["worker"] == "ok" else 503)


def explain_failure(request: HttpRequest) -> HttpResponse:
    """Django's `handler500`, which it calls while handling the exception."""
    error = sys.exception()
    lacks_room = isinstance(error, OSError) and error.errno in _NO_ROOM
    if not (lacks_room or isinstance(error, OperationalError | InterfaceError)):
        return server_error(request)
    if request.path_info.startswith(API_PREFIX):
        return JsonResponse({"detail": "Annie cannot reach or save its data."}, status=503)
    return HttpResponse(render_to_string("503.html"), status=503)
