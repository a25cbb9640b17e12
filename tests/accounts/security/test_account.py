from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone
from knox.models import AuthToken
from rest_framework.test import APIRequestFactory
from rest_framework.views import APIView

from accounts.actions.tokens import MAX_TOKENS, create_token
from accounts.actions.users import update_user
from accounts.audit import Event
from accounts.authentication import TokenAuthentication
from accounts.roles import Role
from accounts.writes import Refused
from tests.accounts.security.steps import (
    NEW_PASSWORD,
    is_signed_in,
    list_events,
    sign_in,
)
from tests.database import dump_database
from tests.factories import PASSWORD
from tests.hashers import QuickHasher

NEW_TOKEN = {"name": "<b>Report", "days": 30, "current_password": PASSWORD}


def change_password(client, current=PASSWORD, new=NEW_PASSWORD, repeated=None):
    data = {"current_password": current, "password": new, "repeated": repeated or new}
    return client.post("/account/password/", data)


def read_with(token, path="/api/v1/rounds/"):
    return Client().get(path, headers={"Authorization": f"Token {token}"}).status_code


def test_changing_the_password_ends_other_sessions(officer, client_for):
    here, elsewhere = client_for(officer), client_for(officer)
    change_password(here)
    assert is_signed_in(here)
    assert not is_signed_in(elsewhere)
    assert not is_signed_in(sign_in("officer").client)
    assert is_signed_in(sign_in("officer", NEW_PASSWORD).client)
    assert list_events(Event.PASSWORD_CHANGED) == ["Test Officer changed their password"]


@pytest.mark.parametrize(
    ("mistake", "said"),
    [
        ({"current": "wrong"}, "not your current password"),
        ({"new": "short"}, "too short"),
        ({"new": "password1234"}, "too common"),
        ({"new": "Test Officer 1"}, "too similar"),
        ({"new": PASSWORD}, "other than your current"),
        ({"repeated": "something else"}, "differ"),
    ],
)
def test_a_refused_password_changes_nothing(officer, client_for, mistake, said):
    client = client_for(officer)
    assert said in change_password(client, **mistake).text
    assert is_signed_in(client)
    assert is_signed_in(sign_in("officer").client)


def test_an_open_session_is_no_way_to_guess_the_password(officer, client_for):
    client = client_for(officer)
    for _ in range(5):
        change_password(client, current="wrong")
    assert "Too many failed attempts" in change_password(client).text


def test_a_token_is_shown_once_and_works_until_revoked(officer, colleague, client_for):
    client = client_for(officer)
    token = client.post("/account/tokens/new/", NEW_TOKEN).context["token"]
    page = client.get("/account/").text
    assert "&lt;b&gt;Report" in page
    assert token not in page + dump_database() + repr(dict(client.session))
    number = officer.api_tokens.get().pk
    assert client_for(colleague).post(f"/account/tokens/{number}/revoke/").status_code == 404
    assert read_with(token) == 200
    client.post(f"/account/tokens/{number}/revoke/")
    assert read_with(token) == 401
    assert list_events(Event.TOKEN_CREATED) == [f"Test Officer created API token {number}"]
    assert list_events(Event.TOKEN_REVOKED) == [f"Test Officer revoked API token {number}"]


@pytest.mark.parametrize(
    "mistake", [{"current_password": "no"}, {"days": 0}, {"days": 366}, {"name": " "}]
)
def test_a_refused_token_is_not_made(officer, client_for, mistake):
    response = client_for(officer).post("/account/tokens/new/", NEW_TOKEN | mistake)
    assert list(response.context["form"].errors) == list(mistake)
    assert not AuthToken.objects.exists()


def test_reloading_makes_no_second_token_and_their_number_is_limited(officer, token_for):
    create_token(actor=officer, name="Report", days=1)
    with pytest.raises(Refused, match="of that name"):
        create_token(actor=officer, name="Report", days=1)
    for _ in range(MAX_TOKENS - 1):
        token_for(officer)
    with pytest.raises(Refused, match="Revoke one first"):
        token_for(officer)


def test_a_token_expires(officer, token_for, monkeypatch):
    token, later = token_for(officer), timezone.now() + timedelta(days=1, minutes=1)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert read_with(token) == 401


def test_a_token_has_the_rights_that_its_owner_has_now(officer, administrator, token_for):
    token = token_for(officer)
    assert read_with(token) == 200
    update_user(actor=administrator, user_id=officer.pk, full_name="", roles=[Role.ADMINISTRATOR])
    assert read_with(token) == 403


def test_a_token_works_only_under_the_api(officer, token_for):
    token = token_for(officer)
    assert read_with(token, "/account/") == 302
    request = APIRequestFactory().get("/elsewhere/", HTTP_AUTHORIZATION=f"Token {token}")
    assert TokenAuthentication().authenticate(APIView().initialize_request(request)) is None


@pytest.mark.parametrize("token", ["", "a b", "\xff\xfe", "ab\0", "0" * 64])
def test_a_malformed_token_is_refused(db, token):
    assert read_with(token) == 401


def test_a_password_hash_renewed_after_an_upgrade_signs_nobody_out(
    officer, client_for, monkeypatch
):
    client, old_hash = client_for(officer), officer.password
    monkeypatch.setattr(QuickHasher, "iterations", 2)
    client.post("/account/tokens/new/", NEW_TOKEN)
    officer.refresh_from_db()
    assert officer.password != old_hash
    assert is_signed_in(client)
