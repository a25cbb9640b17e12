from playwright.sync_api import expect

from tests.browser.accessibility import assert_accessible
from tests.factories import PASSWORD


def test_a_stranger_signs_in_and_arrives_where_they_were_going(open_page, officer):
    page = open_page(None, "/rounds/")
    assert_accessible(page)
    page.get_by_label("Username").fill("Officer")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_role("link", name="Rounds")).to_have_attribute("aria-current", "page")
