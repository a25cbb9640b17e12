"""What people do at the sign-in and account pages."""

import time

from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.actions.two_step import enable_two_step
from accounts.idle import ACTIVE_AT
from accounts.models import AuditEvent
from tests.factories import PASSWORD

KEY = "3132333435363738393031323334353637383930"
NEW_PASSWORD = "marble kettle orchard"


def sign_in(name, password=PASSWORD, *, client=None, query="", **extra):
    """The response, whose `client` goes on with the session."""
    data = {"username": name, "password": password}
    return (client or Client()).post(f"/sign-in/{query}", data, **extra)


def send_code(client, code):
    return client.post("/sign-in/code/", {"code": code})


def is_signed_in(client):
    return client.get("/account/").status_code == 200


def make_code(key=KEY, drift=0):
    return f"{totp(bytes.fromhex(key), drift=drift):06}"


def make_wrong_code(key=KEY):
    right = {make_code(key, drift) for drift in range(-2, 3)}
    return next(code for digit in range(10) if (code := str(digit) * 6) not in right)


def give_two_step(user):
    """Returns the recovery codes, and leaves the present code unspent."""
    codes = enable_two_step(actor=user, key=KEY, code=make_code())
    TOTPDevice.objects.update(last_t=-1)
    return codes


def leave_idle(session, seconds):
    session[ACTIVE_AT] = time.time() - seconds
    session.save()


def list_events(kind):
    return [str(event) for event in AuditEvent.objects.filter(kind=kind)]
