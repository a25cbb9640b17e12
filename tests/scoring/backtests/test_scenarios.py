import json
from dataclasses import replace

import pytest

from placement.engine.problem import Limit
from placement.engine.solution import Cancelled, SolveError
from placement.engine.verify import list_faults
from scoring.backtest import whole_year
from scoring.backtest.comparison import list_comparisons
from scoring.backtest.result import Result
from scoring.backtest.run import run_backtest
from scoring.backtest.scenarios import STRICT, USUAL, Scenario
from scoring.backtest.year import CannotTest, select_year
from tests.placement.engine.builders import family, office, round_of
from tests.scoring.backtests.years import WENT, backtest_small_year, make_small_problem, study_of


def find_row(result, **wanted):
    wanted = vars(Scenario(**wanted))
    (row,) = [row for row in result["scenarios"] if wanted.items() <= row.items()]
    return row


def test_thirty_scenarios_are_held_against_the_actual_placement():
    result = backtest_small_year()
    keys = ("max_fill", "min_fill", "min_average_size", "supports")
    assert len({tuple(row[key] for key in keys) for row in result["scenarios"]}) == 30
    assert result["comparison"]["kind"] == "actual"
    assert result["comparison"]["expected_employed"] == pytest.approx(3.2)
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    assert "single-" not in str(result)
    assert "couple-" not in str(result)


def test_every_column_of_the_table_is_as_worked_out_by_hand():
    row = find_row(backtest_small_year(), supports=False)
    expected = {
        "expected_employed": 5.0,
        "predicted_gain": 1.8,
        "predicted_gain_share": 1.8 / 3.2,
        "average_size_deviation": 0.5**0.5,
        "cases_unplaced": 0,
        "people_unplaced": 0,
        "affiliates_under_90": 0,
        "cases_unsupported": 1,
        "people_unsupported": 2,
        "cases_unsupported_share": 1 / 6,
        "people_unsupported_share": 2 / 8,
    }
    assert {key: row[key] for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rules", "total", "unplaced", "under_90"),
    [
        ({"min_average_size": "2", "supports": False}, 1.2 + 1.0, (4, 4), 2),
        # Ash had only couples, so no single person may go there.
        ({"min_average_size": "observed"}, 3.2, (0, 0), 0),
        ({"min_average_size": "3"}, 0, (6, 8), 2),
    ],
)
def test_each_rule_binds(rules, total, unplaced, under_90):
    row = find_row(backtest_small_year(), **rules)
    found = row["expected_employed"], row["cases_unplaced"], row["people_unplaced"]
    assert (*found, row["affiliates_under_90"]) == pytest.approx((total, *unplaced, under_90))


def test_supports_bind():
    row = find_row(backtest_small_year(), supports=True)
    assert (row["expected_employed"], row["cases_unsupported"]) == pytest.approx((3.8, 0))


def test_an_infeasible_scenario_is_a_row_and_not_a_failure():
    row = find_row(backtest_small_year(), max_fill=110, min_fill=90, min_average_size="3")
    assert (row["status"], row["expected_employed"]) == ("infeasible", None)


def test_a_search_that_finds_nothing_in_time_is_not_called_infeasible(monkeypatch):
    study = study_of(select_year(make_small_problem(), WENT))

    def run_out(problem):
        raise SolveError("The time ran out.")

    monkeypatch.setattr(study, "solve", run_out)
    scenario = Scenario(110, 90)
    assert whole_year.solve_scenarios(study, [scenario])[scenario].status == "no_answer"
    rescued = whole_year.solve_scenarios(study, [scenario], known=[WENT])[scenario]
    assert (rescued.status, rescued.placement) == ("time_limit", WENT)
    with pytest.raises(SolveError):
        whole_year.solve_scenarios(study, [STRICT])


def test_looser_rules_never_show_less_for_having_stopped_within_the_gap(monkeypatch):
    study, loose = study_of(select_year(make_small_problem(), WENT)), Scenario(supports=False)
    solve = study.solve

    def stop_early(problem):
        solution = solve(problem)
        return replace(solution, placement=WENT) if problem.rules.ignored_supports else solution

    monkeypatch.setattr(study, "solve", stop_early)
    attempts = whole_year.solve_scenarios(study, [loose, STRICT])
    assert attempts[loose].placement != WENT
    assert list_faults(loose.pose(study.year), attempts[loose].placement) == []


