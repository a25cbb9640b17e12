"""Priorities, case values, repeatability and reoptimizing."""

import os
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest

from placement.engine.problem import Objective, Priority
from placement.engine.review import list_alternatives
from placement.engine.solution import SolveOptions, Solver, Status
from placement.engine.solve import solve
from tests.placement.engine.builders import family, office, place, round_of
from tests.placement.engine.random_problems import draw_plain_problem

TWO = [office("Ash"), office("Bay")]


def test_urgent_comes_before_carried_over_before_people_before_score():
    cases = [
        family("urgent", 3, Ash=0.1, urgent=True),
        family("carried", 3, Ash=0.2, carried_over=True),
        family("large", 4, Ash=0.3),
        family("skilled", 3, Ash=2.5),
    ]

    for first, case in enumerate(cases):
        assert place(cases[first:], [office("Ash", 4)])[case.number] == "Ash"
    assert place(cases, [office("Ash", 4)], priority=Priority.OUTCOME)["skilled"] == "Ash"


def test_outcome_first_still_places_a_case_that_scores_nothing():
    cases = [family("1", Ash=0.0), family("2", Ash=0.5)]

    assert place(cases, [office("Ash", 2)], priority=Priority.OUTCOME) == {"1": "Ash", "2": "Ash"}


@pytest.mark.parametrize(
    ("objective", "at_bay", "chosen", "value"),
    [
        (Objective.SUM, (0.7, 0.1), "Ash", 0.9),
        (Objective.MAXIMUM, (0.7, 0.1), "Bay", 0.7),
        (Objective.MEAN, (0.7, 0.1), "Ash", 0.45),
        (Objective.MINIMUM, (0.9, 0.3), "Ash", 0.4),
        (Objective.AT_LEAST_ONE, (0.7, 0.1), "Bay", 0.73),
    ],
)
def test_the_headline_stays_the_sum_whatever_is_optimized(objective, at_bay, chosen, value):
    members = {"Ash": (0.5, 0.4), "Bay": at_bay}
    case = family("1", 2, Ash=0.9, Bay=sum(at_bay), member_scores=members)

    solution = solve(round_of([case], TWO, objective=objective))

    assert solution.placement == {"1": chosen}
    assert solution.bound == pytest.approx(value)
    assert solution.review.expected_employed == pytest.approx(sum(members[chosen]))


def test_the_placement_does_not_depend_on_the_order_of_sets_in_a_process():
    script = (
        "from placement.engine.solve import solve\n"
        "from tests.placement.engine.random_problems import draw_small_problem\n"
        "for seed in range(25):\n"
        "    solution = solve(draw_small_problem(seed))\n"
        "    print(solution.placement, solution.review, solution.conflict)\n"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONUTF8": "1"}

    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], env=environment | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )

    assert first == second
    assert first.count(b"Review(") == 25


@pytest.mark.parametrize(
    ("at_ash", "chosen", "status"),
    [
        (1.0009, "Bay", Status.WITHIN_GAP),
        (1.0011, "Ash", Status.OPTIMAL),
        (1, "Bay", Status.OPTIMAL),
    ],
)
def test_a_valid_board_is_kept_unless_beaten_by_more_than_the_gap(at_ash, chosen, status):
    solution = solve(round_of([family("1", Ash=at_ash, Bay=1)], TWO, current={"1": "Bay"}))

    assert (solution.placement, solution.status) == ({"1": chosen}, status)
    assert solution.bound == pytest.approx(at_ash)


def test_a_board_that_breaks_a_rule_is_not_kept():
    cases = [family("1", Ash=0.1, Bay=0.9), family("2", Ash=0.2, Bay=0.9)]
    offices = [office("Ash"), office("Bay", 1)]

    assert place(cases, offices, current={"1": "Bay", "2": "Bay"}) == {"1": "Bay", "2": "Ash"}


def test_a_board_that_places_fewer_people_is_not_kept():
    cases = [family("1", 1, Ash=0.9), family("2", 2, Ash=0.1)]

    assert place(cases, [office("Ash", 2)], current={"1": "Ash"}) == {"1": None, "2": "Ash"}


def test_when_one_case_has_to_move_its_equals_stay():
    cases = [family(number, Ash=0.5, Bay=0.5) for number in "1234"]
    cases.append(family("5", Ash=0.1, Bay=0.9))
    board = {"1": "Bay", "2": "Ash", "3": "Ash", "4": "Bay", "5": "Ash"}

    placement = place(cases, [office("Ash", 3), office("Bay", 3)], current=board)

    assert placement == board | {"5": "Bay"}


@pytest.mark.parametrize("solver", [Solver.CBC, Solver.HIGHS])
@pytest.mark.parametrize("seed", range(6))
def test_with_a_gap_the_bound_holds_and_the_board_is_kept_only_within_it(solver, seed):
    problem = draw_plain_problem(
        seed, cases=20, affiliates=5, whole_year=True, min_average_size=Fraction(seed % 3)
    )
    optimum = solve(problem, SolveOptions(solver=Solver.HIGHS, gap=0)).review.expected_employed
    rough = solve(problem, SolveOptions(solver=solver, gap=0.05))
    assert rough.bound >= optimum - 1e-6

    for gap in (0.05, 0.02, 0.005):
        again = solve(
            replace(problem, current=rough.placement), SolveOptions(solver=solver, gap=gap)
        )

        assert again.status in (Status.OPTIMAL, Status.WITHIN_GAP)
        assert again.bound >= optimum - 1e-6
        assert again.review.expected_employed >= (1 - gap) * again.bound - 1e-6
        is_close = rough.review.expected_employed >= (1 - gap) * optimum
        assert (again.placement == rough.placement) == is_close


def test_a_total_below_zero_is_bounded_and_leaves_the_headline_alone():
    problem = round_of([family("1", 2, Ash=0.9, Bay=0.5)], [office("Ash", 2), office("Bay", 2)])
    problem = replace(problem, prices={"Ash": {"people": 1.0}, "Bay": {"people": 0.5}})

    solution = solve(problem)

    assert (solution.status, solution.placement) == (Status.OPTIMAL, {"1": "Bay"})
    assert (solution.total, solution.bound) == pytest.approx((-0.5, -0.5))
    assert solution.review.expected_employed == 0.5
    alternatives = list_alternatives(problem, solution.placement, ["1"])
    assert [(a.affiliate, a.score) for a in alternatives] == [("Bay", 0.5), ("Ash", 0.9)]
    assert [a.adjusted for a in alternatives] == pytest.approx([-0.5, -1.1])
