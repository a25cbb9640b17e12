"""Signing in and out. A session gets its user only when every step has been passed."""

from django.contrib import auth
from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest

from accounts import audit, lockout
from accounts.actions.two_step import spend_code
from accounts.audit import Event
from accounts.models import User
from accounts.writes import Refused, action

_BACKEND = "django.contrib.auth.backends.ModelBackend"


def verify_password(*, name: str, password: str) -> User:
    lockout.refuse_if_locked(name)
    # Slow by design, so outside the writers' lock.
    user = ModelBackend().authenticate(None, username=name, password=password)
    if user is None:
        _record_failure(name=name, what="password")
    lockout.refuse_if_locked(name)  # Also stops guesses that were sent side by side.
    if user is None:
        raise Refused("The username or password is wrong.")
    return user


def confirm_password(*, actor: User, password: str) -> None:
    """Before a change that someone at an unattended computer should not be able to make."""
    try:
        verify_password(name=actor.username, password=password)
    except Refused:
        lockout.refuse_if_locked(actor.username)
        raise Refused("That is not your current password.") from None


@action
def sign_in(*, request: HttpRequest, user: User, how: str = "a password") -> None:
    auth.login(request, user, backend=_BACKEND)
    lockout.forget_failures(user)
    request.session.clear_expired()
    audit.record(user, Event.SIGNED_IN, f"signed in with {how}", about=[user])


def sign_in_with_code(*, request: HttpRequest, user: User, code: str) -> None:
    # Refused only now, so that the failure has been committed.
    if not _try_code(request=request, user=user, code=code):
        lockout.refuse_if_locked(user.username)
        raise Refused("That code is wrong, or has been used. Wait for the next one and try again.")


@action
def sign_out(*, request: HttpRequest, actor: User, idle: bool = False) -> None:
    # Several tabs may ask at once.
    if request.session.exists(request.session.session_key or ""):
        summary = "was signed out after a time without activity" if idle else "signed out"
        audit.record(actor, Event.SIGNED_OUT, summary, about=[actor])
    auth.logout(request)


@action
def _try_code(*, request: HttpRequest, user: User, code: str) -> bool:
    lockout.refuse_if_locked(user.username)
    if kind := spend_code(user, code):
        sign_in(request=request, user=user, how=f"a password and {kind}")
    else:
        _record_failure(name=user.username, what="code")
    return bool(kind)


@action
def _record_failure(*, name: str, what: str) -> None:
    lockout.refuse_if_locked(name)
    lockout.count_failure(name)
    user = User.objects.find(name)
    who = user.username if user else "an unknown user name"
    summary = f"refused a wrong {what} for {who}"
    if user and not user.is_active:
        summary = f"refused a sign-in for {who}, who is deactivated"
    audit.record(None, Event.SIGN_IN_FAILED, summary, about=[user])
    if end := lockout.find_lock_end(name):
        summary = f"locked out {who} for {lockout.describe_wait(end)}"
        audit.record(None, Event.LOCKED_OUT, summary, about=[user])
