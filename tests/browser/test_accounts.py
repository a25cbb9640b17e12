"""The account pages, and the idle time-out with the browser's clock wound on."""

import re
from base64 import b32decode

import pytest
from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from playwright.sync_api import expect

from tests.accounts.security.steps import NEW_PASSWORD, leave_idle, make_code
from tests.browser.accessibility import assert_accessible
from tests.factories import PASSWORD
from tests.servers import serving_the_test_database

MINUTE = 60


@pytest.fixture(scope="module")
def site(chromium):
    with serving_the_test_database("--no-worker") as server:
        yield server


def press(page, name):
    page.get_by_role("button", name=name).click()


def follow(page, name):
    page.get_by_role("link", name=name).click()
    page.wait_for_load_state()


def sign_in(page, name="officer"):
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")


def open_with_clock(open_page, user, path="/account/"):
    page = open_page(user, path)
    page.context.clock.install()
    page.reload()
    return page


def wind_on(page, minutes, *, idle_for):
    """Move the browser's clock, and tell the server how long the session has been idle."""
    cookies = {cookie["name"]: cookie["value"] for cookie in page.context.cookies()}
    leave_idle(SessionStore(cookies[settings.SESSION_COOKIE_NAME]), idle_for * MINUTE)
    page.context.clock.fast_forward(minutes * MINUTE * 1000)


def test_two_step_from_setting_up_to_signing_in_with_a_recovery_code(open_page, officer):
    page = open_page(officer)
    follow(page, "Test Officer")
    follow(page, "Set up two-step sign-in")
    assert_accessible(page)
    key = b32decode(page.locator("#key").inner_text().replace(" ", "")).hex()
    page.get_by_label("Your current password").fill(PASSWORD)
    page.get_by_label("Six-digit code").fill(make_code(key))
    press(page, "Turn on")
    code = page.locator(".recovery-codes li").first.inner_text()
    assert_accessible(page)
    press(page, "Sign out")
    sign_in(page)
    page.get_by_label("Code").fill(code)
    assert_accessible(page)
    press(page, "Sign in")
    follow(page, "Test Officer")
    expect(page.get_by_text("You have 9 recovery codes left")).to_be_visible()


def test_a_token_is_made_and_revoked(open_page, officer):
    page = open_page(officer, "/account/tokens/new/")
    page.get_by_label("Name").fill("Monthly report")
    page.get_by_label("Your current password").fill(PASSWORD)
    assert_accessible(page)
    press(page, "Create token")
    expect(page.locator("#token")).to_have_text(re.compile("[0-9a-f]{64}"))
    follow(page, "Done")
    assert_accessible(page)
    press(page, "Revoke Monthly report")
    expect(page.get_by_text("You have no tokens")).to_be_visible()


def test_an_administrator_adds_a_user_and_deactivates_them(open_page, administrator):
    page = open_page(administrator, "/admin/user/add/")
    page.get_by_label("Username").fill("nadia")
    page.get_by_label("Viewer").check()
    page.get_by_label("Temporary password").fill(NEW_PASSWORD)
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("row", name="nadia")).to_contain_text("Temporary password")
    assert_accessible(page)
    follow(page, "nadia")
    assert_accessible(page)
    follow(page, "Deactivate")
    assert_accessible(page)
    press(page, "Deactivate")
    expect(page.get_by_role("link", name="Reactivate")).to_be_visible()


def test_the_warning_comes_in_every_tab_and_one_answer_serves_all(open_page, officer):
    first = open_with_clock(open_page, officer)
    second = first.context.new_page()
    second.goto("/account/")
    wind_on(first, 29, idle_for=29)
    for tab in (first, second):
        expect(tab.get_by_role("alertdialog")).to_contain_text(re.compile(r"out in \d+ seconds"))
    assert_accessible(first)
    expect(first.get_by_role("button", name="Stay signed in")).to_be_focused()
    first.keyboard.press("Enter")
    for tab in (first, second):
        expect(tab.get_by_role("alertdialog")).to_be_hidden()
    stored = first.evaluate("Object.values({...localStorage, ...sessionStorage})")
    assert set(stored) <= {"/account/"}  # htmx notes the page's address.


def test_work_in_another_tab_keeps_this_one_and_typing_counts_as_work(open_page, officer):
    page = open_with_clock(open_page, officer)
    with page.expect_response("**/session/"):
        wind_on(page, 40, idle_for=10)
    expect(page.locator("body")).to_have_css("opacity", "1")
    with page.expect_response(lambda response: response.request.method == "POST") as renewal:
        page.keyboard.press("a")
    assert renewal.value.json()["seconds_left"] > 29 * MINUTE
    expect(page).to_have_url(re.compile("/account/$"))


def test_at_the_end_the_page_gives_way_to_sign_in_and_comes_back(open_page, officer):
    page = open_with_clock(open_page, officer, "/account/?tab=1")
    wind_on(page, 31, idle_for=31)
    expect(page.get_by_role("status")).to_contain_text("Your session has ended")
    sign_in(page)
    expect(page).to_have_url(re.compile(r"/account/\?tab=1$"))


def test_the_screen_is_cleared_even_when_the_server_cannot_be_reached(open_page, officer):
    page = open_with_clock(open_page, officer)
    page.route("**/session/", lambda route: route.abort())
    # An empty answer leaves the browser on the old page, as one that never comes would.
    page.route("**/sign-in/*", lambda route: route.fulfill(status=204))
    wind_on(page, 31, idle_for=31)
    page.wait_for_function("() => document.body.textContent === 'Your session has ended.'")
    assert all("ERR_FAILED" in error for error in page.errors)
    page.errors.clear()


def test_a_page_does_not_stay_up_for_the_next_person_to_sign_in(open_page, officer, viewer):
    page = open_with_clock(open_page, officer)
    other = page.context.new_page()
    other.goto("/account/")
    press(other, "Sign out")
    sign_in(other, "viewer")
    expect(other.get_by_role("link", name="Test Viewer")).to_be_visible()
    page.context.clock.fast_forward(31_000)
    expect(page.get_by_role("heading", name="Test Viewer")).to_be_visible()
