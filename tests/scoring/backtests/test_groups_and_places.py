from dataclasses import replace

import pytest

from scoring.backtest.capacities import list_capacities, try_capacities
from scoring.backtest.figures import measure_figures
from scoring.backtest.groups import compare_groups
from scoring.backtest.result import Result
from scoring.backtest.year import select_year
from tests.placement.engine.builders import family, office, round_of
from tests.scoring.backtests.years import study_of

OFFICES = [office("Ash", 99), office("Bay", 99)]


def compare(counts):
    """All went to Ash and move to Bay, which is worse for Iraqis only."""
    cases = [
        family(
            f"{country}-{n}", Ash=0.5, Bay=0.4 if country == "Iraq" else 0.7, nationality=country
        )
        for country, count in counts.items()
        for n in range(count)
    ]
    year = select_year(round_of(cases, OFFICES), {case.number: "Ash" for case in cases})
    return compare_groups(year, dict.fromkeys(year.actual, "Bay"), [year.actual])


def test_a_group_that_does_worse_is_flagged():
    groupings = compare({"Iraq": 10, "Syria": 30})
    iraq, syria = groupings[0]["groups"]
    assert (iraq["name"], iraq["worse"], syria["worse"]) == ("Iraq", True, False)
    assert (iraq["comparison"], iraq["optimized"]) == pytest.approx((0.5, 0.4))
    assert Result({"groups": groupings}).fairness == "Predicted to do worse: Iraq (nationality)."


@pytest.mark.parametrize(
    ("counts", "shown"),
    [
        ({"Iraq": 6, "Cuba": 4, "Syria": 20}, {"Syria": 20, "All others": 10}),
        # Alone among the others, or left out, the one family could be worked out from the totals.
        ({"Cuba": 1, "Iraq": 12, "Syria": 20}, {"Syria": 20, "All others": 13}),
        ({"Cuba": 1, "Syria": 20}, {}),
        ({"Cuba": 3, "Syria": 3}, {}),
    ],
)
def test_no_figure_is_about_fewer_than_ten_families(counts, shown):
    groupings = compare(counts)
    assert {row["name"]: row["adults"] for row in groupings[0]["groups"]} == shown
    assert "Cuba" not in str(groupings)


def test_women_and_men_are_told_apart_only_by_their_own_scores():
    chances = {"Ash": (0.2, 0.6), "Bay": (0.1, 0.9)}
    cases = [family(str(n), 2, Ash=0.8, Bay=1.0, member_scores=chances) for n in range(10)]

    def compare_sexes(cases):
        year = select_year(round_of(cases, OFFICES), {case.number: "Ash" for case in cases})
        year = replace(year, sexes=dict.fromkeys(year.actual, ("F", "M")))
        return compare_groups(year, dict.fromkeys(year.actual, "Bay"), [year.actual])[1]

    assert {row["name"]: row["worse"] for row in compare_sexes(cases)["groups"]} == {
        "Men": False,
        "Women": True,
    }
    whole = compare_sexes([replace(case, member_scores={}) for case in cases])
    assert whole == {"by": "Sex", "recorded": False, "groups": []}


def test_figures_are_right_and_describe_no_few_families_where_they_really_live():
    cases = [
        family(str(n), size, Ash=0.5 * size, Bay=0.9) for n, size in enumerate((1, 1, 2, 4, 7, 1))
    ]
    placement = dict.fromkeys("01234", "Ash") | {"5": "Bay"}
    year = select_year(round_of(cases, OFFICES), placement)
    figures = measure_figures(year, {"one": [year.actual], "imagined": [placement]})
    assert figures["affiliates"][1]["imagined"]["chance"] == 0.9
    ash, bay = (row["one"] for row in figures["affiliates"])
    assert ash == {"chance": 0.5, "average_size": 3, "sizes": None}
    assert figures["affiliates"][0]["imagined"]["sizes"] == [2, 1, 0, 1, 0, 1]
    assert set(bay.values()) == {None}
    assert figures["chances"]["one"] == [0] * 10 + [15 / 16] * 8 + [1] * 3


@pytest.fixture
def study():
    cases = [family(str(n), Ash=0.3, Bay=0.8 if n < 9 else 0.4, Cove=0.35) for n in range(30)]
    offices = [office("Ash", 20), office("Bay", 5), office("Cove", 5)]
    return study_of(select_year(round_of(cases, offices), {}))


def test_ten_more_places_are_worth_what_placing_the_year_again_gives(study):
    rows = list_capacities(study, study.year.problem)
    assert [row["name"] for row in rows] == ["Bay", "Cove", "Ash"]
    assert [row["gain"] for row in rows] == pytest.approx([4 * 0.5 + 6 * 0.1, 0.5, 0])
    for row in rows:
        trial = try_capacities(study, {row["name"]: row["capacity"] + 10})
        assert trial["predicted_change"] == pytest.approx(row["gain"])


def test_a_cut_in_places_shows_who_is_left_out(study):
    trial = try_capacities(study, {"Ash": 17, "Bay": 5})
    assert trial["changes"] == [{"name": "Ash", "before": 20, "after": 17}]
    assert (trial["before"]["people_unplaced"], trial["after"]["people_unplaced"]) == (0, 3)
    assert trial["predicted_change"] == pytest.approx(-0.9)
