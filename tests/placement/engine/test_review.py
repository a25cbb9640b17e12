import os
import subprocess
import sys
from fractions import Fraction

import pytest

from placement.engine.problem import Limit, Objective
from placement.engine.review import list_alternatives, review
from placement.engine.solution import Load, Rule
from tests.placement.engine.builders import family, list_broken, office, round_of

USED_UP = Limit(capacity=4, used=4)
KAREN = {"languages": {"Sgaw Karen"}}
NO_SEATS = {"school seats": Limit(capacity=0)}


@pytest.mark.parametrize(
    ("case", "offices", "reason"),
    [
        (family("1"), [office("Ash")], "it could be placed and has not been yet"),
        (family("1"), [], "no affiliate is taking families in this round"),
        (
            family("1", tie="Ash"),
            [office("Ash", 0)],
            "it is tied to Ash and has not been placed there yet",
        ),
        (
            family("1", **KAREN),
            [office("Ash", languages={"Dari"})],
            "no affiliate speaks Sgaw Karen",
        ),
        (family("1", ruled_out={"Ash"}), [office("Ash")], "every affiliate is ruled out for it"),
        (family("1", Cove=1), [office("Ash")], "no affiliate has a score for it"),
        (
            family("1", ruled_out={"Bay"}, **KAREN),
            [office("Ash", languages={"Dari"}), office("Bay")],
            "no affiliate that is not ruled out speaks Sgaw Karen",
        ),
        (
            family("1", 6, **KAREN),
            [office("Ash", languages={"Dari"}), office("Bay", offers={"large family": False})],
            "no affiliate both speaks Sgaw Karen and takes large families",
        ),
        (
            family("1", Ash=1, compatibility={"Ash": False}),
            [office("Ash"), office("Bay")],
            "no affiliate with a score for it is listed as able to serve it",
        ),
        (
            family("1", **KAREN),
            [office("Ash", USED_UP), office("Bay", USED_UP), office("Cove", languages={"Dari"})],
            "the two affiliates that can serve it are full",
        ),
        (
            family("1", 4),
            [office("Ash", 3)],
            "the one affiliate that can serve it, Ash, is too full to take 4 more people",
        ),
        (
            family("1", service_needs={"school seats": 2}),
            [office("Ash", limits=NO_SEATS), office("Bay", limits=NO_SEATS)],
            "the two affiliates that can serve it have too few places left for school seats",
        ),
    ],
)
def test_an_unplaced_case_has_a_plain_reason(case, offices, reason):
    assert review(round_of([case], offices), {}).reasons == {"1": reason}


def test_the_reason_of_a_linked_case_names_the_other():
    problem = round_of([family("1", links={"2"}), family("2", 2)], [office("Ash", 2)])

    assert review(problem, {}).reasons["2"] == (
        "it goes together with case 1, and the one affiliate that can serve them, Ash, "
        "is too full to take 3 more people"
    )
    assert review(problem, {"1": "Ash"}).reasons == {
        "2": "it belongs with case 1 and has not been placed there yet"
    }


def test_an_added_support_is_named_exactly_as_given():
    case = family("1", support_needs={"dialysis (IV)"})
    problem = round_of([case], [office("Ash", offers={"dialysis (IV)": False}), office("Bay")])

    checked = review(problem, {"1": "Ash"})

    assert checked.findings[0].message == "Ash does not offer dialysis (IV)."
    assert checked.findings[0].subject == "dialysis (IV)"
    assert "“dialysis (IV)” for Bay" in checked.warnings[-1]


def test_every_rule_that_staff_break_is_found():
    cases = [
        family("1", Bay=1, tie="Bay", ruled_out={"Ash"}, links={"2"}),
        family("2", Ash=1, Bay=1, lock="Ash"),
    ]
    offices = [office("Ash", 0), office("Bay", Limit(minimum=3), min_average_size=Fraction(2))]

    checked = review(round_of(cases, offices, whole_year=True), {"1": "Ash", "2": "Bay"})

    assert [(finding.rule, finding.message) for finding in checked.findings] == [
        (Rule.RULED_OUT, "Ash is ruled out for this family."),
        (Rule.NO_SCORE, "This family has no score at Ash."),
        (Rule.TIE, "This family is tied to Bay."),
        (Rule.LINK, "This family belongs with case 2 (at Bay)."),
        (Rule.LOCK, "This family is locked at Ash."),
        (Rule.LINK, "This family belongs with case 1 (at Ash)."),
        (Rule.CAPACITY, "Ash has 1 person, with room for 0."),
        (Rule.MINIMUM, "Bay is 2 people short of its minimum."),
        (Rule.AVERAGE_SIZE, "The average family size at Bay is 1, under its minimum of 2."),
    ]


