"""Arrival, transfer, cancellation and carrying over, through the pages."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from accounts.audit import Event
from accounts.audit.verify import verify_log
from placement.actions.rounds import create_round
from placement.models import (
    Capacity,
    Case,
    Compatibility,
    CrossReference,
    Offer,
    Round,
    RuledOut,
    Service,
    ServiceNeed,
    Support,
)
from placement.queries.round_state import load_round
from tests.factories import make_affiliate, make_case, make_round
from tests.placement.cases.pages import (
    details_of,
    fill_in,
    last_event,
    people_at,
    place,
    read_text,
    send,
    visit,
)
from tests.placement.review.steps import decide, reopen


@pytest.fixture
def case(supervisor, north):
    return place(supervisor, "A1", north, children=1)


def test_places_count_in_the_year_of_arrival(desk, case, north):
    page = fill_in(desk, "case-arrival", case, arrived_on="2026-10-01")
    assert "In FY2027, Northfield would be 3 people over its limit." in page.text
    people = Service.objects.get(key="people")
    Capacity.objects.create(affiliate=north, service=people, fiscal_year=2027, capacity=3)

    fill_in(desk, "case-arrival", case, arrived_on="2026-10-01")
    assert (case.status, people_at(north), people_at(north, 2027)) == ("arrived", 0, 3)
    fill_in(desk, "case-arrival", case, arrived_on="2026-09-30")
    assert (people_at(north), people_at(north, 2027)) == (3, 0)
    event = last_event(Event.ARRIVAL_CORRECTED)
    assert (event.before["arrival date"], event.before["fiscal year"]) == ("2026-10-01", 2027)
    assert (event.after["arrival date"], event.after["fiscal year"]) == ("2026-09-30", 2026)


@pytest.mark.parametrize(
    ("day", "message"),
    [("2026-11-11", "in the future"), ("2025-11-04", "allocated, on 5 November 2025")],
)
def test_an_impossible_arrival_is_refused(desk, case, day, message):
    assert message in fill_in(desk, "case-arrival", case, arrived_on=day).text
    assert case.status == "placed"


def test_an_arrival_is_taken_back(desk, case, north):
    send(desk, fill_in(desk, "case-arrival", case, arrived_on="2026-10-05", reason="No figure yet"))
    assert "cannot be cancelled" in fill_in(desk, "case-cancel", case, reason="Oops").text
    assert case.fiscal_year == 2027
    fill_in(desk, "case-arrival-undo", case, reason="Wrong family")
    assert (case.status, case.arrived_on, people_at(north)) == ("placed", None, 3)


def test_a_transfer_moves_the_places_and_not_the_approved_round(desk, case, north, south):
    fill_in(desk, "case-transfer", case, affiliate_id=south.pk)
    assert (people_at(north), people_at(south)) == (0, 3)
    assert load_round(Round.objects.get()).placement == {"A1": "Northfield"}
    event = last_event(Event.CASE_TRANSFERRED)
    assert (event.before["affiliate"], event.after["affiliate"]) == ("Northfield", "Southport")
    assert event.about["affiliate"] == [north.pk, south.pk]


def test_a_transfer_shows_every_rule_it_breaks_and_needs_a_reason(desk, supervisor, north, south):
    case = place(supervisor, "A1", north, children=1, tie=north, languages=["Dari"])
    sister = place(supervisor, "A2", north)
    CrossReference.objects.create(first=case, second=sister)
    place(supervisor, "A3", south)
    dialysis, seats = Support.objects.create(name="dialysis"), Service.objects.create(name="seats")
    case.support_needs.add(dialysis)
    Offer.objects.create(affiliate=south, support=dialysis, offered=False)
    ServiceNeed.objects.create(case=case, service=seats, amount=2)
    Capacity.objects.create(affiliate=south, service=seats, fiscal_year=2026, capacity=0)
    Compatibility.objects.create(assignment=case.assignments.get(), values={str(south.pk): False})
    south.languages = ["Arabic"]
    south.save()

    page = fill_in(desk, "case-transfer", case, affiliate_id=south.pk)
    assert page.context["attempt"].breaches == [
        "Southport does not speak Dari.",
        "Southport does not offer dialysis.",
        "Southport is listed as unable to serve this family.",
        "This family is tied to Northfield.",
        "This family belongs with case A2 (at Northfield).",
        "In FY2026, Southport would be 1 person over its limit.",
        "In FY2026, Southport would be 2 seats over its limit.",
    ]
    page = send(desk, page, reason=" ")
    assert "Give a reason to go ahead." in page.text
    assert people_at(south) == 2
    send(desk, page, reason="The family asked")
    event = last_event(Event.CASE_TRANSFERRED)
    assert people_at(south) == 5
    assert event.after["overrode"] == ["capacity", "link", "support", "tie"]
    assert "dialysis" not in str(event.after)
    assert details_of(event)["reason"] == "The family asked"


def test_an_overfill_that_grew_since_it_was_shown_is_shown_again(desk, supervisor, case, south):
    other = place(supervisor, "A2", south)
    page = fill_in(desk, "case-transfer", case, affiliate_id=south.pk, reason="Asked")
    assert "1 person over" in page.text
    Case.objects.filter(pk=other.pk).update(children=4)
    assert "5 people over" in send(desk, page).text
    assert people_at(south) == 6


def test_the_maximum_fill_applies_and_a_round_s_own_limit_does_not(desk, supervisor, north):
    west = make_affiliate("Westhaven", people=10)
    west.capacities.update(round_maximum=1)
    north.capacities.update(capacity=20)
    case = place(supervisor, "A1", north, children=9)
    assert "1 person over" in fill_in(desk, "case-transfer", case, affiliate_id=west.pk).text
    Round.objects.update(max_fill=Decimal(110))
    fill_in(desk, "case-transfer", case, affiliate_id=west.pk)
    assert case.affiliate == west


def test_a_ruled_out_affiliate_is_refused_whatever_the_reason(desk, case, north, south):
    RuledOut.objects.create(case=case, affiliate=south, reason="Safety")
    page = fill_in(desk, "case-transfer", case, affiliate_id=south.pk, reason="Please")
    assert "Southport is ruled out for this family." in send(desk, page).text
    case.refresh_from_db()
    assert (case.affiliate, last_event(Event.CASE_TRANSFERRED)) == (north, None)


def test_a_form_opened_before_a_transfer_is_refused(desk, client_for, colleague, case, south):
    mine = visit(desk, "case-cancel", case)
    fill_in(client_for(colleague), "case-transfer", case, affiliate_id=south.pk)
    page = send(desk, mine, reason="Northfield says so")
    assert "Someone changed this family" in page.text
    assert "Northfield says so" in page.text
    assert people_at(south) == 3


def test_a_cancellation_frees_places_that_may_then_be_gone(desk, supervisor, case, north):
    assert fill_in(desk, "case-cancel", case, reason="").status_code == 200
    fill_in(desk, "case-cancel", case, reason="Withdrew")
    assert (case.status, people_at(north)) == ("cancelled", 0)
    assert load_round(Round.objects.get()).placement == {"A1": "Northfield"}
    assert "is cancelled" in fill_in(desk, "case-correct", case, children=2).text

    place(supervisor, "A2", north, children=6)
    page = fill_in(desk, "case-reinstate", case, reason="Wrong family")
    assert "1 person over" in page.text
    send(desk, page)
    assert people_at(north) == 11
    assert verify_log().is_intact


def test_a_waiting_family_leaves_its_board_and_returns_with_its_scores(desk, north):
    round_ = make_round()
    assignment = make_case(round_, "A1", at=north, locked=True, scores={north: 0.7})
    Compatibility.objects.create(assignment=assignment, values={str(north.pk): True})
    case = assignment.case
    assert "Only a placed" in fill_in(desk, "case-arrival", case, arrived_on="2026-01-05").text
    fill_in(desk, "case-cancel", case, reason="Withdrew")
    assert load_round(round_).placement == {}
    assert last_event(Event.CASE_CANCELLED).after["board"] == {str(case.pk): None}

    fill_in(desk, "case-reinstate", case, reason="Wrong family")
    state = load_round(round_)
    assert (case.status, state.placement) == ("waiting", {"A1": None})
    assert state.problem.cases[0].scores == {"Northfield": 0.7}
    assert state.problem.cases[0].compatibility == {"Northfield": True}
    assert last_event(Event.CASE_REINSTATED).about["round"] == [round_.pk]


def test_a_family_whose_round_has_closed_returns_to_the_next(desk, officer, supervisor, north):
    round_ = make_round()
    make_case(round_, "A1", at=north)
    case = make_case(round_, "A2", scores={north: 0.7}).case
    fill_in(desk, "case-cancel", case, reason="Withdrew")
    decide(supervisor, round_)
    following = create_round(actor=officer, name="Week 7", allocated_on=date(2025, 11, 12))
    fill_in(desk, "case-reinstate", case, reason="Wrong family")
    desk.post(reverse("round-carry-over", args=[following.pk]))
    assert load_round(following).placement == {"A2": None}


def test_an_unplaced_family_carries_over(desk, officer, supervisor, north):
    first = make_round()
    make_case(first, "A1", at=north)
    case = make_case(first, "A2", scores={north: 0.7}).case
    decide(supervisor, first)
    assert "1 family waiting to be carried over" in read_text(desk.get("/"))
    assert "carried over to the next new round" in visit(desk, "case", case).text

    desk.post(reverse("round-new"), {"name": "Week 7", "allocated_on": "2025-11-12"})
    (family,) = load_round(Round.objects.get(name="Week 7")).problem.cases
    assert (family.number, family.carried_over, family.scores) == ("A2", True, {"Northfield": 0.7})
    assert "waiting to be carried over" not in desk.get("/").text
    assert "Not placed, after being carried over" in read_text(visit(desk, "case", case))

    fill_in(desk, "case-cancel", case, reason="Withdrew")
    later = create_round(actor=officer, name="Week 8", allocated_on=date(2025, 11, 19))
    assert load_round(later).placement == {}


def test_reopening_a_round_leaves_a_transfer_alone(desk, supervisor, case, south):
    fill_in(desk, "case-transfer", case, affiliate_id=south.pk)
    reopen(supervisor, Round.objects.get())
    fill_in(desk, "case-arrival", case, arrived_on="2026-01-05")
    assert (case.status, people_at(south)) == ("arrived", 3)
