"""With no worker, so that a test decides when a job runs."""

from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.db.models import F
from playwright.sync_api import expect

from placement.actions.approval import submit_round
from placement.models import Job
from placement.queries.approval import load_approval
from placement.tasks import optimize_round
from tests.browser.board.page import Board
from tests.placement.board.scene import BEST
from tests.servers import serving_the_test_database

FAILED_REQUEST = r"Failed to load resource|^htmx:|Response Status Error Code"


@pytest.fixture(scope="module")
def site(chromium):
    with serving_the_test_database("--no-worker") as server:
        yield server


def test_with_the_server_down_the_tile_goes_back_and_polling_resumes_later(
    open_page, scene, officer, colleague
):
    with serving_the_test_database("--no-worker") as first:
        board = Board(open_page(officer, first.url + scene.url))
        board.move("103", "South")
    expect(board.alerts).to_contain_text("Annie cannot be reached")

    board.drag("101", "South")

    expect(board.alerts).to_contain_text("Your change may not have been saved")
    expect(board.saved).to_have_text("Not saved.")
    board.expect_at("101", "North")

    scene.move(colleague, "104", scene.west)
    with serving_the_test_database("--no-worker", port=first.url.rpartition(":")[2]):
        board.expect_at("104", "West")
        board.move("101", "South")
        expect(board.alerts).to_be_empty()
        board.page.close()
    board.forgive_errors(FAILED_REQUEST)


def test_after_a_server_error_the_tile_goes_back(board, scene):
    board.page.route("**/move/", lambda route: route.fulfill(status=500))

    board.drag("101", "South")

    expect(board.alerts).to_contain_text("Your change was not saved")
    board.expect_at("101", "North")
    board.forgive_errors(FAILED_REQUEST)


def test_a_move_in_an_expired_session_leads_to_sign_in_and_says_so(board, scene):
    board.page.route("**/board/?*", lambda route: route.fulfill(status=204))
    board.pick_up("101")
    Session.objects.all().delete()

    board.carry_to(board.place("South"))
    board.page.mouse.up()

    expect(board.page.get_by_role("heading", name="Sign in")).to_be_visible()
    expect(board.page.get_by_role("main")).to_contain_text("not saved")
    assert scene.places() == BEST
    board.page.errors[:] = [each for each in board.page.errors if "401" not in each]


def test_after_a_refusal_the_tile_goes_back(board, scene, colleague):
    board.pick_up("101")
    submit_round(actor=colleague, round_id=scene.round.pk, seen=load_approval(scene.round.pk).token)

    board.carry_to(board.place("South"))
    board.page.mouse.up()

    expect(board.alerts).to_contain_text("Not saved. This round is submitted")
    board.expect_at("101", "North")
    expect(board.page.locator(".movable")).to_have_count(0)


def test_with_no_worker_the_spinner_ends_and_the_job_can_be_cancelled(board):
    board.button("Optimize").click()
    expect(board.page.get_by_role("progressbar")).to_be_visible()
    expect(board.page.locator("#optimize")).to_be_disabled()

    Job.objects.update(created_at=F("created_at") - timedelta(minutes=1))
    expect(board.page.locator(".job")).to_contain_text("No background worker is running")
    expect(board.page.get_by_role("progressbar")).to_have_count(0)

    board.button("Cancel").click()
    expect(board.page.locator("#job-cancelled")).to_be_visible()
    expect(board.button("Optimize")).to_be_focused()


def test_a_move_and_a_lock_made_during_a_job_outlast_its_result(scene, officer, open_board):
    scene.round.assignments.update(affiliate=scene.south, recommended=scene.south)
    board = open_board(officer)
    board.button("Optimize").click()
    expect(board.page.get_by_role("progressbar")).to_be_visible()
    board.move("104", "West")
    board.button("Lock case 101").click()
    expect(board.button("Unlock case 101")).to_be_visible()

    optimize_round(Job.objects.get().pk)

    board.expect_at("103", "West")
    assert scene.places() == {"101": "South", "102": "South", "103": "West", "104": "West"}


def test_a_job_whose_worker_died_says_so(board):
    board.button("Optimize").click()
    expect(board.page.get_by_role("progressbar")).to_be_visible()

    Job.objects.update(status="running", heartbeat_at=F("created_at") - timedelta(hours=1))

    expect(board.page.locator("#job-failed")).to_contain_text("worker")
    expect(board.button("Optimize")).to_be_enabled()
