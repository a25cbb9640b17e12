from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

from benchmarks.generated import generate_year
from placement.engine.lookahead.simulation import Policy, simulate, solve_in_hindsight
from placement.engine.problem import Limit, Rules
from placement.engine.solution import Cancelled, SolveOptions, Solver, Status
from placement.engine.verify import list_faults
from tests.placement.engine.builders import family, office, round_of

OPTIONS = SolveOptions(solver=Solver.HIGHS)
RULES = Rules(max_fill=Fraction(110), whole_year=True)
SIZE = {"cases": 120, "affiliates": 8, "rules": RULES}
YEAR = generate_year(1, **SIZE)


def run(problem=YEAR, policy=Policy.LOOKAHEAD, rounds=12, **more):
    return simulate(problem, OPTIONS, rounds=rounds, policy=policy, **more)


@cache
def run_year(policy=Policy.LOOKAHEAD):
    return run(policy=policy)


def test_looking_ahead_closes_most_of_the_gap_to_hindsight_within_the_rules():
    ahead, myopic = run_year().review, run_year(Policy.MYOPIC).review
    best = solve_in_hindsight(YEAR, OPTIONS, rounds=12).review.expected_employed
    assert best - ahead.expected_employed < (best - myopic.expected_employed) / 2
    assert ahead.people_unplaced <= myopic.people_unplaced
    assert list_faults(YEAR, run_year().placement) == []


def test_changing_later_cases_leaves_earlier_rounds_the_same():
    others = generate_year(1, **SIZE, year=1, tied=0.5).cases
    linked = replace(others[60], links=frozenset([YEAR.cases[0].number]))
    changed = run(replace(YEAR, cases=(*YEAR.cases[:60], linked, *others[61:])))
    earlier = [case.number for case in YEAR.cases[:60]]
    assert [changed.placement[n] for n in earlier] == [run_year().placement[n] for n in earlier]
    assert changed.review.expected_employed != run_year().review.expected_employed


def test_past_cases_inform_the_prices_even_under_this_years_numbers():
    mild = [family(str(n), Ash=0.5, Bay=0.4) for n in range(8)]
    keen = [family(str(n), Ash=0.9, Bay=0.1) for n in range(8)]
    problem = round_of(
        [family("0", Ash=0.6, Bay=0.3), *mild[1:]], [office("Ash", 2), office("Bay", 6)]
    )
    assert run(problem, rounds=8, past_cases=mild).placement["0"] == "Ash"
    assert run(problem, rounds=8, past_cases=keen).placement["0"] == "Bay"


def test_spreading_evenly_steadies_the_arrivals():
    assert run(spread_evenly=True).unevenness < run_year().unevenness * 0.7


def test_unevenness_is_the_widest_gap_from_the_agencys_pace():
    cases = [family(str(n), Ash=0.9, Bay=0.1) for n in range(4)]
    problem = round_of(cases, [office("Ash", 2), office("Bay", 2)])
    assert run(problem, Policy.MYOPIC, rounds=4).unevenness == 0.5
    assert run(problem, Policy.MYOPIC, rounds=1).unevenness == 0


def test_prices_steer_toward_yearly_minimums():
    roomy = replace(YEAR, rules=replace(RULES, max_fill=Fraction(200)))
    steered = replace(roomy, rules=replace(roomy.rules, min_fill=Fraction(80)))

    def count_short(problem):
        loads = run(problem).review.loads
        wanted = {a.name: 0.8 * a.limits["people"].capacity for a in YEAR.affiliates}
        return sum(max(0, wanted[name] - loads[name]["people"].placed) for name in wanted)

    assert count_short(steered) <= 5 < 50 < count_short(roomy)


@pytest.mark.parametrize(("rounds", "counts"), [(3, [4, 3, 3]), (10, [1] * 10), (25, [1] * 10)])
def test_rounds_are_cut_in_order_and_near_equal(rounds, counts):
    problem = round_of([family(str(n), Ash=1) for n in range(10)], [office("Ash", 10)])
    numbers = list(run(problem, rounds=rounds).round_of.values())
    assert numbers == sorted(numbers)
    assert list(Counter(numbers).values()) == counts


def test_a_link_to_an_earlier_round_acts_as_a_tie_whichever_case_names_it():
    cases = [family("a", Ash=0.9, Bay=0.1, links={"b"}), family("b", Ash=0.1, Bay=0.9)]
    problem = round_of(cases, [office("Ash", 9), office("Bay", 9)])
    assert run(problem, rounds=2).placement == {"a": "Ash", "b": "Ash"}


def test_a_limit_per_round_holds_in_each_and_who_waits_goes_first():
    cases = [
        family("a", 2, Ash=1),
        family("b", Ash=0.1),
        family("c", 2, Ash=1),
        family("d", 3, Ash=1),
    ]
    problem = round_of(cases, [office("Ash", Limit(capacity=9, round_maximum=2))])
    result = run(problem, rounds=2)
    assert result.placement == {"a": "Ash", "b": "Ash", "c": None, "d": None}
    assert result.round_of["b"] == 2
    assert result.review.findings == ()
    assert set(result.review.reasons) == {"c", "d"}
    assert solve_in_hindsight(problem, rounds=2).review.people_placed == 4


def test_a_yearly_minimum_is_hard_only_in_a_single_round():
    cases = [family("a", Ash=1), family("b", Ash=1)]
    problem = round_of(cases, [office("Ash", Limit(capacity=9, minimum=5))], whole_year=True)
    assert run(problem, rounds=1).status is Status.INFEASIBLE
    weekly = run(problem, rounds=2)
    assert weekly.review.people_placed == 2
    assert [finding.amount for finding in weekly.review.behind] == [3]


def test_the_year_stops_at_a_round_that_cannot_meet_its_minimum():
    cases = [family("a", 2, Ash=1), family("b", Ash=1), family("c", 2, Ash=1)]
    result = run(round_of(cases, [office("Ash", Limit(round_minimum=2))]), rounds=3)
    assert result.status is Status.INFEASIBLE
    assert result.conflict.rules[0].startswith("Round 2: ")


def test_it_reports_progress_and_can_be_cancelled():
    seen = []
    with pytest.raises(Cancelled):
        run(on_progress=lambda _, phrase: seen.append(phrase), should_stop=lambda: len(seen) > 1)
    assert seen == ["Placing round 1 of 12", "Placing round 2 of 12"]
