import re
from datetime import date

import pytest
from playwright.sync_api import expect

from placement.models import Case, Member
from tests.browser.accessibility import assert_accessible
from tests.factories import make_affiliate, make_case, make_round
from tests.placement.review.steps import decide, move, optimize, upload


@pytest.fixture
def week(transactional_db, officer):
    """Optimized, and then overfilled at Northfield by hand."""
    north = make_affiliate("Northfield", people=6, languages=["Arabic"])
    south = make_affiliate("Southport", people=9)
    round_ = make_round()
    cases = ("A-1,2,2,0", "A-2,1,2,0", "A-3,0,1,0", "A-4,8,2,0")
    upload(officer, round_, "cases", "case,children,adults,seniors", *cases)
    scores = ("A-1,0.9,0.4", "A-2,0.5,0.8", "A-3,0.2,0.6", "A-4,1,1")
    upload(officer, round_, "scores", "case,Northfield,Southport", *scores)
    Member.objects.create(
        case=Case.objects.get(number="A-3"),
        sequence=1,
        name="Madeup Name",
        relationship="principal",
        age=35,
        birth_date=date(1990, 3, 4),
        languages={"Arabic": "good"},
        medical_conditions=["asthma"],
    )
    optimize(officer, round_)
    move(officer, "A-2", north, "The children can go to their cousins’ school.")
    make_case(make_round("Week 7"), "B-1", at=south, adults=9)
    return round_


def follow(page, name):
    page.get_by_role("link", name=name).first.click()
    page.wait_for_load_state()


def test_a_round_is_submitted_returned_approved_and_reopened(open_page, week, officer, supervisor):
    clerk = open_page(officer, f"/rounds/{week.pk}/review/")
    chief = open_page(supervisor, f"/rounds/{week.pk}/review/")

    def submit():
        clerk.reload()
        clerk.get_by_label("I have seen where this round goes over").check()
        clerk.get_by_role("button", name="Submit for approval").click()
        expect(clerk.get_by_role("heading", name="Waiting for approval")).to_be_visible()
        chief.reload()

    expect(clerk.get_by_text("1 over its limit of 6")).to_be_visible()
    assert_accessible(clerk)
    submit()
    assert_accessible(chief)
    chief.get_by_label("What should change?").fill("Ask Northfield first.")
    chief.get_by_role("button", name="Return with this comment").click()
    expect(chief.get_by_text("Ask Northfield first.")).to_be_visible()
    submit()
    chief.get_by_role("button", name="Approve").click()
    chief.get_by_text("Reopen this round…").click()
    expect(chief.get_by_text("Case A-4 was carried over to another round.")).to_be_visible()
    assert_accessible(chief)
    chief.get_by_label("Reason for reopening").fill("Northfield said no.")
    chief.get_by_role("button", name="Reopen").click()
    expect(chief.get_by_role("heading", name="Submit for approval")).to_be_visible()


def test_each_affiliates_sheet_prints_on_its_own_page(open_page, week, officer):
    page = open_page(officer, f"/rounds/{week.pk}/summary/")
    expect(page.get_by_role("row", name="A-2")).to_contain_text("cousins’ school")
    assert_accessible(page)
    follow(page, "Sheets for affiliates")
    assert_accessible(page)
    page.emulate_media(media="print")
    expect(page.get_by_role("button", name="Print")).to_be_hidden()
    expect(page.get_by_text("Not yet approved").last).to_be_visible()
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf())) == 2


def test_a_supervisor_traces_a_case_and_checks_the_history(open_page, week, supervisor):
    decide(supervisor, week, acknowledge_overfill=True)
    page = open_page(supervisor, "/history/")
    assert_accessible(page)
    page.get_by_label("Case number").fill("A-2")
    page.get_by_label("Kind").select_option("round_optimized")
    page.get_by_role("button", name="Search").click()
    expect(page.get_by_role("heading", name="History of case A-2")).to_be_visible()
    follow(page, "Board of Week 6 after this")
    expect(page.locator(".affiliate", has_text="Southport")).to_contain_text("A-2")
    follow(page, "Later change")
    expect(page.locator(".affiliate", has_text="Northfield")).to_contain_text("A-2")
    assert_accessible(page)
    follow(page, re.compile(r"^event \d+"))
    expect(page.get_by_text("cousins’ school")).to_be_visible()
    assert_accessible(page)
    follow(page, "See it in the history")
    follow(page, "Check that nothing was altered")
    expect(page.get_by_text("The history is intact.")).to_be_visible()
    assert_accessible(page)
