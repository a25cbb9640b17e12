import re

from playwright.sync_api import expect

from tests.browser.accessibility import assert_accessible
from tests.browser.board.page import Board
from tests.placement.lookahead.scene import set_scene


def test_the_board_explains_looking_ahead_and_staff_can_switch_it_off(open_page, officer):
    scene = set_scene()
    scene.optimize(officer)
    prices = scene.state().problem.prices
    north, south = (prices.get(name, {}).get("people", 0) for name in ("North", "South"))
    board = Board(open_page(officer, scene.url))
    page = board.page
    expect(board.total).to_have_text("1.40")
    expect(page.locator(".affiliate .badge")).to_have_text(["Scarce"])
    board.button("North").click()
    expect(board.place("North")).to_contain_text("scarce; kept for families who gain more")

    board.pick_up("102")
    expect(board.head("North").locator(".preview")).to_contain_text(
        re.compile(rf"1\.00.*adjusted {1 - north:.2f}")
    )
    page.mouse.up()

    board.expand("101").get_by_role("button", name="Why here?").click()
    expect(board.dialog).to_contain_text("higher score at North. Places there are scarce")
    expect(board.dialog.locator("tr.here .number")).to_have_text(
        ["0.40", f"{0.4 - south:.2f}", "here now"]
    )
    assert_accessible(page)
    board.button("Close").click()

    page.locator("#look-ahead summary").click()
    expect(page.locator("#look-ahead")).to_contain_text("Scarce: North")
    assert_accessible(page)
    page.get_by_role("link", name="Change the estimate").click()
    expect(page.get_by_label("People expected in the whole fiscal year")).to_have_value("200")
    expect(page.get_by_text("approved capacity, 250.")).to_be_visible()
    assert_accessible(page)
    page.get_by_label("Keep scarce places").uncheck()
    board.button("Save options").click()
    page.locator("#optimize").click()
    expect(board.total).to_have_text("1.50")
    expect(page.locator("#look-ahead, .affiliate .badge")).to_have_count(0)
