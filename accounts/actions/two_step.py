"""Two-step sign-in: one authenticator app each, and recovery codes for when it is lost."""

import hashlib
import re
import secrets

from django.conf import settings
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts import audit, lockout
from accounts.actions.actors import require_current
from accounts.audit import Event
from accounts.models import RecoveryCode, User
from accounts.roles import Permission
from accounts.writes import Refused, action

RECOVERY_CODES = 10
# Nothing that looks like something else. Sixteen of these are too many to guess from a hash.
_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"


@action
def enable_two_step(*, actor: User, key: str, code: str) -> list[str]:
    """Replace any earlier app, end the sessions begun without this one, and give recovery codes."""
    require_current(actor, Permission.OWN_ACCOUNT)
    replaced, _ = TOTPDevice.objects.filter(user=actor).delete()
    device = TOTPDevice.objects.create(user=actor, name="Authenticator app", key=key)
    if not device.verify_token(_tidy(code)):
        raise Refused("That code is wrong. Check the time on your phone, and try the next one.")
    actor.end_sessions()
    summary = "moved two-step sign-in to another app" if replaced else "turned on two-step sign-in"
    audit.record(actor, Event.TWO_STEP_ENABLED, summary, about=[actor])
    return _issue_recovery_codes(actor)


@action
def disable_two_step(*, actor: User) -> None:
    require_current(actor, Permission.OWN_ACCOUNT)
    if settings.ANNIE_REQUIRE_TWO_STEP:
        raise Refused("Your agency requires two-step sign-in.")
    remove_two_step(actor)
    audit.record(actor, Event.TWO_STEP_DISABLED, "turned off two-step sign-in", about=[actor])


@action
def renew_recovery_codes(*, actor: User) -> list[str]:
    require_current(actor, Permission.OWN_ACCOUNT)
    if not actor.has_two_step:
        raise Refused("Set up two-step sign-in first.")
    audit.record(actor, Event.RECOVERY_CODES_RENEWED, "made new recovery codes", about=[actor])
    return _issue_recovery_codes(actor)


def spend_code(user: User, code: str) -> str | None:
    """Say what kind of code it was, if it was right. Call it in an action: each works once."""
    code = _tidy(code)
    device = TOTPDevice.objects.filter(user=user).first()
    if device is None:
        return None
    if re.fullmatch(r"[0-9]{6}", code):
        allowed, throttle = device.verify_is_allowed()
        if not allowed:
            wait = lockout.describe_wait(throttle["locked_until"])
            raise Refused(f"The last code was wrong. Try again in {wait}, or use a recovery code.")
        return "an authenticator app" if device.verify_token(code) else None
    spent, _ = user.recovery_codes.filter(digest=_hash(code)).delete()
    if not spent:
        return None
    device.throttle_reset()
    return "a recovery code"


def remove_two_step(user: User) -> None:
    if not user.has_two_step:
        raise Refused(f"{user} has not set up two-step sign-in.")
    TOTPDevice.objects.filter(user=user).delete()
    user.recovery_codes.all().delete()


def _issue_recovery_codes(user: User) -> list[str]:
    codes = [
        "-".join("".join(secrets.choice(_ALPHABET) for _ in range(4)) for _ in range(4))
        for _ in range(RECOVERY_CODES)
    ]
    user.recovery_codes.all().delete()
    RecoveryCode.objects.bulk_create(
        RecoveryCode(user=user, digest=_hash(_tidy(code))) for code in codes
    )
    return codes


def _tidy(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()


def _hash(code: str) -> str:
    return hashlib.sha256(code.encode()).hexdigest()