def test_without_actual_placements_six_scenarios_go_and_the_comparison_is_called_random():
    result = backtest_small_year(actual=False)
    assert len(result["scenarios"]) == 24
    assert "observed" not in {row["min_average_size"] for row in result["scenarios"]}
    assert Result(result).comparison_name == "Random placement"
    assert "random placement" in Result(result).answer
    assert "predicted" in Result(result).answer


def test_random_placements_keep_the_rules_and_follow_the_seed():
    year = select_year(make_small_problem(), {})
    drawn = list_comparisons(year, seed=1)
    assert [fault for each in drawn for fault in list_faults(USUAL.pose(year), each)] == []
    assert len({str(each) for each in drawn}) > 3
    assert drawn == list_comparisons(year, seed=1) != list_comparisons(year, seed=2)


def test_rounds_run_with_and_without_looking_ahead_and_none_beats_hindsight():
    result = backtest_small_year()
    assert [
        (row["rounds"], row["look_ahead"], row["spread_evenly"]) for row in result["rounds"]
    ] == [
        *((rounds, ahead, False) for rounds in (1, 4, 12, 52) for ahead in (False, True)),
        (52, True, True),
    ]
    assert all(row["share_of_hindsight"] <= 1 + 1e-9 for row in result["rounds"])
    # The singles come first and fill Ash, which was the only place for the first couple.
    assert Result(result).myopic["people_unplaced"] == 2


def test_another_aim_gives_another_placement():
    def couple(number, ash, bay):
        members = {"Ash": ash, "Bay": bay}
        return family(number, 2, Ash=sum(ash), Bay=sum(bay), member_scores=members)

    cases = [couple("1", (0.9, 0.0), (0.4, 0.4)), couple("2", (0.5, 0.5), (0.5, 0.5))]
    study = study_of(select_year(round_of(cases, [office("Ash", 2), office("Bay", 2)]), {}))
    by_sum = whole_year.solve_scenarios(study, [STRICT])[STRICT]
    rows = {row["objective"]: row for row in whole_year.compare_objectives(study, by_sum)}
    totals = {name: row["expected_employed"] for name, row in rows.items()}
    others = dict.fromkeys(("sum", "maximum", "mean", "at_least_one"), 1.9)
    assert totals == pytest.approx(others | {"minimum": 1.8})
    assert rows["minimum"]["families_with_work"] == pytest.approx(0.64 + 0.75)


def test_tied_families_are_left_out_with_the_places_that_they_take():
    cases = [
        family("free", Ash=0.5),
        family("tied", 3, Ash=1, tie="Ash"),
        family("linked", Ash=1, links={"tied"}),
    ]
    year = select_year(round_of(cases, [office("Ash", Limit(capacity=9, round_maximum=1))]), {})
    assert [case.number for case in year.problem.cases] == ["free"]
    assert year.problem.affiliates[0].limits == {"people": Limit(capacity=5)}
    assert year.notes == ("Left out: 2 families tied to relatives or to another family.",)


def test_a_family_without_a_score_where_it_went_does_not_count_as_a_gain():
    problem = make_small_problem()
    problem = replace(problem, cases=(*problem.cases, family("unscored", 5, Ash=4)))
    year = select_year(problem, WENT | {"unscored": "Bay"})
    assert (year.actual, year.capacities) == (WENT, {"Ash": 4, "Bay": 4})
    assert "1 family" in year.notes[0]


def test_a_year_without_scores_is_refused():
    with pytest.raises(CannotTest, match="No free family has a score"):
        select_year(round_of([family("1")], [office("Ash", 2)]), {})


def test_progress_rises_and_the_run_stops_when_asked():
    study, seen = study_of(select_year(make_small_problem(), WENT)), []
    study.report = lambda percent, _: seen.append(percent)
    study.should_stop = lambda: len(seen) == 3
    with pytest.raises(Cancelled):
        run_backtest(study)
    assert len(seen) == 3
    assert seen[0] < seen[1] < seen[2]
