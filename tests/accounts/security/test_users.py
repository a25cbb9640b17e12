import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client

from accounts.actions import users
from accounts.actions.passwords import change_password
from accounts.actions.tokens import create_token
from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Role
from tests.accounts.security.steps import (
    KEY,
    NEW_PASSWORD,
    give_two_step,
    is_signed_in,
    list_events,
    sign_in,
)
from tests.factories import make_user

NEW_USER = {"username": "nadia", "roles": ["viewer"], "temporary_password": NEW_PASSWORD}


@pytest.fixture
def admin(administrator, client_for):
    return client_for(administrator)


def page_of(user, name="change"):
    return f"/admin/user/{user.pk}/{name}/"


def fill_in(client, user, **changes):
    form = client.get(page_of(user)).context["adminform"].form
    return {name: form[name].value() for name in form.fields} | changes


def test_a_new_user_must_choose_a_password_before_anything_else(admin):
    assert admin.post("/admin/user/add/", NEW_USER).status_code == 302
    assert AuditEvent.objects.get(kind=Event.USER_CREATED).after == {"roles": ["viewer"]}
    client = sign_in("nadia", NEW_PASSWORD).client
    for path in ("/rounds/", "/account/two-step/"):
        assert client.get(path).url == f"/account/password/?next={path}"
    assert client.get("/api/v1/rounds/").status_code == 403
    own = "one that only I know"
    data = {"current_password": NEW_PASSWORD, "password": own, "repeated": own}
    assert client.post("/account/password/?next=/rounds/", data).url == "/rounds/"
    assert is_signed_in(client)


@pytest.mark.parametrize(
    ("mistake", "said"),
    [
        ({"username": "Administrator"}, "already an account"),
        ({"username": "two words"}, "valid username"),
        ({"roles": []}, "at least one role"),
        ({"roles": ["owner"]}, "valid choice"),
        ({"temporary_password": "too-brief"}, "too short"),
    ],
)
def test_a_refused_user_is_not_created_nor_the_password_sent_back(admin, mistake, said):
    data = NEW_USER | mistake
    page = admin.post("/admin/user/add/", data).text
    assert said in page
    assert data["temporary_password"] not in page
    assert User.objects.count() == 1


def test_a_change_of_roles_is_recorded_and_holds_at_once(admin, officer, client_for):
    client = client_for(officer)
    admin.post(page_of(officer), fill_in(admin, officer, roles=["administrator"]))
    event = AuditEvent.objects.get()
    assert (event.kind, event.before, event.after) == (
        Event.ROLES_CHANGED,
        {"roles": ["officer"]},
        {"roles": ["administrator"]},
    )
    assert client.get("/rounds/").status_code == 403


def test_a_stale_form_does_not_give_a_role_back(admin, supervisor):
    stale = fill_in(admin, supervisor, full_name="Renamed")
    admin.post(page_of(supervisor), fill_in(admin, supervisor, roles=["viewer"]))
    assert "Someone else has changed" in admin.post(page_of(supervisor), stale).text
    assert User.objects.get(pk=supervisor.pk).roles == [Role.VIEWER]


@pytest.mark.parametrize(
    ("operation", "kind"),
    [
        ("deactivate", Event.USER_DEACTIVATED),
        ("reset-password", Event.PASSWORD_RESET),
        ("reset-two-step", Event.TWO_STEP_RESET),
    ],
)
def test_sessions_and_tokens_end_for_good(admin, officer, client_for, token_for, operation, kind):
    give_two_step(officer)
    client, token = client_for(officer), token_for(officer)
    assert admin.get(page_of(officer, operation)).status_code == 200
    assert is_signed_in(client)
    admin.post(page_of(officer, operation), {"password": NEW_PASSWORD})
    admin.post(page_of(officer, "reactivate"))
    User.objects.update(must_change_password=False)
    assert User.objects.get(pk=officer.pk).is_active
    assert not is_signed_in(client)
    response = Client().get("/api/v1/rounds/", headers={"Authorization": f"Token {token}"})
    assert response.status_code == 401
    assert AuditEvent.objects.get(kind=kind).after == {"tokens_revoked": 1}


def test_a_request_under_way_does_not_outlast_a_reset(administrator, officer):
    users.reset_password(actor=administrator, user_id=officer.pk, password=NEW_PASSWORD)
    with pytest.raises(PermissionDenied):
        create_token(actor=officer, name="Late", days=1)
    with pytest.raises(PermissionDenied):
        change_password(actor=officer, password="set by an intruder")
    assert sign_in("officer", NEW_PASSWORD).client.get("/").url.startswith("/account/password/")


def test_a_deactivated_user_signs_in_only_once_reactivated(admin, officer):
    admin.post(page_of(officer, "deactivate"))
    assert not is_signed_in(sign_in("officer").client)
    admin.post(page_of(officer, "reactivate"))
    assert is_signed_in(sign_in("officer").client)
    assert list_events(Event.USER_REACTIVATED) == ["Test Administrator reactivated officer"]


def test_the_last_active_administrator_stays(admin, administrator):
    second = make_user("second", "administrator")
    admin.post(page_of(second, "deactivate"))
    demotion = fill_in(admin, administrator, roles=["viewer"])
    for url in (page_of(administrator), page_of(administrator, "deactivate")):
        assert "last active administrator" in admin.post(url, demotion).text
    admin.post(page_of(second, "reactivate"))
    assert admin.post(page_of(administrator), demotion).url == "/"


def test_two_administrators_cannot_remove_each_other(administrator):
    second = make_user("second", "administrator")
    users.deactivate_user(actor=administrator, user_id=second.pk)
    with pytest.raises(PermissionDenied):
        users.deactivate_user(actor=second, user_id=administrator.pk)


def test_resetting_oneself_is_no_way_round_the_current_password(admin, administrator):
    response = admin.post(page_of(administrator, "reset-password"), {"password": NEW_PASSWORD})
    assert "on your account page" in response.text


def test_only_administrators_keep_users(supervisor, officer):
    with pytest.raises(PermissionDenied):
        users.reset_password(actor=supervisor, user_id=officer.pk, password=NEW_PASSWORD)
    with pytest.raises(PermissionDenied):
        users.create_user(actor=supervisor, username="x", password=NEW_PASSWORD, roles=list(Role))


def test_no_secret_is_shown_or_searchable_and_nobody_is_deleted(admin, officer):
    give_two_step(officer)
    pages = admin.get("/admin/user/").text + admin.get(page_of(officer)).text
    assert "Test Officer" in pages
    assert officer.password not in pages
    assert KEY not in pages
    assert admin.get("/admin/user/?password__startswith=p").status_code == 400
    admin.post(page_of(officer, "delete"), {"post": "yes"})
    assert User.objects.filter(pk=officer.pk).exists()
