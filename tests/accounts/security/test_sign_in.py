from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

from accounts import audit
from accounts.actions.users import deactivate_user, unlock_user
from accounts.audit import Event
from tests.accounts.security.steps import is_signed_in, list_events, sign_in
from tests.database import dump_database

pytestmark = pytest.mark.django_db


def fail(name, times=5):
    return [sign_in(name, "wrong", REMOTE_ADDR=f"192.0.2.{n}") for n in range(times)][-1]


def let_pass(minutes):
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))


def test_signing_in_and_out_are_events(officer):
    client = sign_in("OFFICER").client
    assert is_signed_in(client)
    assert "You have signed out" in client.post("/sign-out/", follow=True).text
    assert not is_signed_in(client)
    assert list_events(Event.SIGNED_IN) == ["Test Officer signed in with a password"]
    assert list_events(Event.SIGNED_OUT) == ["Test Officer signed out"]


def test_nobody_signs_in_if_it_cannot_be_recorded(officer, monkeypatch):
    monkeypatch.setattr(audit, "record", lambda *_, **__: 1 / 0)
    client = Client(raise_request_exception=False)
    assert sign_in("officer", client=client).status_code == 500
    assert not is_signed_in(client)


def test_a_copied_cookie_is_useless_after_signing_out(officer, settings):
    client, copy = sign_in("officer").client, Client()
    copy.cookies[settings.SESSION_COOKIE_NAME] = client.session.session_key
    assert is_signed_in(copy)
    client.post("/sign-out/")
    assert not is_signed_in(copy)


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [
        ("/rounds/%3Fpage%3D2", "/rounds/?page=2"),
        ("https://elsewhere.example/", "/"),
        ("//elsewhere.example/", "/"),
        ("/%5Celsewhere.example/", "/"),
        ("/%0d%0aSet-Cookie:x", "/"),
        ("javascript:alert(1)", "/"),
    ],
)
def test_sign_in_leads_only_to_this_site(officer, wanted, reached):
    assert sign_in("officer", query=f"?next={wanted}").url == reached


def test_an_unknown_name_is_never_stored(officer, caplog):
    sign_in("officer", "planted-password")
    for _ in range(6):
        sign_in("planted-name", "planted-password", query="?next=/planted")
    assert "planted" not in dump_database() + caplog.text
    assert list_events(Event.SIGN_IN_FAILED)[:2] == [
        "Annie refused a wrong password for officer",
        "Annie refused a wrong password for an unknown user name",
    ]


@pytest.mark.parametrize("times", [1, 5])
def test_answers_do_not_tell_which_names_exist(officer, viewer, administrator, times):
    deactivate_user(actor=administrator, user_id=viewer.pk)
    errors = [fail(name, times).context["form"].errors for name in ("officer", "viewer", "nobody")]
    assert errors[0]
    assert errors[0] == errors[1] == errors[2]


@pytest.mark.parametrize("name", ["", "a\0b", "x" * 151, "%", "<b>", "ﷺ" * 150])
def test_odd_names_are_refused_plainly(officer, name):
    response = sign_in(name)
    assert response.context["form"].errors
    assert not is_signed_in(response.client)


def test_lockout_holds_for_one_name_from_every_address_and_spares_the_office(officer, colleague):
    assert "Try again in 15 minutes" in fail("officer").text
    assert not is_signed_in(sign_in("Officer", REMOTE_ADDR="192.0.2.99").client)
    assert is_signed_in(sign_in("colleague", REMOTE_ADDR="192.0.2.1").client)
    assert list_events(Event.LOCKED_OUT) == ["Annie locked out officer for 15 minutes"]


def test_lockout_ends_on_time_however_often_one_tries(officer):
    fail("officer")
    let_pass(10)
    assert "Try again in 5 minutes" in fail("officer").text
    let_pass(5)
    assert "is wrong" in fail("officer", 1).text
    assert is_signed_in(sign_in("officer").client)


def test_signing_in_starts_the_count_again(officer):
    for _ in range(2):
        fail("officer", 4)
        assert is_signed_in(sign_in("officer").client)


def test_an_administrator_lifts_a_lockout(officer, administrator):
    fail("officer")
    unlock_user(actor=administrator, user_id=officer.pk)
    assert is_signed_in(sign_in("officer").client)
    assert list_events(Event.USER_UNLOCKED) == ["Test Administrator unlocked officer"]
