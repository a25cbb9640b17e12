import pytest

from accounts.writes import Refused
from placement.models import Affiliate, Capacity, RoundCapacity, Service, ServiceNeed
from placement.queries.approval import load_approval
from placement.queries.usage import count_used
from tests.factories import FISCAL_YEAR
from tests.placement.review.steps import approve, decide, round_of, send_back, submit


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
