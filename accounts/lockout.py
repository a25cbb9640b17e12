"""Failed attempts, counted by django-axes for each user name, wherever they come from.

Counting by address would shut out an office, and would not stop guesses from many addresses.
"""

import math
from datetime import datetime
from typing import Any

from axes.handlers.proxy import AxesProxyHandler
from axes.models import AccessAttempt
from django.conf import settings
from django.http import HttpRequest
from django.template.defaultfilters import pluralize
from django.utils import timezone
from django.utils.crypto import salted_hmac

from accounts.models import User
from accounts.writes import Refused


def identify_attempt(_: HttpRequest | None, credentials: dict[str, Any] | None) -> str:
    """What axes stores in place of the name, which may be a password typed in the wrong box.

    Unknown names are locked like known ones, so that a lockout does not tell which exist.
    """
    name = str((credentials or {}).get("username", ""))
    if user := User.objects.find(name):
        return f"user:{user.pk}"
    return salted_hmac("accounts.lockout", name.lower(), algorithm="sha256").hexdigest()[:16]


def count_failure(name: str) -> None:
    # A blank request, since axes would keep the real one's form data, query and browser.
    AxesProxyHandler.user_login_failed(__name__, {"username": name}, HttpRequest())


def forget_failures(user: User) -> None:
    AxesProxyHandler.reset_attempts(username=f"user:{user.pk}")


def find_lock_end(name: str) -> datetime | None:
    attempt = AccessAttempt.objects.filter(
        username=identify_attempt(None, {"username": name}),
        failures_since_start__gte=settings.AXES_FAILURE_LIMIT,
        attempt_time__gt=timezone.now() - settings.AXES_COOLOFF_TIME,
    ).first()
    return attempt.attempt_time + settings.AXES_COOLOFF_TIME if attempt else None


def refuse_if_locked(name: str) -> None:
    if end := find_lock_end(name):
        raise Refused(
            f"Too many failed attempts. Try again in {describe_wait(end)},"
            " or ask an administrator to unlock your account."
        )


def describe_wait(end: datetime) -> str:
    seconds = max(1, math.ceil((end - timezone.now()).total_seconds()))
    count, unit = (seconds, "second") if seconds < 60 else (math.ceil(seconds / 60), "minute")
    return f"{count} {unit}{pluralize(count)}"
