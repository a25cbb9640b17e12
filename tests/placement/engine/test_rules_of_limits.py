"""Whole cases, services, fills, average size and targets."""

from fractions import Fraction

import pytest

from placement.engine.limits import round_room, year_limit, year_minimum
from placement.engine.problem import Limit, Priority, Rules
from placement.engine.solution import Rule, Status
from placement.engine.solve import solve
from tests.placement.engine.builders import family, list_broken, office, place, round_of


def test_a_case_is_never_split_to_fit():
    offices = [office("Ash", 2), office("Bay", 2)]

    assert place([family("1", 3, Ash=1, Bay=1)], offices) == {"1": None}


@pytest.mark.parametrize("service", ["cases", "children", "adults", "seniors", "school seats"])
def test_every_service_has_an_upper_limit(service):
    needs = {"children": 1, "seniors": 1, "service_needs": {"school seats": 1}}
    cases = [family("1", Ash=0.9, Bay=0.1, **needs), family("2", Ash=0.8, Bay=0.1, **needs)]
    offices = [office("Ash", limits={service: Limit(capacity=1)}), office("Bay")]

    assert place(cases, offices) == {"1": "Ash", "2": "Bay"}


def test_an_added_service_has_a_lower_limit():
    cases = [
        family("1", Ash=0.9, Bay=0.8),
        family("2", Ash=0.9, Bay=0.1, service_needs={"homes": 1}),
    ]
    offices = [office("Ash"), office("Bay", limits={"homes": Limit(round_minimum=1)})]

    assert place(cases, offices) == {"1": "Ash", "2": "Bay"}


def test_fills_are_exact_where_floating_point_is_not():
    rules = Rules(max_fill=Fraction(115), min_fill=Fraction(55))

    assert year_limit("people", Limit(capacity=100), rules) == 115  # 100 * 1.15 is 114.99...
    assert year_minimum("people", Limit(capacity=100), rules) == 55  # 100 * 0.55 is 55.00...01
    assert year_limit("children", Limit(capacity=13), rules) == 14
    assert year_minimum("people", Limit(capacity=13), rules) == 8


def test_fills_leave_other_limits_alone():
    rules = Rules(max_fill=Fraction(200), min_fill=Fraction(90))

    assert year_limit("homes", Limit(capacity=10), rules) == 10
    assert year_limit("people", Limit(), rules) is None
    assert year_minimum("children", Limit(capacity=10, minimum=2), rules) == 2
    assert round_room("people", Limit(capacity=10, round_maximum=4), rules) == 4


@pytest.mark.parametrize(
    ("limit", "room"),
    [
        (Limit(), None),
        (Limit(capacity=10, used=7), 3),
        (Limit(capacity=10, used=12), 0),
        (Limit(capacity=10, used=7, round_maximum=5), 3),
        (Limit(round_maximum=0), 0),
        (Limit(capacity=10, used=10, round_maximum=1, adjusted=6), 6),
        (Limit(capacity=10, adjusted=0), 0),
    ],
)
def test_a_round_uses_what_the_year_has_left(limit, room):
    assert round_room("people", limit, Rules()) == room


def test_the_average_size_is_hard_in_a_whole_year():
    cases = [family(n, size, Ash=size) for n, size in (("1", 1), ("2", 4), ("3", 1))]
    problem = round_of(cases, [office("Ash")], whole_year=True, min_average_size=Fraction(5, 2))

    review = solve(problem).review

    assert review.people_placed == 5
    assert list(review.reasons.values()) == [
        "the one affiliate that can serve it, Ash, would fall under the minimum average family size"
    ]


def test_an_affiliates_own_average_size_replaces_the_rounds():
    offices = [office("Ash"), office("Bay", min_average_size=Fraction(0))]

    placement = place(
        [family("1", Ash=0.9, Bay=0.1)], offices, whole_year=True, min_average_size=Fraction(2)
    )

    assert placement == {"1": "Bay"}


@pytest.mark.parametrize(("size", "people"), [("2.000000001", 0), ("1.999999999", 2)])
def test_the_average_size_is_exact(size, people):
    problem = round_of(
        [family("1", 2, Ash=1)], [office("Ash")], whole_year=True, min_average_size=Fraction(size)
    )

    assert solve(problem).review.people_placed == people


def test_an_average_size_that_a_tie_breaks_is_made_up_or_else_shown():
    tied, large = family("1", tie="Ash"), family("2", 5, Ash=1, Bay=2)
    offices, rules = [office("Ash"), office("Bay")], {"min_average_size": Fraction(3)}

    assert place([tied, large], offices, whole_year=True, **rules) == {"1": "Ash", "2": "Ash"}
    alone = solve(round_of([tied], offices, whole_year=True, **rules))
    assert list_broken(alone.review) == [(Rule.AVERAGE_SIZE, None, "Ash")]


def test_a_yearly_minimum_is_hard_only_in_a_whole_year():
    cases, offices = [family("1", Ash=1)], [office("Ash", Limit(minimum=5, used=1))]

    assert solve(round_of(cases, offices, whole_year=True)).status is Status.INFEASIBLE
    weekly = solve(round_of(cases, offices)).review
    assert weekly.findings == ()
    assert [finding.message for finding in weekly.behind] == [
        "Ash is 3 people short of its target for the year so far."
    ]


@pytest.mark.parametrize(("used", "at_bay"), [(5, 0), (4, 1), (0, 3)])
def test_a_weekly_round_steers_only_as_far_as_the_year_to_date(used, at_bay):
    cases = [family(number, Ash=0.9, Bay=0.1) for number in "123"]
    offices = [office("Ash"), office("Bay", Limit(capacity=20, used=used))]

    placement = place(cases, offices, min_fill=Fraction(50), year_elapsed=Fraction(1, 2))

    assert list(placement.values()).count("Bay") == at_bay


def test_a_weekly_round_steers_toward_the_average_size_of_the_year():
    cases = [family("1", 1, Ash=0.9, Bay=0.1), family("2", 4, Ash=1, Bay=2)]
    offices = [
        office("Ash", Limit(used=2), limits={"cases": Limit(used=2)}),
        office("Bay", Limit(used=8), limits={"cases": Limit(used=2)}),
    ]

    assert place(cases, offices, min_average_size=Fraction(2)) == {"1": "Bay", "2": "Ash"}


@pytest.mark.parametrize("priority", Priority)
def test_targets_never_leave_a_family_unplaced(priority):
    cases = [family("1", Ash=0.9), family("2", Ash=0.9), family("3", 2, Ash=0.5)]

    placement = place(cases, [office("Ash", 2)], min_average_size=Fraction(2), priority=priority)

    assert placement == {"1": "Ash", "2": "Ash", "3": None}


def test_a_minimum_for_the_round_is_hard():
    offices = [office("Ash", Limit(round_minimum=2))]

    assert solve(round_of([family("1", Ash=1)], offices)).status is Status.INFEASIBLE
