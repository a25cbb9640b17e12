from fractions import Fraction

import pytest

from placement.engine.problem import Limit
from placement.engine.solution import SolveOptions, Solver, Status
from placement.engine.solve import solve
from tests.placement.engine.builders import family, office, round_of


@pytest.mark.parametrize("solver", [Solver.CBC, Solver.HIGHS])
def test_minimum_fill_against_average_size(solver):
    cases = [family("1", 4), family("2", 3), family("3", 2), family("4", 1)]
    rules = {"min_fill": Fraction(100), "min_average_size": Fraction(3), "whole_year": True}

    solution = solve(round_of(cases, [office("Ash", 10)], **rules), SolveOptions(solver=solver))

    assert (solution.status, solution.bound) == (Status.INFEASIBLE, None)
    assert solution.placement == dict.fromkeys("1234")
    assert solution.review.reasons["1"] == "no placement of this round meets every rule"
    assert solution.conflict.rules == (
        "The minimum fill of 100%",
        "The minimum average family size of 3",
    )
    assert set(solution.conflict.easings[:2]) == {
        "Lower the minimum at Ash by 1 person.",
        "Lower the minimum fill from 100% to 90%.",
    }
    assert solution.conflict.easings[2:] == (
        "Lower the minimum average family size from 3 to 2.5.",
    )


def test_minimum_against_capacity():
    offices = [office("Ash", Limit(capacity=10, round_minimum=10))]

    conflict = solve(round_of([family("1", 7), family("2", 4)], offices)).conflict

    assert conflict.rules == ("The minimum set for Ash", "The affiliates' capacities, at 100% fill")
    assert conflict.easings == (
        "Raise the maximum fill from 100% to 110%.",
        "Lower the minimum at Ash by 3 people.",
    )


def test_too_few_people_for_the_minimums():
    offices = [office("Ash", Limit(capacity=9, round_minimum=5))]

    conflict = solve(round_of([family("1", 2)], offices)).conflict

    assert conflict.rules[1:] == ("The round has 2 people, and the minimums add up to 5",)
    assert conflict.easings == ("Lower the minimum at Ash by 3 people.",)


@pytest.mark.parametrize(
    ("cause", "rule", "advice"),
    [
        (
            {"languages": {"Somali"}},
            "The support “language”",
            "Switch off the support “language” for this round.",
        ),
        ({"lock": "Bay"}, "The locks on case 1", "Unlock case 1."),
        ({"tie": "Bay"}, "The ties of case 1", None),
        ({"ruled_out": {"Ash"}}, "The affiliates ruled out for case 1", None),
        ({"placed_links": {"9": "Bay"}}, "The cross-references of case 1", None),
    ],
)
def test_only_the_rule_that_causes_the_conflict_is_named(cause, rule, advice):
    harmless = family("2", compatibility={"Bay": False}, Bay=1, Ash=1)
    offices = [office("Ash", Limit(round_minimum=2), languages={"Dari"}), office("Bay", 9)]

    conflict = solve(round_of([family("1", **cause), harmless], offices)).conflict

    assert conflict.rules == ("The minimum set for Ash", rule)
    assert conflict.easings == tuple(
        filter(None, ["Lower the minimum at Ash by 1 person.", advice])
    )


def test_a_missing_score_can_be_the_cause():
    offices = [office("Ash", Limit(round_minimum=2)), office("Bay")]

    conflict = solve(round_of([family("1", Ash=1), family("2", Bay=1)], offices)).conflict

    assert conflict.rules[1:] == ("Families go only where they have a score",)
