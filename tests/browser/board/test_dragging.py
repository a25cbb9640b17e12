import re

from playwright.sync_api import expect

from placement.models import Affiliate
from tests.browser.accessibility import assert_accessible
from tests.browser.board.page import TRAY, find_centre
from tests.factories import make_affiliate, make_case


def test_a_drag_updates_the_score_both_affiliates_and_the_total(scene, officer, open_board):
    scene.optimize(officer)
    board = open_board(officer)
    expect(board.total).to_have_text("3.40")
    expect(board.freshness).to_have_text("Optimized.")
    expect(board.tile("101")).to_contain_text(re.compile(r"2 people.*1\.00.*Congo.*Swahili", re.S))
    expect(board.head("North")).to_contain_text(re.compile(r"1\.80.*4 of 4 places · full", re.S))
    assert_accessible(board.page)

    board.move("101", "South")

    expect(board.tile("101").locator(".score")).to_have_text("0.60")
    expect(board.tile("101")).to_contain_text("Moved by hand")
    expect(board.head("North")).to_contain_text(re.compile(r"0\.80.*2 of 4 places", re.S))
    expect(board.head("South")).to_contain_text(re.compile(r"1\.50.*4 of 8 places", re.S))
    expect(board.total).to_have_text("3.00")
    expect(board.freshness).to_contain_text("Changed by hand since it was optimized (−0.40")
    expect(board.page.locator("#optimize.primary")).to_have_text("● Reoptimize")
    expect(board.tile("101").locator(".panel")).to_be_hidden()
    assert scene.places()["101"] == "South"


def test_a_family_is_set_aside_in_the_tray_and_the_move_undone(board, scene):
    board.move("103", TRAY)
    expect(board.page.locator("#headline")).to_contain_text("6 people placed · 1 not placed")

    board.button("Undo").click()

    board.expect_at("103", "West")
    expect(board.tile("103")).not_to_contain_text("Moved by hand")
    expect(board.button("Undo")).to_be_disabled()


def test_every_affiliate_previews_the_family_in_hand_and_the_selected_one(board):
    board.pick_up("101")
    expect(board.head("South").locator(".preview")).to_contain_text("✓ Fits0.60 (−0.40)")
    expect(board.head("West").locator(".preview")).to_contain_text(
        re.compile("✕ Does not fit0.40.*language unmet")
    )
    board.page.mouse.up()
    expect(board.page.locator(".preview:visible")).to_have_count(0)

    board.expand("102")
    expect(board.head("North").locator(".preview")).to_contain_text("2 people over")
    assert_accessible(board.page)


def test_a_support_is_overruled_with_a_reason_and_stays_flagged(board, scene):
    board.drag("101", "West")
    expect(board.dialog).to_contain_text("Swahili")
    assert_accessible(board.page)
    board.answer("Cancel")
    board.expect_at("101", "North")

    board.drag("101", "West")
    board.answer("Move anyway", Reason="A cousin <b>interprets</b>")

    board.expect_at("101", "West")
    expect(board.tile("101").locator(".problem")).to_contain_text("Swahili")
    expect(board.expand("101")).to_contain_text("A cousin <b>interprets</b>")


def test_a_warning_on_another_tile_clears_without_a_reload(board):
    board.drag("102", "North")
    board.answer("Move anyway", Reason="Housing was found")
    expect(board.head("North").locator(".problem")).to_be_visible()

    board.move("104", "South")

    expect(board.page.locator("#board-tiles .problem")).to_have_count(0)


def test_a_drop_on_a_header_lands_and_a_drop_in_a_gap_loses_nothing(board, scene):
    south = board.place("South").bounding_box()
    gap, toolbar = (south["x"] - 4, south["y"] + 20), find_centre(board.total)
    for point in (gap, toolbar, (700, 700)):
        board.pick_up("104")
        board.page.mouse.move(*point, steps=5)
        board.page.mouse.up()
        board.expect_at("104", "North")
    board.pick_up("104")
    board.carry_to(board.place("West"))
    board.page.keyboard.press("Escape")
    board.page.mouse.up()
    board.expect_at("104", "North")

    board.pick_up("104")
    board.carry_to(board.head("South").get_by_role("heading"))
    board.page.mouse.up()

    board.expect_at("104", "South")
    assert scene.round.assignments.filter(moved_by_hand=True).count() == 1


def test_the_board_scrolls_while_a_family_is_held_at_its_edge(scene, officer, open_board):
    for index in range(80):
        make_affiliate(f"Zone {index:02}")
    make_case(scene.round, "105")
    board = open_board(officer)
    last = board.place("Zone 79")
    expect(last).not_to_be_in_viewport()

    board.pick_up("105")
    board.page.mouse.move(find_centre(last)[0], 760)
    expect(last).to_be_in_viewport(ratio=1)
    board.page.wait_for_function(
        "() => affiliates.scrollTop + affiliates.clientHeight >= affiliates.scrollHeight - 1"
    )
    board.carry_to(last)
    board.page.mouse.up()

    board.expect_at("105", "Zone 79")
    assert scene.tile("105").affiliate == Affiliate.objects.get(name="Zone 79")

    board.pick_up("105")
    board.carry_to(board.button("Undo"))  # Beyond the top edge.
    expect(board.head("North")).to_be_in_viewport(ratio=1)


def test_a_locked_family_stays_until_it_is_unlocked(board, scene):
    board.button("Lock case 101").click()
    expect(board.button("Unlock case 101")).to_be_focused()

    board.carry_to(board.tile("101").locator(".size"))
    board.page.mouse.down()
    board.carry_to(board.place("South"))
    board.page.mouse.up()
    expect(board.alerts).to_contain_text("That family is locked")
    assert scene.places()["101"] == "North"

    board.button("Unlock case 101").click()
    expect(board.button("Lock case 101")).to_be_visible()
    board.move("101", "South")
    expect(board.alerts).to_be_empty()


def test_cross_referenced_families_are_highlighted_and_move_together(board):
    board.expand("101").get_by_role("button", name="Cross-reference…").click()
    board.answer("Add cross-reference", Case_number="999")
    expect(board.dialog).to_contain_text("999")
    board.answer("Add cross-reference", Case_number="104")
    marker, lit = board.tile("101").locator(".link-marker"), "data-highlighted"

    marker.hover()
    expect(board.tile("104")).to_have_attribute(lit, "")
    expect(board.place("North")).to_have_attribute(lit, "")
    board.total.hover()
    expect(board.page.locator(f"[{lit}]")).to_have_count(0)
    marker.focus()
    expect(board.tile("104")).to_have_attribute(lit, "")

    board.move("104", "South")
    board.expect_at("101", "South")
    board.button("Remove the cross-reference with 104").click()
    expect(board.page.locator(".link-marker")).to_have_count(0)
    board.move("104", "West")
    board.expect_at("101", "South")


def test_a_viewer_can_look_but_not_drag(open_board, viewer, scene):
    board = open_board(viewer)
    board.carry_to(board.tile("101").locator(".size"))
    board.page.mouse.down()
    board.carry_to(board.place("South"))
    expect(board.page.locator(".in-hand")).to_have_count(0)
    board.page.mouse.up()

    expect(board.expand("101").get_by_role("button")).to_have_text(["101", "Why here?"])
    assert scene.places()["101"] == "North"
