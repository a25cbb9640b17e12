import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.audit import Event
from tests.accounts.security.steps import is_signed_in, leave_idle, list_events, sign_in

MINUTE = 60
FROM_A_BOARD = {"HX-Request": "true", "HX-Current-URL": "http://testserver/rounds/?page=2"}


@pytest.fixture
def browser(officer, client_for):
    return client_for(officer)


def minutes_left(client):
    return round(client.get("/session/").json()["seconds_left"] / MINUTE)


def test_pages_count_as_activity_and_polls_do_not(browser):
    leave_idle(browser.session, 20 * MINUTE)
    assert [minutes_left(browser), minutes_left(browser)] == [10, 10]
    browser.get("/account/")
    assert minutes_left(browser) == 30


def test_asking_to_stay_restarts_the_clock_but_revives_nothing(browser):
    leave_idle(browser.session, 29 * MINUTE)
    browser.post("/session/")
    assert minutes_left(browser) == 30
    leave_idle(browser.session, 30 * MINUTE)
    assert browser.post("/session/").json() == {"seconds_left": 0, "mark": ""}
    assert not is_signed_in(browser)


def test_a_busy_session_is_not_written_on_every_request(browser):
    leave_idle(browser.session, 30)
    with CaptureQueriesContext(connection) as queries:
        assert is_signed_in(browser)
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


def test_an_idle_session_ends_once_and_says_so(browser):
    leave_idle(browser.session, 30 * MINUTE)
    response = browser.get("/rounds/", follow=True)
    assert response.redirect_chain == [("/sign-in/?next=/rounds/&ended=session", 302)]
    assert "Your session has ended" in response.text
    assert list_events(Event.SIGNED_OUT) == [
        "Test Officer was signed out after a time without activity"
    ]


def test_the_api_by_session_ends_too(browser):
    leave_idle(browser.session, 30 * MINUTE)
    assert browser.get("/api/v1/rounds/").status_code == 401


def test_a_change_by_htmx_is_said_to_be_unsaved_and_leads_back_to_its_page(browser):
    leave_idle(browser.session, 30 * MINUTE)
    response = browser.post("/account/tokens/1/revoke/", headers=FROM_A_BOARD)
    assert response.status_code == 401
    url = response["HX-Redirect"]
    assert "the change you made just then was not saved" in browser.get(url).text
    query = url.removeprefix("/sign-in/")
    assert sign_in("officer", client=browser, query=query).url == "/rounds/?page=2"


def test_a_posted_form_leads_back_to_the_form_not_its_target(browser):
    leave_idle(browser.session, 30 * MINUTE)
    headers = {"Referer": "http://testserver/account/"}
    response = browser.post("/account/tokens/1/revoke/", headers=headers)
    assert response.url == "/sign-in/?next=/account/&ended=unsaved"


@pytest.mark.parametrize("page", ["", "http://[", "http://x//elsewhere.example", "/" + "x" * 501])
def test_a_poll_from_a_page_that_makes_no_sense_still_leads_to_sign_in(client, page):
    response = client.get("/account/", headers=FROM_A_BOARD | {"HX-Current-URL": page})
    assert response["HX-Redirect"] == "/sign-in/?ended=session"
