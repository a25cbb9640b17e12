"""The local search that follows rounding."""

import math
from dataclasses import replace

import numpy as np
import pytest

from placement.engine.model import Model
from placement.engine.solution import Solver
from placement.engine.solvers.clock import Clock
from placement.engine.solvers.gap import Gap
from placement.engine.solvers.neighbourhood import Neighbourhood
from placement.engine.solvers.pricing import relax
from placement.engine.solvers.program import Request
from placement.engine.solvers.runner import Runner
from placement.engine.solvers.shifting import shift
from placement.engine.units import Units
from tests.placement.engine.random_problems import Dice, draw_plain_problem, draw_small_problem


def pose(problem, at_least_people=0):
    model = Model(Units(problem))
    program = model.program
    if at_least_people:
        program = program.require(model.weigh(lambda unit: unit.needs["people"]), at_least_people)
    request = Request(program=program, weights=model.weigh_pairs(model.units.values), seconds=60)
    relaxed = relax(Runner(Solver.HIGHS, 0, Clock(60)), request) if program.options else None
    return model, request, relaxed and relaxed[0]


def test_the_table_calls_broken_exactly_what_the_program_refuses():
    verdicts = []
    for seed in range(150):
        model, request, relaxation = pose(draw_small_problem(seed), at_least_people=seed % 3)
        if relaxation is None:
            continue
        program, dice = request.program, Dice(seed)
        start = model.encode([None] * len(program.picks))
        around = Neighbourhood(program, relaxation, start, np.ones(program.options, bool))
        taken_at_first = around.entries[around.kind_of[start[: program.options] > 0]].sum(axis=0)
        for _ in range(10):
            picked = [
                dice.choice(np.flatnonzero(around.choice_of == choice))
                for choice in range(len(program.picks))
            ]
            excess = around.excess + around.entries[around.kind_of[picked]].sum(axis=0)
            is_kept = bool((excess - taken_at_first <= around.allowed).all())
            assert is_kept == program.admits(around.expand(picked)), seed
            verdicts.append(is_kept)
    assert min(verdicts.count(True), verdicts.count(False)) > 100


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("size", [0, 2], ids=["any size", "minimum average size"])
@pytest.mark.parametrize("first", [None, "Office 0"], ids=["nobody placed", "one overfilled"])
def test_shifting_alone_comes_within_a_hundredth_of_the_best(seed, size, first):
    problem = draw_plain_problem(
        seed, cases=40, affiliates=4, whole_year=True, min_average_size=size
    )
    model, request, relaxation = pose(problem)
    bound = Runner(Solver.HIGHS, 0, Clock(60)).run(replace(request, gap=Gap(0.001))).bound

    values = shift(request, relaxation, model.encode([first] * 40), math.inf, Clock(60))

    assert request.program.admits(values)
    assert request.weights @ values >= 0.99 * bound


def test_shifting_ends_as_soon_as_it_has_enough_or_has_to():
    model, request, relaxation = pose(draw_plain_problem(1, cases=40, affiliates=4))
    start = model.encode([None] * 40)

    assert 5 <= request.weights @ shift(request, relaxation, start, 5, Clock(60)) < 8
    assert shift(request, relaxation, start, math.inf, Clock(0)) is None
    assert shift(request, relaxation, start, math.inf, Clock(60, lambda: True)) is None
