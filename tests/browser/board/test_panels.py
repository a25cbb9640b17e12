import re

from playwright.sync_api import expect

from placement.models import Case
from tests.browser.accessibility import assert_accessible
from tests.browser.board.page import TRAY, Board
from tests.factories import make_case, make_round


def test_a_move_by_keyboard_alone_keeps_the_focus_and_is_announced(board):
    keys = board.page.keyboard
    board.button("Case 104").focus()
    keys.press("Enter")
    expect(board.button("Move to…")).to_be_visible()
    keys.press("Tab")
    keys.press("Tab")
    expect(board.button("Move to…")).to_be_focused()
    keys.press("Enter")
    expect(board.button("Move to South")).to_be_focused()
    assert_accessible(board.page)

    keys.press("Enter")

    board.expect_at("104", "South")
    expect(board.tile("104").locator(":focus")).to_have_count(1)
    expect(board.saved).to_have_attribute("role", "status")
    expect(board.saved).to_have_text(
        "Saved: you moved case 104 from North to South. 3.10 expected to find work."
    )
    keys.press("Escape")
    expect(board.button("Case 104")).to_be_focused()
    expect(board.tile("104").locator(".panel")).to_be_hidden()


def test_why_here_ranks_the_alternatives_with_their_cost_and_obstacles(board):
    board.expand("101").get_by_role("button", name="Why here?").click()

    expect(board.dialog).to_contain_text("No affiliate gives it a better chance of work.")
    expect(board.dialog.locator("tbody tr")).to_contain_text(
        [
            re.compile(r"North.*1\.00.*here now", re.S),
            re.compile(r"South.*0\.60.*−0\.40.*Fits", re.S),
            re.compile(r"West.*0\.40.*−0\.60.*Swahili", re.S),
        ]
    )
    board.answer("Close")
    expect(board.button("Why here?")).to_be_focused()


def test_an_affiliate_is_ruled_out_and_allowed_again(board, scene):
    board.expand("101").get_by_role("button", name="Rule out…").click()
    board.dialog.get_by_label("Affiliate").select_option(label="North")
    board.answer("Rule out", Reason="A safety concern")
    board.expect_at("101", TRAY)
    expect(board.tile("101")).to_contain_text("North is ruled out: A safety concern")

    board.drag("101", "North")
    expect(board.alerts).to_contain_text("Allow it again first")
    board.expect_at("101", TRAY)

    board.button("Allow again…").click()
    board.answer("Allow again", Reason="It has passed")
    expect(board.tile("101")).not_to_contain_text("ruled out")
    board.move("101", "North")


def test_a_note_stays_text(board):
    board.expand("102").get_by_role("button", name="Add note…").click()
    board.answer("Add note", Note="<img src=x> asks for a ground floor")

    expect(board.tile("102").locator(".note")).to_contain_text("<img src=x> asks for a ground")
    expect(board.tile("102").locator(".tags")).to_have_text("1 note")


def test_room_is_adjusted_on_the_tile_and_needs_a_reason_beyond_the_year(board):
    board.button("North").click()
    expect(board.place("North")).to_contain_text("Languages: Arabic, Swahili")
    assert_accessible(board.page)
    board.place("North").get_by_role("button", name="Adjust room for people").click()

    board.answer("Save", Room_in_this_round="6")
    expect(board.dialog).to_contain_text(re.compile("Give a reason", re.I))
    board.answer("Save", Reason="The director agreed")

    expect(board.head("North")).to_contain_text("4 of 6 places · 2 left")
    board.move("102", "North")


def test_all_families_at_an_affiliate_are_locked_at_once(board, scene):
    board.button("North").click()
    board.button("Lock all here").click()

    expect(board.page.locator(".tile.locked .expander")).to_have_text(["101", "104"])
    expect(board.button("North")).to_be_focused()


def test_search_and_filters_last_through_changes(scene, officer, open_board):
    Case.objects.filter(number="102").update(tie=scene.south)
    make_case(scene.round, "105", adults=1, members=[{"medical_conditions": ["Asthma"]}])
    scene.lock(officer, "103")
    scene.move(officer, "104", scene.south)
    board = open_board(officer)
    filters = {
        "Needs attention": "105",
        "Locked": "103",
        "Moved": "104",
        "Tied": "102",
        "Medical": "105",
    }
    for label, number in filters.items():
        box = board.page.get_by_role("checkbox", name=label)
        box.check()
        board.expect_shown(number)
        box.uncheck()

    board.page.get_by_label("Search the board").fill("SWAH")
    board.expect_shown("101")
    board.move("101", "South")

    board.expect_shown("101")
    expect(board.page.locator("#board-matches")).to_have_text("1 of 5 families")


def test_places_that_another_open_round_holds_are_shown(scene, officer, open_board):
    make_case(make_round("Week 7"), "201", adults=3, at=scene.south)
    board = open_board(officer)

    expect(board.head("South")).to_contain_text("3 held by other rounds")
    board.button("South").click()
    expect(board.place("South")).to_contain_text("Week 7, still open, holds 3 places here")


def test_an_empty_round_says_what_to_do_next(open_page, officer):
    board = Board(open_page(officer, f"/rounds/{make_round().pk}/"))

    expect(board.page.get_by_role("link", name="Import cases")).to_be_visible()
    assert_accessible(board.page)


def test_the_board_reflows_in_a_narrow_window(open_board, officer):
    board = open_board(officer, width=320, height=640)
    board.expand("101")

    assert board.page.evaluate("document.documentElement.scrollWidth") == 320
