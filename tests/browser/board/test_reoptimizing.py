"""With a real worker."""

from playwright.sync_api import expect

from placement.models import Capacity, Job
from tests.browser.accessibility import assert_accessible
from tests.browser.board.page import TRAY
from tests.placement.board.scene import BEST


def test_a_double_click_starts_one_job_which_places_everyone(scene, officer, open_board):
    scene.round.assignments.update(affiliate=None, recommended=None)
    board = open_board(officer)
    board.expect_at("101", TRAY)

    board.button("Optimize").dblclick()

    expect(board.freshness).to_have_text("Optimized.")
    for number, name in BEST.items():
        board.expect_at(number, name)
    expect(board.saved).to_contain_text("3.40 expected to find work")
    assert Job.objects.count() == 1


def test_moves_by_hand_are_offered_a_lock_and_the_rest_fill_the_room(scene, officer, open_board):
    scene.optimize(officer)
    board = open_board(officer)
    board.move("104", "West")
    board.move("102", "North")

    board.button("Reoptimize").click()
    expect(board.dialog.get_by_role("listitem")).to_have_text(
        ["Case 102, at North", "Case 104, at West"]
    )
    assert_accessible(board.page)
    board.answer("Lock them and reoptimize")

    expect(board.page.locator("#result")).to_have_text("Nothing needed to move.")
    board.button("Unlock case 104").click()
    expect(board.freshness).to_contain_text("Changed by hand")
    board.button("Reoptimize").click()
    board.answer("Reoptimize without locking")

    expect(board.page.locator("#result")).to_contain_text("1 family moved")
    assert scene.places() == {"101": "North", "102": "North", "103": "West", "104": "South"}


def test_what_moved_is_listed_and_the_whole_run_can_be_undone(scene, officer, open_board):
    scene.optimize(officer)
    board = open_board(officer)
    board.move("101", "South")
    board.move("103", "South")
    board.button("Reoptimize").click()
    board.answer("Reoptimize without locking")

    expect(board.page.locator("#result")).to_have_text(
        "2 families moved, and the total went from 2.60 to 3.40 (+0.80)."
    )
    board.page.get_by_text("What the last optimization moved").click()
    expect(board.page.locator("#what-moved tbody tr")).to_have_text(
        ["101SouthNorth", "103SouthWest"]
    )
    assert_accessible(board.page)
    board.button("Undo this optimization").click()

    board.expect_at("101", "South")
    board.expect_at("103", "South")
    expect(board.total).to_have_text("2.60")


def test_rules_in_conflict_are_named_and_the_board_is_kept(board, scene):
    Capacity.objects.filter(affiliate=scene.west).update(round_minimum=8)

    board.button("Optimize").click()

    expect(board.page.locator("#job-infeasible")).to_contain_text("West")
    assert scene.places() == BEST
