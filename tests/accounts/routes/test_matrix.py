"""Every route and method, as each role and as a stranger, against the table of who may."""

from copy import deepcopy

import pytest
from django.db import transaction
from django.test import Client
from django.urls import include, path, reverse

from accounts.actions.users import deactivate_user
from accounts.views.account import show_account
from tests.accounts.routes.addresses import list_addresses, walk_urls
from tests.accounts.routes.table import ANYONE, ROUTES, SIGNED_IN

METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
ADMITTED, FORBIDDEN, UNKNOWN_METHOD, SIGN_IN = "admitted", "forbidden", "no such method", "sign in"
API = [route for route in ROUTES if route.name.startswith("api-") and route.name != "api-reference"]


def list_unknown(patterns=None):
    known = {route.name for route in ROUTES}
    return [name for name, _ in walk_urls(patterns) if name not in known]


def attempt(client, method, address):
    """How the site answers. Neither the database nor the browser remembers the attempt."""
    cookies = deepcopy(client.cookies)
    with transaction.atomic():
        response = client.generic(method, address)
        transaction.set_rollback(True)
    client.cookies = cookies
    to_sign_in = response.get("Location", "").startswith(reverse("sign-in"))
    if response.status_code == 401 or (to_sign_in and not address.startswith("/sign-")):
        return SIGN_IN
    return {403: FORBIDDEN, 405: UNKNOWN_METHOD}.get(response.status_code, ADMITTED)


def list_surprises(client, role, agency, routes=ROUTES, methods=METHODS):
    surprises, refusal = [], SIGN_IN if role == "stranger" else FORBIDDEN
    for route in routes:
        address = list_addresses(route, agency)[0]
        for method in methods:
            if method in route.methods:
                expected = {ADMITTED if role in route.who else refusal}
            else:
                expected = {UNKNOWN_METHOD} if role in route.who else {UNKNOWN_METHOD, refusal}
            if (answer := attempt(client, method, address)) not in expected:
                surprises.append(f"{method} {route.name} ({address}): {answer}")
    return surprises


def test_the_table_has_every_route_and_no_other():
    assert list_unknown() == [], "Add these to tests/accounts/routes/table.py"
    names = [name for name, _ in walk_urls()]
    assert len(names) == len(set(names)), "One route would hide behind another's name"
    assert {route.name for route in ROUTES} == set(names)


def test_a_route_that_the_table_lacks_is_noticed_at_any_depth():
    inner = [path("a/", show_account, name="new"), path("unnamed/", show_account)]
    assert list_unknown([path("deep/", include(inner))]) == ["new", "unnamed/"]


@pytest.mark.parametrize("role", sorted(ANYONE))
def test_each_route_admits_those_whom_the_table_names(role, agency, enter_as):
    assert list_surprises(enter_as(role), role, agency) == []


@pytest.mark.parametrize("role", sorted(SIGNED_IN))
def test_a_token_has_its_owner_s_rights_in_the_api(role, agency, db):
    client = Client(headers={"Authorization": f"Token {agency.tokens[role]}"})
    assert list_surprises(client, role, agency, API) == []


def test_a_token_opens_no_page(agency, db):
    client = Client(headers={"Authorization": f"Token {agency.tokens['supervisor']}"})
    pages = [route for route in ROUTES if route not in API]
    assert list_surprises(client, "stranger", agency, pages, ["GET", "POST"]) == []


def test_someone_deactivated_is_a_stranger_by_session_and_by_token(agency, enter_as):
    client = enter_as("supervisor")
    client.defaults["HTTP_AUTHORIZATION"] = f"Token {agency.tokens['supervisor']}"
    deactivate_user(actor=agency.staff["administrator"], user_id=agency.supervisor.pk)
    assert list_surprises(client, "stranger", agency, methods=["GET", "POST"]) == []


@pytest.mark.parametrize("role", ["supervisor", "administrator"])
def test_no_post_is_taken_without_the_csrf_token(role, agency, enter_as):
    client = Client(enforce_csrf_checks=True)
    client.cookies = enter_as(role).cookies
    own = [route for route in ROUTES if "POST" in route.methods and role in route.who]
    answers = {r.name: attempt(client, "POST", list_addresses(r, agency)[0]) for r in own}
    assert answers == dict.fromkeys(answers, FORBIDDEN)


def test_nobody_reaches_a_colleague_s_upload_or_token(agency, enter_as, client_for):
    enter_as("officer")
    client = client_for(agency.supervisor)
    for route in ROUTES:
        if route.name.startswith(("upload", "token-revoke")):
            address = list_addresses(route, agency)[0]
            assert client.generic(route.methods[0], address).status_code == 404, route.name
