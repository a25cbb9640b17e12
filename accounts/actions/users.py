"""Keeping other people's accounts. An actor of None is whoever runs the server, by a command."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts import audit, lockout
from accounts.actions.actors import require_current
from accounts.actions.passwords import set_checked_password
from accounts.actions.tokens import delete_tokens
from accounts.actions.two_step import remove_two_step
from accounts.audit import Event
from accounts.models import User
from accounts.roles import Permission, Role
from accounts.writes import Refused, action


@action
def create_user(
    *, actor: User | None, username: str, password: str, roles: Iterable[Role], full_name: str = ""
) -> User:
    """A password that an administrator chose must be changed at the first sign-in."""
    _require_manager(actor)
    user = describe_new_user(username=username, full_name=full_name)
    user.must_change_password = actor is not None
    _give_roles(user, roles)
    set_checked_password(user, password)
    user.save()
    summary = f"created the account {user.username}"
    _record(actor, Event.USER_CREATED, summary, user, after={"roles": user.roles})
    return user


def describe_new_user(*, username: str, full_name: str) -> User:
    """Check the names, and save nothing."""
    user = User(username=User.normalize_username(username), full_name=full_name)
    _check_names(user)
    if User.objects.find(user.username):
        raise Refused(f"There is already an account named {user.username}.")
    return user


@action
def update_user(*, actor: User, user_id: int, full_name: str, roles: Iterable[Role]) -> User:
    user = _load(actor, user_id)
    old_name, old_roles = user.full_name, user.roles
    user.full_name = full_name
    _check_names(user)
    _give_roles(user, roles)
    if Role.ADMINISTRATOR in old_roles and not user.is_administrator:
        _keep_an_administrator(user)
    user.save()
    if full_name != old_name:
        summary = f"changed the full name of {user.username}"
        before, after = {"full_name": old_name}, {"full_name": full_name}
        _record(actor, Event.USER_RENAMED, summary, user, before=before, after=after)
    if user.roles != old_roles:
        summary = f"changed the roles of {user.username}"
        roles_before, roles_after = {"roles": old_roles}, {"roles": user.roles}
        _record(actor, Event.ROLES_CHANGED, summary, user, before=roles_before, after=roles_after)
    return user


@action
def reset_password(*, actor: User | None, user_id: int, password: str) -> None:
    user = _load_another(actor, user_id)
    set_checked_password(user, password)
    user.must_change_password = True
    user.save()
    lockout.forget_failures(user)
    summary = f"reset the password of {user.username}"
    _record(actor, Event.PASSWORD_RESET, summary, user, after=_withdraw_access(user))


@action
def reset_two_step(*, actor: User | None, user_id: int) -> None:
    user = _load_another(actor, user_id)
    remove_two_step(user)
    lockout.forget_failures(user)
    summary = f"reset the two-step sign-in of {user.username}"
    _record(actor, Event.TWO_STEP_RESET, summary, user, after=_withdraw_access(user))


@action
def unlock_user(*, actor: User | None, user_id: int) -> None:
    user = _load(actor, user_id)
    if not is_locked(user):
        raise Refused(f"{user} is not locked out.")
    lockout.forget_failures(user)
    for device in TOTPDevice.objects.filter(user=user):
        device.throttle_reset()
    _record(actor, Event.USER_UNLOCKED, f"unlocked {user.username}", user)


def is_locked(user: User) -> bool:
    """By failed attempts, or by the wait that doubles with each wrong code."""
    return bool(lockout.find_lock_end(user.username)) or any(
        not device.verify_is_allowed()[0] for device in TOTPDevice.objects.filter(user=user)
    )


@action
def deactivate_user(*, actor: User, user_id: int) -> None:
    user = _load(actor, user_id)
    if not user.is_active:
        raise Refused(f"{user} is already deactivated.")
    if user.is_administrator:
        _keep_an_administrator(user)
    user.is_active = False
    user.save()
    summary = f"deactivated {user.username}"
    _record(actor, Event.USER_DEACTIVATED, summary, user, after=_withdraw_access(user))


@action
def reactivate_user(*, actor: User, user_id: int) -> None:
    user = _load(actor, user_id)
    if user.is_active:
        raise Refused(f"{user} is already active.")
    user.is_active = True
    user.save()
    _record(actor, Event.USER_REACTIVATED, f"reactivated {user.username}", user)


def _require_manager(actor: User | None) -> None:
    if actor is not None:
        require_current(actor, Permission.MANAGE_USERS)


def _load(actor: User | None, user_id: int) -> User:
    _require_manager(actor)
    return User.objects.get(pk=user_id)


def _load_another(actor: User | None, user_id: int) -> User:
    user = _load(actor, user_id)
    if user == actor:
        raise Refused("Change your own sign-in on your account page.")  # It asks for the password.
    return user


def _check_names(user: User) -> None:
    if not user.full_name.isprintable():
        raise Refused("The full name has a character that cannot be shown.")
    try:
        user.clean_fields(exclude=["password"])
    except ValidationError as error:
        field, messages = next(iter(error.message_dict.items()))
        raise Refused(f"{field.replace('_', ' ').capitalize()}: {messages[0]}") from None


def _give_roles(user: User, roles: Iterable[Role]) -> None:
    chosen = set(roles)
    if not chosen:
        raise Refused("Choose at least one role. To take all access away, deactivate the account.")
    for role in Role:
        setattr(user, f"is_{role}", role in chosen)


def _keep_an_administrator(leaving: User) -> None:
    others = User.objects.filter(is_active=True, is_administrator=True).exclude(pk=leaving.pk)
    if leaving.is_active and not others.exists():
        raise Refused(f"{leaving} is the last active administrator. Appoint another one first.")


def _withdraw_access(user: User) -> dict[str, int]:
    user.end_sessions()
    return {"tokens_revoked": delete_tokens(user)}


def _record(actor: User | None, kind: Event, summary: str, user: User, **values: Any) -> None:
    where = "" if actor else ", by a command on the server"
    audit.record(actor, kind, summary + where, about=[user], **values)
