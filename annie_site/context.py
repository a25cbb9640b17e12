"""What every page knows."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest

from accounts.models import User


def describe_site(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    permissions = user.permissions if isinstance(user, User) else frozenset()
    return {"demo": settings.ANNIE_DEMO, "can": {p.value: True for p in permissions}}
