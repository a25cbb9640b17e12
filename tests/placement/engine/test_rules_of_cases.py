"""Supports, ties, locks, cross-references, rulings and missing scores."""

import pytest

from placement.engine.links import linked_groups
from placement.engine.problem import Limit, Rules
from placement.engine.solution import Rule
from placement.engine.solve import solve
from placement.engine.supports import unmet_supports
from tests.placement.engine.builders import family, list_broken, office, place, round_of

THREE = [office("Ash"), office("Bay"), office("Cove")]
PREFERS_ASH = {"Ash": 0.9, "Bay": 0.5, "Cove": 0.1}

UNMET = [
    ("language", {"languages": {"Dari"}}, {"languages": {"Arabic"}}),
    ("nationality", {"nationality": "Syria"}, {"nationalities": {"Iraq"}}),
    ("large family", {"children": 5}, {"offers": {"large family": False}}),
    ("single parent", {"single_parent": True}, {"offers": {"single parent": False}}),
    ("compatibility", {"compatibility": {"Ash": False}}, {}),
    ("HIV care", {"support_needs": {"HIV care"}}, {"offers": {"HIV care": False}}),
]


@pytest.mark.parametrize(("support", "needs", "offers"), UNMET)
def test_a_support_restricts_until_it_is_switched_off(support, needs, offers):
    case, offices = family("1", **PREFERS_ASH, **needs), [office("Ash", **offers), office("Bay")]

    assert [finding.subject for finding in unmet_supports(case, offices[0], Rules())] == [support]
    assert place([case], offices) == {"1": "Bay"}
    assert place([case], offices, ignored_supports=frozenset({support})) == {"1": "Ash"}


@pytest.mark.parametrize(("_support", "needs", "offers"), UNMET[:4] + UNMET[5:])
def test_what_is_unknown_on_either_side_does_not_restrict(_support, needs, offers):
    assert not unmet_supports(family("1", **needs), office("Ash"), Rules())
    assert not unmet_supports(family("1"), office("Ash", **offers), Rules())


def test_english_is_spoken_everywhere_and_five_is_not_a_large_family():
    strict = office("Ash", languages=frozenset(), offers={"large family": False})

    assert not unmet_supports(family("1", 5, languages={"English", "Dari"}), strict, Rules())


def test_locks_and_ties_stand_and_the_rest_get_the_room_that_is_left():
    cases = [
        family("1", 3, tie="Ash", nationality="Syria", **PREFERS_ASH),
        family("2", lock="Bay", **PREFERS_ASH),
        family("3", **PREFERS_ASH),
    ]
    offices = [office("Ash", 2, nationalities={"Iraq"}), office("Bay", 1), office("Cove")]

    solution = solve(round_of(cases, offices))

    assert solution.placement == {"1": "Ash", "2": "Bay", "3": "Cove"}
    assert list_broken(solution.review) == [
        (Rule.SUPPORT, "1", "Ash"),
        (Rule.CAPACITY, None, "Ash"),
    ]


def test_a_service_that_a_tie_overfills_does_not_shut_out_those_who_do_not_need_it():
    cases = [family("1", children=3, tie="Ash"), family("2", **PREFERS_ASH)]
    offices = [office("Ash", limits={"children": Limit(capacity=1)}), office("Bay")]

    assert place(cases, offices) == {"1": "Ash", "2": "Ash"}


def test_cross_references_are_transitive_and_work_either_way_round():
    cases = [family("1"), family("2"), family("3", links={"4"}), family("4", links={"1", "gone"})]

    assert linked_groups(round_of(cases, [])) == [("1", "3", "4"), ("2",)]


@pytest.mark.parametrize(("room", "together_at"), [(2, "Bay"), (1, None)])
def test_linked_cases_go_together_or_not_at_all(room, together_at):
    cases = [family("1", links={"2"}, **PREFERS_ASH), family("2", **PREFERS_ASH)]

    placement = place(cases, [office("Ash", 1), office("Bay", room)])

    assert placement == {"1": together_at, "2": together_at}


@pytest.mark.parametrize(
    "hold", [{"tie": "Cove"}, {"lock": "Cove"}, {"placed_links": {"9": "Cove"}}]
)
def test_a_link_to_a_held_case_acts_as_a_tie(hold):
    cases = [family("1", links={"2"}, Ash=1), family("2", Ash=1, **hold)]

    assert place(cases, [office("Ash"), office("Cove", 0)]) == {"1": "Cove", "2": "Cove"}


@pytest.mark.parametrize(
    ("ruled_out", "goes_to", "gave_way"),
    [
        (set(), "Cove", [Rule.TIE, Rule.LINK]),
        ({"Cove"}, "Bay", [Rule.LOCK, Rule.LINK]),
        ({"Cove", "Bay"}, "Ash", [Rule.LOCK, Rule.TIE]),
        ({"Cove", "Bay", "Ash"}, "Dale", [Rule.LOCK, Rule.TIE, Rule.LINK]),
    ],
)
def test_the_order_is_ruled_out_then_lock_then_tie_then_link(ruled_out, goes_to, gave_way):
    case = family("1", lock="Cove", tie="Bay", placed_links={"9": "Ash"}, ruled_out=ruled_out)

    solution = solve(round_of([case], [*THREE, office("Dale")]))

    assert solution.placement == {"1": goes_to}
    assert [finding.rule for finding in solution.review.findings] == gave_way


def test_linked_cases_with_different_ties_each_keep_their_own():
    cases = [family("1", tie="Ash", links={"2"}), family("2", tie="Bay")]

    solution = solve(round_of(cases, THREE))

    assert list_broken(solution.review) == [(Rule.LINK, "1", "Ash"), (Rule.LINK, "2", "Bay")]


def test_a_case_tied_to_an_affiliate_outside_the_round_is_not_sent_elsewhere():
    solution = solve(round_of([family("1", tie="Dale")], THREE))

    assert solution.review.reasons == {
        "1": "it is tied to Dale, which is not taking families in this round"
    }


def test_a_missing_score_is_not_a_zero():
    cases = [family("1", Ash=0.0), family("2", Ash=0.5), family("3", Bay=0.2)]

    assert place(cases, [office("Ash", 1), office("Bay")]) == {"1": None, "2": "Ash", "3": "Bay"}


def test_an_unscored_case_goes_to_most_room_and_is_counted_apart():
    cases = [family("1"), family("2", 8, **PREFERS_ASH)]

    solution = solve(round_of(cases, [office("Ash", 10), office("Bay", 5), office("Cove", 3)]))

    assert solution.placement == {"1": "Bay", "2": "Ash"}
    assert (solution.review.expected_employed, solution.review.cases_placed_unscored) == (0.9, 1)


def test_without_any_scores_the_room_left_is_evened_out():
    cases = [family(str(number)) for number in range(9)]

    review = solve(round_of(cases, [office("Ash", 10), office("Bay", 7), office("Cove", 2)])).review

    assert [loads["people"].placed for loads in review.loads.values()] == [6, 3, 0]


def test_an_affiliate_without_scores_takes_no_scored_case_and_has_no_minimum():
    offices = [office("Ash", 1), office("Bay", Limit(capacity=9, minimum=5, round_minimum=5))]
    cases = [family("1", Ash=0.9), family("2", Ash=0.5), family("3")]

    solution = solve(round_of(cases, offices, whole_year=True))

    assert solution.placement == {"1": "Ash", "2": None, "3": "Bay"}
    warning = "Bay has no scores, so it takes no scored family and has no minimum."
    assert warning in solution.review.warnings
