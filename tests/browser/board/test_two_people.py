import re

from playwright.sync_api import expect

from tests.factories import make_affiliate


def test_a_colleagues_change_appears_without_disturbing_any_work(
    scene, officer, colleague, open_board
):
    for index in range(60):
        make_affiliate(f"Zone {index:02}")
    mine, theirs = open_board(officer), open_board(colleague, width=1920, height=1080)
    mine.expand("101")
    mine.button("Why here?").focus()
    mine.page.evaluate("affiliates.scrollTop = 30")

    theirs.move("103", "South")

    mine.expect_at("103", "South")
    expect(mine.saved).to_contain_text("Test Colleague moved case 103 from West to South")
    expect(mine.button("Why here?")).to_be_focused()
    assert mine.page.evaluate("affiliates.scrollTop") == 30

    mine.pick_up("104")
    theirs.move("102", "West")
    expect(mine.total).to_have_text("2.40")
    expect(mine.page.locator(".in-hand")).to_be_visible()
    mine.expect_at("102", "South")  # Nothing shifts under the pointer.
    mine.carry_to(mine.head("South"))
    mine.page.mouse.up()

    for board in (mine, theirs):
        board.expect_at("104", "South")
        board.expect_at("102", "West")
        expect(board.alerts).to_be_empty()


def test_a_drop_of_a_stale_tile_is_refused_with_who_and_when(scene, officer, colleague, open_board):
    mine, theirs = open_board(officer), open_board(colleague)
    mine.pick_up("104")
    theirs.move("104", "West")

    mine.carry_to(mine.head("South"))
    mine.page.mouse.up()

    expect(mine.alerts).to_contain_text(
        re.compile(r"Not saved\. Test Colleague changed case 104 at \d\d:\d\d:\d\d.*now at West")
    )
    mine.expect_at("104", "West")
    assert scene.places()["104"] == "West"


def test_undo_is_refused_once_a_colleague_has_changed_the_family(officer, colleague, open_board):
    mine, theirs = open_board(officer), open_board(colleague)
    mine.move("104", "South")
    theirs.expect_at("104", "South")
    theirs.move("104", "West")

    mine.button("Undo").click()

    expect(mine.alerts).to_contain_text("Test Colleague changed case 104")
    mine.expect_at("104", "West")


def test_half_typed_words_outlast_a_colleagues_change(board, scene, colleague):
    board.expand("101").get_by_role("button", name="Add note…").click()
    board.dialog.get_by_label("Note").fill("Half a")

    scene.move(colleague, "101", scene.south)
    expect(board.total).to_have_text("3.00")
    board.page.keyboard.type(" thought")
    board.answer("Add note")

    expect(board.place("South").locator(".note")).to_contain_text("Half a thought")
