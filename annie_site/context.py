"""What every page knows."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest

from accounts.models import User
from annie_site.demo import PASSWORD


def describe_site(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    permissions = user.permissions if isinstance(user, User) else frozenset()
    demo = {"password": PASSWORD} if settings.ANNIE_DEMO else None
    return {"demo": demo, "can": {p.value: True for p in permissions}}
