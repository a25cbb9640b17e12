"""The adapters, and the points on which the solver libraries surprise."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from placement.engine.model import Model
from placement.engine.solution import Solver
from placement.engine.solvers import pricing, search
from placement.engine.solvers.clock import Clock
from placement.engine.solvers.gap import Gap
from placement.engine.solvers.highs_process import HighsProcess
from placement.engine.solvers.program import Method, Request, SolverFailure
from placement.engine.solvers.reduction import Reduced
from placement.engine.solvers.relaxation import price_columns
from placement.engine.solvers.runner import Runner
from placement.engine.units import Units
from tests.placement.engine.builders import family, office, round_of
from tests.placement.engine.random_problems import Dice, draw_plain_problem, draw_small_problem


@pytest.fixture(params=[Solver.CBC, Solver.HIGHS])
def runner(request):
    return Runner(request.param, 0, Clock(60))


def ask_for_scores(problem, **settings):
    model = Model(Units(problem))
    weights = model.weigh_pairs(model.units.values)
    return model, Request(program=model.program, weights=weights, seconds=60, **settings)


def test_a_poor_warm_start_is_not_called_optimal(runner):
    model, request = ask_for_scores(draw_plain_problem(3, cases=15, affiliates=4))
    cold = runner.run(request)

    warm = runner.run(replace(request, start=model.encode([None] * 15)))

    assert warm.bound == pytest.approx(cold.bound)
    assert request.weights @ warm.values == pytest.approx(cold.bound)
    assert cold.bound > 5


def test_a_stop_at_the_gap_keeps_the_bound_above_the_value(runner):
    _, request = ask_for_scores(draw_plain_problem(5, cases=30, affiliates=8, slack=0.9))

    rough = runner.run(replace(request, gap=Gap(0.2)))

    assert rough.finished
    assert request.weights @ rough.values < runner.run(request).bound <= rough.bound


def test_a_stop_on_effort_is_not_called_finished(runner):
    # Knapsacks whose values follow their weights, which no solver settles without branching.
    dice = Dice(1)
    sizes = [dice.randint(50, 150) for _ in range(24)]
    cases = [
        family(str(n), size, **{at: size + dice.random() for at in ("Ash", "Bay", "Cove")})
        for n, size in enumerate(sizes)
    ]
    offices = [office(name, sum(sizes) // 4) for name in ("Ash", "Bay", "Cove")]
    model, request = ask_for_scores(round_of(cases, offices))

    stopped = runner.run(replace(request, nodes=1, start=model.encode([None] * 24)))

    assert not stopped.finished
    assert request.weights @ stopped.values < stopped.bound < math.inf


def test_prices_have_the_sign_that_gives_the_relaxations_bound(runner):
    cases = [family("1", 2, Ash=1.0), family("2", 2, Ash=0.6)]
    _, request = ask_for_scores(round_of(cases, [office("Ash", 3)]), method=Method.RELAX)

    prices = runner.run(request).prices

    assert prices[-1] == pytest.approx(0.3)
    relaxation = price_columns(request.program, request.weights, prices)
    assert relaxation.bound == pytest.approx(1.3)
    assert relaxation.losses == pytest.approx([0, 0.4, 0, 0])


@pytest.mark.parametrize("whole", [0, math.inf], ids=["sifted", "whole"])
def test_leaving_out_columns_by_their_prices_loses_nothing(runner, whole, monkeypatch):
    monkeypatch.setattr(search, "_FEWEST_EXTRA", 1)
    monkeypatch.setattr(search, "_EXTRA_PER_ROW", 0)
    monkeypatch.setattr(pricing, "_COLUMNS_PER_ROW", 1)
    monkeypatch.setattr(pricing, "_STEPS", 5)
    monkeypatch.setattr(pricing, "WHOLE", whole)
    runner.is_large = True
    problems = [draw_small_problem(seed) for seed in range(25)]
    problems += [draw_plain_problem(seed, cases=14, affiliates=5) for seed in range(4)]
    for problem in problems:
        _, request = ask_for_scores(problem)
        if request.program.options:
            full, (priced, _) = runner.run(request), search.maximize(runner, request)

            assert priced.finished
            assert priced.bound == pytest.approx(full.bound, abs=1e-5)
            if full.values is not None:
                assert request.weights @ priced.values == pytest.approx(full.bound, abs=1e-5)


def test_alike_families_are_counted_together_and_dealt_out_again():
    cases = [family(number, Ash=1, Bay=1) for number in "123"] + [family("4", 2, Ash=1, Bay=1)]
    model, request = ask_for_scores(round_of(cases, [office("Ash", 3), office("Bay", 2)]))

    start = model.encode([None, "Bay", "Ash", "Ash"])
    merged = Reduced(replace(request, start=start), request.program.upper > 0)

    assert merged.request.start.tolist() == [1, 1, 1, 1, 0, 0]
    assert model.decode(merged.expand(np.array([1, 2, 0, 1, 0, 0]))) == ["Ash", "Bay", "Bay", "Ash"]


def test_the_highs_process_ends_in_mid_search_when_its_parent_goes():
    rules = {"whole_year": True, "min_average_size": Fraction(14, 5)}
    _, request = ask_for_scores(draw_plain_problem(2, cases=400, affiliates=40, **rules))
    highs = HighsProcess()
    asked = []

    def hang_up():
        asked.append(True)
        if len(asked) == 8:
            highs._process.stdin.close()  # What the system does when a parent is killed.
        return False

    try:
        with pytest.raises(SolverFailure, match="status 0"):
            highs.run(request, Clock(60, hang_up))
    finally:
        highs.close()
