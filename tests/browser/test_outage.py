"""How an outage looks. tests/faults/ shows that the server answers so when there is one."""

from django.template.loader import render_to_string
from playwright.sync_api import expect

from tests.browser.accessibility import assert_accessible
from tests.placement.board.scene import set_scene


def test_a_board_and_a_page_both_say_that_the_data_is_out_of_reach(open_page, officer):
    scene, body = set_scene(), render_to_string("503.html")
    page = open_page(officer, scene.url)
    page.route("**/rounds/**", lambda r: r.fulfill(status=503, content_type="text/html", body=body))
    page.get_by_role("button", name="Lock case 101").click()
    expect(page.locator("#alerts")).to_contain_text("been saved. Annie cannot reach or save")

    page.reload()
    expect(page.get_by_role("heading")).to_have_text("Annie cannot reach or save its data")
    assert_accessible(page)
    assert all("503" in error for error in page.errors)
    page.errors.clear()
