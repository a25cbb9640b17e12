"""The home page."""

from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from placement.models import Affiliate, Case
from placement.queries.year import summarize_year
from placement.views.year_chart import draw_year
from tests.factories import make_affiliate, make_case, make_round, make_user
from tests.placement.cases.pages import place, read_text
from tests.placement.review.steps import decide, reopen, send_back, submit


def make_work(supervisor, affiliate, tag):
    """One of everything that the page reports."""
    arrived = place(supervisor, f"SECRET-{tag}1", affiliate, adults=1, members=[{}])
    Case.objects.filter(pk=arrived.pk).update(status="arrived", arrived_on=date(2026, 1, 5))
    rounds = [make_round(f"{name} {tag}") for name in ("Back", "Sent", "Closed")]
    for round_ in rounds:
        make_case(round_, f"SECRET-{round_}", at=affiliate)
        make_case(round_, f"SECRET-unplaced-{round_}", children=1)
    submit(supervisor, rounds[0])
    send_back(supervisor, rounds[0])
    submit(supervisor, rounds[1])
    decide(supervisor, rounds[2])


@pytest.fixture
def home(client_for):
    return lambda user, **asked: read_text(client_for(user).get("/", asked))


def test_an_empty_agency_gets_its_first_steps(home, administrator, officer):
    assert "Import the affiliates and their capacities" in home(administrator)
    assert "An administrator does this." in home(officer)
    make_affiliate("Northfield")
    assert "Add the affiliates Done" in home(officer)
    make_round()
    assert "First steps" not in home(officer)
    assert "no role yet" in home(make_user("newcomer"))


def test_each_role_sees_its_own_work(home, officer, supervisor, administrator, viewer, north):
    make_work(supervisor, north, "a")
    north.capacities.update(capacity=2)
    for line in (
        "Back a Draft Returned 2 families, 5 people; 1 family not placed",
        "Sent a With a supervisor",
        "1 family waiting to be carried over",
        "1 outcome due",
    ):
        assert line in home(officer)
    assert "Sent a Awaiting approval" in home(supervisor)
    assert "Back a" in home(viewer)
    assert "outcome" not in home(viewer)
    page = home(administrator)
    assert "1 affiliate without a capacity for FY2027" in page
    assert "Over its limit for FY2026 by 1 person." in page
    assert not any(word in page for word in ("SECRET", "Sent a", "outcome"))


def test_the_year_counts_places_against_capacity_band_and_pace(supervisor, north):
    north.capacities.update(capacity=25)
    for number, status in (("A1", "placed"), ("A2", "arrived"), ("A3", "cancelled")):
        case = place(supervisor, number, north, children=3)
        Case.objects.filter(pk=case.pk).update(status=status, arrived_on=date(2026, 1, 5))
    Affiliate.objects.create(name="Opening")
    Affiliate.objects.create(name="Closed", active=False)

    year = summarize_year(2026, date(2025, 12, 12))  # Day 73 of 365.
    row, opening = year.rows
    assert (row.families, row.placed, row.arrived, row.capacity) == (2, 10, 5, 25)
    assert (row.band, row.pace, row.standing) == ((23, 27), 5, "5 ahead")
    assert (opening.capacity, opening.band, opening.pace) == (None, None, None)
    chart = draw_year(year)
    full = dict(chart.ticks)[100] - chart.left
    assert chart.bars[0].placed == round(0.4 * full)
    assert chart.bars[0].arrived == chart.pace_x - chart.left == round(0.2 * full)


def test_a_bar_stays_inside_the_chart(supervisor, north):
    place(supervisor, "A1", north)
    for capacity in (0, 1):
        north.capacities.update(capacity=capacity)
        chart = draw_year(summarize_year(2026, date(2026, 1, 1)))
        assert chart.left + chart.bars[0].placed == chart.right


def test_the_year_can_be_chosen(home, viewer, north):
    assert "People placed in FY2026" in home(viewer)  # Nothing is entered for this year yet.
    make_affiliate("Southport", fiscal_year=2027)
    assert "The year so far: FY2027" in home(viewer)
    assert "People placed in FY2026" in home(viewer, year=2026)
    assert "People placed in FY2027" in home(viewer, year="99999999999²")


def test_the_number_of_queries_is_fixed(client_for, supervisor):
    client = client_for(make_user("everyone", "supervisor", "administrator"))

    def count_queries():
        client.get("/")  # A session's first request does more.
        with CaptureQueriesContext(connection) as queries:
            client.get("/")
        return len(queries)

    make_work(supervisor, make_affiliate("First"), "a")
    few = count_queries()
    for tag in "bc":
        make_work(supervisor, make_affiliate(tag), tag)
    assert count_queries() == few <= 25


def test_adding_colleagues_is_done_for_every_role(home, administrator):
    assert "Add your colleagues Done" not in home(administrator)
    officer = make_user("second", "officer")
    for user in (administrator, officer):
        assert "Add your colleagues Done" in home(user)


def test_the_list_of_rounds_agrees_on_a_reopened_round(home, client_for, supervisor, north):
    def read_list():
        return read_text(client_for(supervisor).get(reverse("rounds")))

    round_ = make_round()
    make_case(round_, "A1", at=north, adults=3)
    make_case(round_, "A2", at=north)
    decide(supervisor, round_)
    assert "Approved 2 5 0" in read_list()
    Case.objects.filter(number="A2").update(status="cancelled")
    reopen(supervisor, round_)
    assert "Draft Reopened 1 family, 3 people" in home(supervisor)
    assert "Draft Reopened 1 and 1 settled before reopening 3 0" in read_list()
