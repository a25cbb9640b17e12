from dataclasses import replace

import pytest

from placement.engine.solution import SolveOptions, Solver, Status
from placement.engine.solve import solve
from placement.engine.solvers import pricing, runner, search
from placement.engine.verify import list_faults
from tests.placement.engine.brute_force import BruteForce
from tests.placement.engine.random_problems import Dice, add_prices, draw_small_problem

BATCHES = [range(start, start + 25) for start in range(0, 200, 25)]


def compare(problem, brute, solver):
    solution = solve(problem, SolveOptions(solver=solver, gap=0))
    placement = dict(solution.placement)
    assert solution.solver is solver
    assert set(solution.review.reasons) == {n for n, name in placement.items() if name is None}
    if not brute.valid:
        assert solution.status is Status.INFEASIBLE
        assert len(solution.conflict.rules) > 1
        assert solution.conflict.easings
        return

    assert solution.status is Status.OPTIMAL
    assert placement in brute.valid
    assert not brute.can_add(placement)
    assert solution.bound == pytest.approx(brute.score(placement), abs=1e-5)
    top = max(map(brute.precedence, brute.valid))
    rivals = [other for other in brute.valid if brute.precedence(other) == top]
    assert placement in rivals

    if any(map(brute.lag, brute.valid)):
        # Targets leave out nobody whom some best placement without targets would place.
        most, placed = max(map(brute.score, rivals)), brute.placed(placement)
        if placement != problem.current:
            assert any(brute.placed(o) <= placed for o in rivals if brute.score(o) == most)
        rivals = [other for other in rivals if brute.placed(other) >= placed]

    def rank(other):
        return -brute.lag(other), brute.score(other), brute.stays(other)

    assert rank(placement) == max(map(rank, rivals))
    again = solve(replace(problem, current=placement), SolveOptions(solver=solver, gap=0))
    assert again.placement == placement


@pytest.mark.parametrize("seeds", BATCHES, ids=str)
def test_both_solvers_find_the_best_placement(seeds):
    for seed in seeds:
        problem = draw_small_problem(seed)
        brute = BruteForce(problem)
        for solver in (Solver.CBC, Solver.HIGHS):
            try:
                compare(problem, brute, solver)
            except AssertionError as error:
                error.add_note(f"seed {seed}, {solver}")
                raise


def compare_with_prices(problem, solver):
    brute, options = BruteForce(problem), SolveOptions(solver=solver, gap=0)
    solution, plain = solve(problem, options), solve(replace(problem, prices=None), options)
    if not brute.valid:
        assert solution.status is Status.INFEASIBLE
        return
    placement = dict(solution.placement)

    assert solution.status is Status.OPTIMAL
    assert placement in brute.valid
    assert not brute.can_add(placement)
    assert brute.precedence(placement) == max(map(brute.precedence, brute.valid))
    assert brute.people(placement) >= brute.people(plain.placement)
    if placement != problem.current:
        assert brute.placed(placement) >= brute.placed(plain.placement)
    rivals = [
        other
        for other in brute.valid
        if brute.placed(other) >= brute.placed(placement)
        and brute.precedence(other) == brute.precedence(placement)
    ]
    assert brute.adjusted(placement) == max(map(brute.adjusted, rivals))
    assert solution.total == pytest.approx(brute.adjusted(placement), abs=1e-5)
    assert solution.bound == pytest.approx(solution.total, abs=1e-5)
    headline = sum(case.scores.get(placement[case.number], 0) for case in problem.cases)
    assert solution.review.expected_employed == pytest.approx(headline)
    assert solve(replace(problem, current=placement), options).placement == placement


@pytest.mark.parametrize("seeds", BATCHES[:4], ids=str)
def test_prices_decide_where_families_go_but_leave_nobody_out(seeds):
    for seed in seeds:
        solver = (Solver.CBC, Solver.HIGHS)[seed % 2]
        try:
            compare_with_prices(add_prices(draw_small_problem(seed), seed), solver)
        except AssertionError as error:
            error.add_note(f"seed {seed}, {solver}")
            raise


@pytest.mark.parametrize("whole", [0, 10_000], ids=["sifted", "whole"])
@pytest.mark.parametrize("seeds", [range(200, 240), range(240, 280)], ids=str)
def test_the_route_of_large_problems_finds_the_best_placement_too(seeds, whole, monkeypatch):
    monkeypatch.setattr(runner, "LARGE", 0)
    monkeypatch.setattr(pricing, "WHOLE", whole)
    monkeypatch.setattr(pricing, "_STEPS", 5)
    monkeypatch.setattr(search, "_FEWEST_EXTRA", 1)
    monkeypatch.setattr(search, "_EXTRA_PER_ROW", 0)
    for seed in seeds:
        problem = draw_small_problem(seed)
        try:
            compare(problem, BruteForce(problem), Solver.HIGHS)
        except AssertionError as error:
            error.add_note(f"seed {seed}")
            raise


def test_the_verifier_accepts_exactly_the_valid_and_full_placements():
    accepted = 0
    for seed in range(100):
        problem, dice = draw_small_problem(seed), Dice(seed)
        brute = BruteForce(problem)
        names = [None, *(affiliate.name for affiliate in problem.affiliates)]
        for valid in dice.sample(brute.valid, min(8, len(brute.valid))):
            for placement in (valid, valid | {dice.choice(sorted(valid)): dice.choice(names)}):
                expected = placement in brute.valid and not brute.can_add(placement)
                assert (not list_faults(problem, placement)) == expected, (seed, placement)
                accepted += expected
    assert accepted > 100


def test_the_drawn_problems_are_neither_all_easy_nor_all_infeasible():
    brutes = [BruteForce(draw_small_problem(seed)) for seed in range(100)]

    assert 5 <= sum(not brute.valid for brute in brutes) <= 40
    assert sum(len(brute.valid) > 20 for brute in brutes) >= 30
    assert sum(len(set(map(brute.lag, brute.valid))) > 1 for brute in brutes) >= 15
