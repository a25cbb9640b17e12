"""What every action is made of: one transaction, a role check, and refusals in plain words."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from django.core.exceptions import PermissionDenied
from django.db import transaction

from accounts import audit
from accounts.models import User
from accounts.roles import Permission

P = ParamSpec("P")
R = TypeVar("R")


class Refused(Exception):
    """Nothing was changed. The message says why, for the person who asked."""


def action(function: Callable[P, R]) -> Callable[P, R]:
    """Run a write in a transaction, one writer at a time on either database.

    What an action reads therefore stays true until it commits. The price is that actions must be
    short: read files and solve before calling one.
    """

    @wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> R:
        with transaction.atomic():
            audit.lock_log()
            return function(*args, **kwargs)

    return run


def require(actor: User, permission: Permission) -> None:
    if not actor.can(permission):
        raise PermissionDenied("Your role does not allow this.")