def test_a_case_at_an_affiliate_that_left_the_round_is_flagged():
    checked = review(round_of([family("1")], [office("Ash")]), {"1": "Dale"})

    assert list_broken(checked) == [(Rule.CAPACITY, "1", "Dale")]


def test_loads_and_totals():
    cases = [family("1", 2, Ash=0.75), family("2", 3), family("3", 4, Ash=1)]
    problem = round_of(cases, [office("Ash", Limit(capacity=20, used=5, round_maximum=6))])

    checked = review(problem, {"1": "Ash", "2": "Ash", "3": None})

    assert checked.loads == {
        "Ash": {
            "people": Load(placed=5, room=6, year_remainder=15),
            "cases": Load(placed=2, room=None, year_remainder=None),
        }
    }
    assert (checked.people_placed, checked.people_unplaced) == (5, 4)
    assert (checked.expected_by_affiliate, checked.cases_placed_unscored) == ({"Ash": 0.75}, 1)


def test_warnings_do_not_grow_with_the_cases():
    known = {"languages": {"Dari"}, "nationality": "Iran", "single_parent": False}
    cases = [family(str(number), **known) for number in range(300)]
    cases.append(family("x", Ash=1, compatibility={"Ash": True}))
    problem = round_of(cases, [office("Ash", languages={"Dari"})], objective=Objective.MAXIMUM)

    warnings = review(problem, {}).warnings

    assert [warning.split(",")[0] for warning in warnings] == [
        "There is no score for 300 families (cases 0",
        "Members' own scores are missing for case x",
        "No limit on people or families is set for Ash.",
        "Nothing is recorded on “language” for case x",
        "Nothing is recorded on “nationality” for case x or for Ash",
        "Nothing is recorded on “single parent” for case x",
        "The compatibility table has no entry for 300 families (cases 0",
    ]
    assert "3 and 296 more)" in warnings[0]


def test_alternatives_put_those_that_fit_first_and_free_the_cases_own_place():
    cases = [family("1", Ash=0.5, Bay=1, Cove=0.75), family("2", Bay=1)]
    problem = round_of(cases, [office(name, 1) for name in ("Dale", "Ash", "Bay", "Cove")])

    alternatives = list_alternatives(problem, {"1": "Ash", "2": "Bay"}, ["1"])

    assert [
        (a.affiliate, a.score, a.change, [o.rule for o in a.obstacles]) for a in alternatives
    ] == [
        ("Cove", 0.75, 0.25, []),
        ("Ash", 0.5, 0, []),
        ("Bay", 1, 0.5, [Rule.CAPACITY]),
        ("Dale", None, -0.5, [Rule.NO_SCORE]),
    ]


def test_a_link_is_an_obstacle_only_when_the_other_case_stays_behind():
    cases = [family("1", links={"2"}), family("2", tie="Ash", ruled_out={"Bay"}, **KAREN)]
    problem = round_of(cases, [office("Ash"), office("Bay", languages={"Dari"})])

    def list_obstacles(moving):
        _, bay = list_alternatives(problem, {"1": "Ash", "2": "Ash"}, moving)
        return [(obstacle.rule, obstacle.case) for obstacle in bay.obstacles]

    assert list_obstacles(["1"]) == [(Rule.LINK, "1")]
    assert list_obstacles(["1", "2"]) == [
        (Rule.RULED_OUT, "2"),
        (Rule.SUPPORT, "2"),
        (Rule.TIE, "2"),
    ]


def test_the_rule_check_and_the_verifier_load_no_solver():
    script = "import sys, placement.engine.review, placement.engine.verify; print(*sys.modules)"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}

    loaded = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)

    assert "placement.engine.verify" in loaded.split()
    assert not {"pulp", "highspy", "numpy", "django", "placement.engine.model"} & {*loaded.split()}


def test_an_affiliate_that_never_had_places_is_not_called_full():
    problem = round_of([family("1")], [office("Ash", 0), office("Bay", 0)])

    reason = review(problem, {}).reasons["1"]

    assert reason == "the two affiliates that can serve it have no approved capacity for the year"
