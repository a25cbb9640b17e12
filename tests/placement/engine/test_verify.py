from fractions import Fraction

import pytest

from placement.engine.priorities import Optimizer
from placement.engine.problem import Limit
from placement.engine.solution import SolveError
from placement.engine.solve import solve
from placement.engine.verify import list_faults
from tests.placement.engine.builders import family, office, round_of

PROBLEM = round_of(
    [
        family("tied", tie="Ash"),
        family("locked", lock="Bay"),
        family("follower", links={"tied"}),
        family("linked", 2, links={"partner"}),
        family("partner", 2),
        family("ruled", ruled_out={"Bay"}),
        family("scored", Ash=1, Cove=1, Bay=1, compatibility={"Bay": False}),
        family("half-scored", Ash=1),
        family("parent", children=1),
    ],
    [
        office("Ash", limits={"children": Limit(capacity=0)}),
        office("Bay"),
        office("Cove", Limit(minimum=4), min_average_size=Fraction(2)),
    ],
    whole_year=True,
)
VALID = dict.fromkeys(["tied", "follower", "ruled", "scored", "half-scored"], "Ash") | {
    "locked": "Bay",
    "parent": "Bay",
    "linked": "Cove",
    "partner": "Cove",
}


def test_a_valid_placement_passes():
    assert list_faults(PROBLEM, VALID) == []


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"stranger": "Ash"}, "The placement does not list exactly the cases of the round."),
        ({"ruled": "Dale"}, "Dale is not taking families in this round."),
        ({"tied": "Bay"}, "Case tied is not where its tie holds it."),
        ({"locked": None}, "Case locked is not where its lock holds it."),
        ({"follower": "Bay"}, "Case follower is not where its link holds it."),
        (
            {"linked": "Bay", "parent": "Cove"},
            "The cross-referenced cases linked and partner are apart.",
        ),
        ({"ruled": "Bay"}, "Case ruled breaks the rule “ruled_out” at Bay."),
        ({"scored": "Bay"}, "Case scored breaks the rule “support” at Bay."),
        ({"half-scored": "Bay"}, "Case half-scored breaks the rule “no_score” at Bay."),
        ({"parent": "Ash"}, "Ash has 1 child, with room for 0."),
        ({"linked": "Bay", "partner": "Bay"}, "Cove is 4 people short of its minimum."),
        ({"ruled": "Cove"}, "The average family size at Cove is 1.66, under its minimum of 2."),
        ({"parent": None}, "Bay could still take the unplaced case parent."),
    ],
)
def test_each_kind_of_broken_placement_is_rejected(change, fault):
    assert list_faults(PROBLEM, VALID | change) == [fault]


def test_a_breach_that_a_tie_forces_may_not_be_deepened():
    problem = round_of([family("1", 3, tie="Ash"), family("2")], [office("Ash", 2)])

    assert list_faults(problem, {"1": "Ash", "2": None}) == []
    assert list_faults(problem, {"1": "Ash", "2": "Ash"}) == ["Ash has 4 people, with room for 2."]


def test_a_wrong_result_of_the_optimizer_is_never_handed_out(monkeypatch):
    monkeypatch.setattr(Optimizer, "optimize", lambda _self: ["Ash", "Ash"])

    with pytest.raises(SolveError, match=r"failed its check.*Ash has 2 people, with room for 1"):
        solve(round_of([family("1"), family("2")], [office("Ash", 1)]))
