import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from django.db import connection

from accounts.writes import Refused
from placement.actions import approval
from placement.models import Affiliate, Capacity, Round, RoundCapacity, Service, ServiceNeed
from placement.queries.approval import load_approval
from placement.queries.usage import count_used
from tests.factories import FISCAL_YEAR, make_case, make_round
from tests.placement.review.steps import approve, decide, look_at, send_back, submit


def round_of(people, affiliate, name="A"):
    round_ = make_round(name)
    make_case(round_, name, at=affiliate, adults=people)
    return round_


def messages(round_):
    return [each.message for each in load_approval(round_.pk).overfill]


def test_an_exact_fit_is_no_overfill(north, supervisor):
    assert decide(supervisor, round_of(6, north)).acknowledged_overfill == {}


def test_overfill_must_be_acknowledged(north, supervisor):
    round_ = round_of(8, north)
    assert messages(round_) == [
        "Northfield takes 8 people, with room for 6 in this round."
        " That makes 8 for the year, 2 over its limit of 6."
    ]
    with pytest.raises(Refused, match="over capacity"):
        submit(supervisor, round_)
    approved = decide(supervisor, round_, acknowledge_overfill=True)
    assert approved.acknowledged_overfill == {str(north.pk): {"people": {"round": 2, "year": 2}}}


def test_a_return_withdraws_the_acknowledgement(north, supervisor):
    round_ = round_of(8, north)
    submit(supervisor, round_, acknowledge_overfill=True)
    assert send_back(supervisor, round_).acknowledged_overfill == {}


def test_room_raised_beyond_the_year_is_still_overfill(north):
    round_ = round_of(8, north)
    people = Service.objects.get(key="people")
    RoundCapacity.objects.create(
        round=round_, affiliate=north, service=people, limit=8, beyond_year=2
    )
    assert messages(round_) == [
        "Northfield takes 8 people. That makes 8 for the year, 2 over its limit of 6."
    ]


def test_limits_per_round_and_on_added_services_count(north):
    round_ = round_of(4, north)
    Capacity.objects.update(round_maximum=3)
    seats = Service.objects.create(name="school seats")
    Capacity.objects.create(affiliate=north, service=seats, fiscal_year=FISCAL_YEAR, capacity=1)
    ServiceNeed.objects.create(case=round_.assignments.get().case, service=seats, amount=2)
    people, school = messages(round_)
    assert people == "Northfield takes 4 people, with room for 3 in this round."
    assert school.startswith("Northfield takes 2 school seats")


def test_a_full_affiliate_that_takes_nobody_is_no_overfill(north, south, supervisor):
    decide(supervisor, round_of(8, north), acknowledge_overfill=True)
    assert messages(round_of(2, south, "B")) == []


@pytest.mark.parametrize(
    "change",
    [lambda: Capacity.objects.update(capacity=3), lambda: Affiliate.objects.update(active=False)],
    ids=["lowered", "closed"],
)
def test_an_acknowledgement_does_not_cover_what_came_later(north, supervisor, change):
    round_ = round_of(4, north)
    submit(supervisor, round_, acknowledge_overfill=True)
    change()
    with pytest.raises(Refused, match="not known when the round was submitted: Northfield"):
        approve(supervisor, round_)
    assert count_used(FISCAL_YEAR) == {}


def test_less_overfill_than_was_acknowledged_is_approved(north, supervisor):
    round_ = round_of(9, north)
    submit(supervisor, round_, acknowledge_overfill=True)
    Capacity.objects.update(capacity=8)
    assert approve(supervisor, round_).is_approved


def test_two_rounds_cannot_each_add_the_same_excess(north, supervisor):
    decide(supervisor, round_of(6, north))
    first, second = round_of(2, north, "B"), round_of(2, north, "C")
    for round_ in (first, second):
        submit(supervisor, round_, acknowledge_overfill=True)
    approve(supervisor, first)
    with pytest.raises(Refused, match="10 for the year, 4 over"):
        approve(supervisor, second)


@pytest.mark.parametrize("same_round", [False, True], ids=["two rounds", "one round twice"])
def test_racing_approvals_never_overfill(
    transactional_db, north, supervisor, monkeypatch, same_round
):
    first = submit(supervisor, round_of(4, north))
    second = first if same_round else submit(supervisor, round_of(4, north, "B"))
    pages = [look_at(first), look_at(second)]
    both_have_counted = threading.Barrier(2)
    freeze = approval.freeze

    def freeze_once_both_have_counted(*parts):
        # The worst order, between the check and the write. Only the lock keeps the other away.
        with suppress(threading.BrokenBarrierError):
            both_have_counted.wait(timeout=0.7)
        return freeze(*parts)

    def try_to_approve(page):
        try:
            return approval.approve_round(actor=supervisor, **page).status
        except Refused:
            return "refused"
        finally:
            connection.close()

    monkeypatch.setattr(approval, "freeze", freeze_once_both_have_counted)
    with ThreadPoolExecutor(2) as threads:
        assert sorted(threads.map(try_to_approve, pages)) == ["approved", "refused"]
    assert Round.objects.filter(status="approved").count() == 1
    assert count_used(FISCAL_YEAR)[north.pk]["people"] == 4
