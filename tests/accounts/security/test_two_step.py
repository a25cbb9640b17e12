import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.actions.users import deactivate_user, reset_password, unlock_user
from accounts.audit import Event
from accounts.views.two_step import NEW_KEY
from tests.accounts.security.steps import (
    NEW_PASSWORD,
    give_two_step,
    is_signed_in,
    list_events,
    make_code,
    make_wrong_code,
    send_code,
    sign_in,
)
from tests.database import dump_database
from tests.factories import PASSWORD

CONFIRMED = {"current_password": PASSWORD}


def set_up(client, password=PASSWORD, make=make_code):
    client.get("/account/two-step/")
    code = make(client.session[NEW_KEY])
    return client.post("/account/two-step/", {"current_password": password, "code": code})


def passes(code, name="officer"):
    return is_signed_in(send_code(sign_in(name).client, code).client)


def test_setting_up_ends_other_sessions_and_stores_no_recovery_code(officer, client_for):
    here, elsewhere = client_for(officer), client_for(officer)
    codes = set_up(here).context["codes"]
    assert len(set(codes)) == 10
    assert is_signed_in(here)
    assert not is_signed_in(elsewhere)
    stored = dump_database() + repr(dict(here.session))
    assert not any(code in stored or code.replace("-", "") in stored for code in codes)
    assert list_events(Event.TWO_STEP_ENABLED) == ["Test Officer turned on two-step sign-in"]


@pytest.mark.parametrize("mistake", [{"password": "wrong"}, {"make": make_wrong_code}])
def test_a_failed_move_to_another_phone_keeps_the_old_one(officer, client_for, mistake):
    give_two_step(officer)
    assert set_up(client_for(officer), **mistake).context["form"].errors
    assert passes(make_code())


def test_moving_to_another_phone_ends_the_old_one_and_its_codes(officer, client_for):
    old = give_two_step(officer)
    new = set_up(client_for(officer)).context["codes"]
    assert not passes(old[0])
    assert not passes(make_code(drift=1))
    assert passes(new[0])


def test_a_password_alone_reaches_nothing(officer):
    give_two_step(officer)
    response = sign_in("officer", query="?next=/rounds/")
    client = response.client
    for path in ("/", "/rounds/", "/admin/", "/account/two-step/", "/account/two-step/off/"):
        assert client.get(path).url == f"/sign-in/?next={path}"
    assert client.get("/api/v1/rounds/").status_code == 401
    assert list_events(Event.SIGNED_IN) == []
    code = make_code()
    assert client.post(response.url, {"code": f"{code[:3]} {code[3:]}"}).url == "/rounds/"
    assert client.get("/api/v1/rounds/").status_code == 200


def test_a_code_alone_reaches_nothing(officer, client):
    give_two_step(officer)
    assert send_code(client, make_code()).url == "/sign-in/?ended=code"
    assert not is_signed_in(client)


@pytest.mark.parametrize("event", ["wait", "reset", "deactivate"])
def test_the_first_step_lapses(officer, administrator, monkeypatch, event):
    codes = give_two_step(officer)
    client = sign_in("officer").client
    if event == "wait":
        later = time.time() + 601
        monkeypatch.setattr(time, "time", lambda: later)
    elif event == "reset":
        reset_password(actor=administrator, user_id=officer.pk, password=NEW_PASSWORD)
    else:
        deactivate_user(actor=administrator, user_id=officer.pk)
    assert send_code(client, codes[0]).url == "/sign-in/?ended=code"


def test_each_code_works_once(officer, colleague):
    codes, others = give_two_step(officer), give_two_step(colleague)
    for code in (make_code(), codes[0].upper()):
        assert passes(code)
        assert not passes(code)
    assert not passes(others[0])
    assert list_events(Event.SIGNED_IN) == [
        "Test Officer signed in with a password and an authenticator app",
        "Test Officer signed in with a password and a recovery code",
    ]


@pytest.mark.django_db(transaction=True)
def test_a_code_sent_several_times_at_once_works_once(officer):
    give_two_step(officer)
    code = make_code()

    def send(client):
        try:
            return send_code(client, code).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        statuses = list(pool.map(send, [sign_in("officer").client for _ in range(4)]))
    assert sorted(statuses) == [200, 200, 200, 302]


def test_wrong_codes_mean_a_wait_that_an_administrator_can_lift(officer, administrator):
    give_two_step(officer)
    client = sign_in("officer").client
    TOTPDevice.objects.update(
        throttling_failure_count=9, throttling_failure_timestamp=timezone.now() - timedelta(days=1)
    )
    assert "That code is wrong" in send_code(client, make_wrong_code()).text
    assert "Try again in 9 minutes" in send_code(client, make_code()).text
    unlock_user(actor=administrator, user_id=officer.pk)
    assert is_signed_in(send_code(client, make_code()).client)


def test_wrong_codes_lock_out_even_someone_who_keeps_giving_the_password(officer):
    codes = give_two_step(officer)
    waiting = sign_in("officer").client
    for _ in range(5):
        assert not passes("aaaa-aaaa-aaaa-aaaa")
    assert "Too many failed attempts" in send_code(waiting, codes[0]).text
    assert officer.recovery_codes.count() == 10


def test_new_recovery_codes_replace_the_old(officer, client_for):
    old = give_two_step(officer)
    new = client_for(officer).post("/account/recovery-codes/", CONFIRMED).context["codes"]
    assert not passes(old[0])
    assert passes(new[0])
    assert list_events(Event.RECOVERY_CODES_RENEWED) == ["Test Officer made new recovery codes"]


def test_turning_off_takes_the_password_and_an_agency_that_allows_it(officer, client_for, settings):
    give_two_step(officer)
    client, url = client_for(officer), "/account/two-step/off/"
    assert "not your current password" in client.post(url, {"current_password": "no"}).text
    settings.ANNIE_REQUIRE_TWO_STEP = True
    assert "Your agency requires" in client.post(url, CONFIRMED).text
    assert officer.has_two_step
    settings.ANNIE_REQUIRE_TWO_STEP = False
    client.post(url, CONFIRMED)
    assert is_signed_in(sign_in("officer").client)
    assert not officer.recovery_codes.exists()
    assert list_events(Event.TWO_STEP_DISABLED) == ["Test Officer turned off two-step sign-in"]


def test_when_required_nothing_opens_until_it_is_set_up(officer, token_for, client, settings):
    token = {"Authorization": f"Token {token_for(officer)}"}
    settings.ANNIE_REQUIRE_TWO_STEP = True
    browser = sign_in("officer").client
    for path in ("/", "/rounds/", "/admin/", "/account/", "/account/tokens/new/"):
        assert browser.get(path).url == f"/account/two-step/?next={path}"
    assert browser.get("/api/v1/rounds/").status_code == 403
    assert client.get("/api/v1/rounds/", headers=token).status_code == 401
    set_up(browser)
    assert browser.get("/api/v1/rounds/").status_code == 200
    assert client.get("/api/v1/rounds/", headers=token).status_code == 200
