"""Made-up years large enough for estimated prices and rounding."""

from dataclasses import replace

import pytest

from benchmarks.generated import generate_year
from benchmarks.refmatch import solve_textbook
from placement.engine.eligibility import Barriers, is_eligible
from placement.engine.problem import Priority, Rules
from placement.engine.solution import SolveOptions, Solver, Status
from placement.engine.solve import solve
from placement.engine.solvers import pricing
from tests.placement.engine.random_problems import draw_small_problem

OUTCOME = Rules(whole_year=True, priority=Priority.OUTCOME)


def test_a_year_follows_from_its_seed_and_keeps_its_affiliates():
    year, later = generate_year(3, cases=50), generate_year(3, cases=50, year=1)

    assert year == generate_year(3, cases=50)
    assert year.cases != later.cases
    assert [a.languages for a in year.affiliates] == [a.languages for a in later.affiliates]
    places = sum(affiliate.limits["people"].capacity for affiliate in year.affiliates)
    assert places == sum(case.size for case in year.cases)


@pytest.mark.parametrize("priority", list(Priority))
def test_a_working_set_of_columns_gives_what_all_of_them_give(priority, monkeypatch):
    rules = replace(OUTCOME, priority=priority)
    problem = generate_year(2, cases=500, affiliates=10, room=0.95, tied=0.1, rules=rules)
    whole = solve(problem)
    monkeypatch.setattr(pricing, "WHOLE", 1000)
    monkeypatch.setattr(pricing, "_ESTIMATED", 1000)

    sifted = solve(problem)

    assert Status.TIME_LIMIT not in (whole.status, sifted.status)
    assert max(whole.total, sifted.total) <= min(whole.bound, sifted.bound) + 1e-6
    if priority is Priority.PEOPLE:
        assert sifted.review.people_placed == whole.review.people_placed


@pytest.mark.parametrize("solver", [Solver.CBC, Solver.HIGHS])
def test_the_textbook_model_has_the_same_optimum(solver):
    rules = replace(OUTCOME, max_fill=110, min_fill=50, min_average_size=2)
    problem = generate_year(1, cases=16, affiliates=3, rules=rules)
    options = SolveOptions(solver=solver, gap=0)

    assert solve_textbook(problem, options).total == pytest.approx(solve(problem, options).total)


def test_checking_all_affiliates_at_once_agrees_with_checking_each():
    for problem in map(draw_small_problem, range(200)):
        barriers = Barriers(problem)
        for group in zip(problem.cases, problem.cases[1:], strict=False):
            barred = {
                a.name for a in problem.affiliates if not is_eligible(group, a, problem.rules)
            }
            assert barriers.find_barred(group) == barred
