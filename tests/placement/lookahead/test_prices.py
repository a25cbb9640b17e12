"""Ash is better for everyone, and far better for some. Bay has room for all."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from placement.engine.lookahead.families import score_new_affiliates
from placement.engine.lookahead.outlook import Outlook
from placement.engine.lookahead.prices import compute_prices
from placement.engine.lookahead.volume import forecast_people
from placement.engine.problem import Limit
from placement.engine.solution import Cancelled, SolveOptions, Solver
from placement.engine.solve import solve
from tests.placement.engine.builders import family, office, round_of
from tests.placement.engine.random_problems import draw_small_problem

MILD, KEEN = {"Ash": 0.5, "Bay": 0.4}, {"Ash": 0.9, "Bay": 0.3}
RECENT = tuple(family(f"r{n}", **(KEEN if n % 2 else MILD)) for n in range(60))
WEEK = (family("mild", **MILD), family("keen", **KEEN))


def pose(ash=20, bay=200, cases=WEEK, **rules):
    offices = [
        each if hasattr(each, "name") else office(name, each)
        for name, each in (("Ash", ash), ("Bay", bay))
    ]
    return round_of(cases, offices, **{"year_elapsed": Fraction(1, 50)} | rules)


def price(problem, **outlook):
    defaults = {"recent_cases": RECENT, "expected_people": 100, "rounds_left": 49}
    return compute_prices(problem, Outlook(**defaults | outlook))


def place(problem, **outlook):
    return solve(replace(problem, prices=price(problem, **outlook).prices)).placement


def premium(problem, **outlook):
    prices = price(problem, **outlook).prices
    return prices["Ash"].get("people", 0) - prices["Bay"].get("people", 0)


def test_a_scarce_place_is_kept_for_a_family_that_gains_more():
    assert solve(pose()).placement == {"mild": "Ash", "keen": "Ash"}
    assert place(pose(ash=35)) == {"mild": "Bay", "keen": "Ash"}


@pytest.mark.parametrize(("places", "last_gain"), [(15, 0.6), (78, 0.1), (900, 0)])
def test_the_price_is_what_the_last_family_to_get_a_place_gains(places, last_gain):
    assert premium(pose(ash=places)) == pytest.approx(last_gain, abs=0.04)


def test_a_cut_in_capacity_raises_the_price_and_one_below_what_is_used_closes_the_affiliate():
    year = {"earlier_people": 48, "rounds_left": 25}
    before, cut, closed = (
        pose(ash=Limit(capacity=capacity, used=20), year_elapsed=Fraction(1, 2))
        for capacity in (100, 30, 10)
    )
    assert premium(before, **year) < 0.05
    assert premium(cut, **year) > 0.4
    assert place(closed, **year) == {"mild": "Bay", "keen": "Bay"}


def test_without_history_the_round_stands_for_the_year():
    assert place(pose(ash=35), recent_cases=()) == {"mild": "Bay", "keen": "Ash"}


def test_the_estimate_is_the_approved_capacity_unless_given():
    assert price(pose(max_fill=Fraction(110)), expected_people=None).expected_people == 220


def test_places_are_kept_for_tied_families():
    tied = tuple(family(f"t{n}", tie="Ash") for n in range(120))
    assert place(pose(ash=65), recent_cases=(*RECENT, *tied))["mild"] == "Bay"
    elsewhere = tuple(replace(case, tie="Bay") for case in tied)
    assert place(pose(ash=65), recent_cases=(*RECENT, *elsewhere))["mild"] == "Ash"


def test_a_rare_support_is_kept_for_those_who_need_it_whatever_they_score():
    needing = tuple(family(f"n{n}", Ash=0, Bay=0, support_needs={"ramp"}) for n in range(60))
    problem = pose(ash=30, bay=office("Bay", 200, offers={"ramp": False}))
    assert place(problem, recent_cases=(*RECENT, *needing))["keen"] == "Bay"


def test_an_added_service_is_priced_and_charged_only_to_those_who_need_it():
    ash = office("Ash", 900, limits={"seats": Limit(capacity=30)})
    recent = tuple(replace(case, service_needs={"seats": 1}) for case in RECENT)
    cases = [family("pupil", **MILD, service_needs={"seats": 1}), family("other", **MILD)]
    assert place(pose(ash=ash, cases=cases), recent_cases=recent) == {
        "pupil": "Bay",
        "other": "Ash",
    }


def test_places_that_a_limit_per_round_will_leave_unused_cost_nothing():
    problem = pose(ash=Limit(capacity=30, round_maximum=2), year_elapsed=Fraction(1, 2))
    assert premium(problem, earlier_people=48, rounds_left=5) < 0.01


def test_a_yearly_minimum_draws_the_families_who_lose_least():
    problem = pose(ash=900, bay=Limit(capacity=200, minimum=65))
    assert price(problem).prices["Bay"]["people"] < 0
    assert place(problem) == {"mild": "Bay", "keen": "Ash"}


def test_a_minimum_average_size_charges_by_the_family_and_pays_by_the_person():
    large = tuple(family(f"l{n}", 4, Ash=1.2, Bay=1.0) for n in range(8))
    problem = pose(ash=office("Ash", 900, min_average_size=Fraction(2)))
    prices = price(problem, recent_cases=(*RECENT, *large)).prices["Ash"]
    assert prices["cases"] > 0.1
    assert prices["people"] == pytest.approx(-prices["cases"] / 2, abs=0.001)


def test_more_arrivals_than_places_leave_nobody_out_of_this_round():
    assert None not in place(pose(ash=2, bay=2), expected_people=5000).values()


def test_prices_depend_on_the_seed_but_not_on_locks_or_the_board():
    problem = pose(ash=50)
    worked = replace(
        problem, cases=(replace(WEEK[0], lock="Ash"), WEEK[1]), current={"mild": "Ash"}
    )
    assert price(problem) == price(worked)
    assert price(problem) != price(problem, seed=(1,))


@pytest.mark.parametrize(
    ("problem", "outlook"),
    [
        (pose(), {"rounds_left": 0}),
        (pose(ash=None, bay=None), {}),
        (pose(cases=[]), {}),
        (pose(cases=[family("unscored")]), {"recent_cases": ()}),
        (pose(cases=[family("tied", **KEEN, tie="Ash")]), {"recent_cases": ()}),
    ],
)
def test_there_are_no_prices_with_nothing_to_look_ahead_to(problem, outlook):
    assert price(problem, **outlook) is None


def test_any_mix_of_rules_gets_finite_prices_that_place_no_fewer_people():
    priced = 0
    for seed in range(40):
        drawn = draw_small_problem(seed)
        rules = replace(drawn.rules, whole_year=False, year_elapsed=Fraction(seed + 1, 41))
        problem = replace(drawn, rules=rules, prices=None)
        outlook = Outlook(
            expected_people=(None, 1, 10**7)[seed % 3], rounds_left=9, spread_evenly=seed % 2 == 1
        )
        if pricing := compute_prices(problem, outlook):
            priced += 1
            assert all(math.isfinite(p) for own in pricing.prices.values() for p in own.values())
            options = SolveOptions(solver=Solver.HIGHS)
            ahead, alone = (
                solve(replace(problem, prices=p), options) for p in (pricing.prices, None)
            )
            assert ahead.review.people_placed >= alone.review.people_placed
    assert priced > 20


def test_it_can_be_cancelled():
    with pytest.raises(Cancelled):
        compute_prices(pose(), Outlook(rounds_left=9), should_stop=lambda: True)


def test_earlier_cases_get_an_estimate_at_a_new_affiliate_but_other_gaps_stay():
    cases = [
        family("old", Ash=0.2, Bay=0.4),
        family("new", Ash=0.4, Bay=0.6, Cove=0.8),
        family("gap", Ash=0.4),
    ]
    old, *others = score_new_affiliates(cases)
    assert old.scores == pytest.approx({"Ash": 0.2, "Bay": 0.4, "Cove": 0.4})
    assert others == cases[1:]


@pytest.mark.parametrize(
    ("arrived", "elapsed", "to_come"),
    [
        (500, 0.5, 500),
        (40, 0.02, 960),  # One busy week says little.
        (200, 0.5, 200),
        (1500, 0.5, 1500),  # More have come than were expected all year.
        (980, 1, 0),
    ],
)
def test_the_pace_corrects_an_estimate_of_a_thousand(arrived, elapsed, to_come):
    people = forecast_people(
        expected=1000, arrived=arrived, elapsed=elapsed, family_size=4, count=25
    )
    assert np.median(people) == pytest.approx(to_come, rel=0.12)


@pytest.mark.parametrize(("arrived", "most"), [(34, 17), (200, 30)])
def test_one_large_round_does_not_overrule_the_estimate(arrived, most):
    people = forecast_people(expected=44, arrived=arrived, elapsed=1 / 52, family_size=4, count=25)
    assert np.median(people) == pytest.approx(most, abs=1)


def test_an_agency_that_began_in_mid_year_is_not_taken_to_be_behind():
    problem = pose(year_elapsed=Fraction(26, 50))
    assert price(problem).people_to_come < 10
    assert price(problem, unrecorded=Fraction(1, 2)).people_to_come == pytest.approx(48, abs=3)
