from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from accounts import audit
from accounts.actions.actors import require_current
from accounts.audit import Event
from accounts.models import User
from accounts.roles import Permission
from accounts.writes import Refused, action


def change_password(*, actor: User, password: str) -> None:
    """Ends all of the actor's sessions. A view then renews its own."""
    if actor.check_password(password):
        raise Refused("Choose a password other than your current one.")
    set_checked_password(actor, password)  # Slow by design, so outside the writers' lock.
    _save_password(actor=actor)


def set_checked_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Refused(" ".join(error.messages)) from None
    if not password.isprintable():
        raise Refused("This password has a character that cannot be typed on the sign-in page.")
    user.set_password(password)


@action
def _save_password(*, actor: User) -> None:
    require_current(actor, Permission.OWN_ACCOUNT)
    actor.must_change_password = False
    actor.save(update_fields=["password", "must_change_password"])
    actor.end_sessions()
    audit.record(actor, Event.PASSWORD_CHANGED, "changed their password", about=[actor])
