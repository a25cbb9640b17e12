"""Find prices for a program, even one with millions of columns."""

import math
from dataclasses import replace

import numpy as np

from placement.engine.solvers.gap import TOLERANCE
from placement.engine.solvers.program import Floats, Mask, Method, Program, Request
from placement.engine.solvers.relaxation import Relaxation, pick_best, price_columns
from placement.engine.solvers.runner import Runner

# Counted in columns. Up to here, a solver is given the whole relaxation.
WHOLE = 25_000
_ROUNDED_PER_CHOICE = 5
_ESTIMATED = 200_000  # What the first estimate of the prices looks at.
_COLUMNS_PER_ROW = 25  # How many enter the working set at a time.
_LIKELY_PER_CHOICE = 12
_STAGES, _STEPS = 12, 40
_SMALL_GAIN = 1e-4
_PENALTY = 50  # For breaking a row by one, as a multiple of the largest weight.


def relax(
    runner: Runner, request: Request, working: Mask | None = None
) -> tuple[Relaxation, Mask] | None:
    """The relaxation and the columns to round it with. None if there is no solution.

    `working` holds columns to begin with, among them an option for each choice.
    """
    program, weights = request.program, request.weights
    if np.count_nonzero(program.upper) <= WHOLE:
        answer = runner.run(replace(request, start=None, method=Method.RELAX))
        if answer.bound == -math.inf and request.start is None:
            return None
        relaxation = price_columns(program, weights, answer.prices)
        return relaxation, relaxation.find_cheapest(_ROUNDED_PER_CHOICE * len(program.picks))
    if working is None and request.start is not None and request.is_count:
        # Nearly all options tie in a count, so an estimate could not tell them apart.
        working = request.start > 0
    if working is not None:
        return _sift(runner, request, price_columns(program, weights), working.copy())
    estimate, most = _estimate(runner, request), len(program.picks) + _count_batch(program)
    cheapest = np.flatnonzero(estimate.find_cheapest(most))
    working = np.zeros(len(weights), bool)
    working[cheapest[:: max(1, len(cheapest) // (2 * most))]] = True  # Thinned where many tie.
    working[pick_best(program, estimate.losses)] = True
    return _sift(runner, request, estimate, working)


def _count_batch(program: Program) -> int:
    return _COLUMNS_PER_ROW * max(1, len(program.row_lower))


def _sift(
    runner: Runner, request: Request, best: Relaxation, working: Mask
) -> tuple[Relaxation, Mask] | None:
    """Solve on the working set, and add the columns that its prices favour until none helps."""
    program, weights, clock = request.program, request.weights, runner.clock
    working[program.options :] = True
    turn = 0
    while clock.remaining:
        answer = runner.run(soften(request, working, Method.RELAX))
        if answer.prices is None:
            break
        latest = price_columns(program, weights, answer.prices)
        best = latest if latest.bound < best.bound + TOLERANCE else best
        if best.bound < np.minimum(weights, 0) @ program.upper - TOLERANCE:
            return None
        # How much each choice would gain from its best column.
        inside = np.where(working, latest.losses, math.inf)[: program.options]
        gains = np.minimum.reduceat(inside, program.firsts)
        wanting = np.flatnonzero(gains > TOLERANCE)
        close_enough = (request.gap.reach(answer.bound) - answer.bound) / 8 + TOLERANCE
        if not wanting.size or best.bound - answer.bound <= close_enough:
            break
        turn += 1
        wanting = np.random.default_rng(turn).permutation(wanting)
        wanting = wanting[
            np.argsort(-gains[wanting].round(6), kind="stable")[: _count_batch(program)]
        ]
        working[pick_best(program, latest.losses, turn)[wanting]] = True
    inside = np.where(working, best.losses, math.inf)
    most = len(program.picks) + _count_batch(program)
    columns = replace(best, losses=inside).find_cheapest(most)
    least = np.minimum.reduceat(inside[: program.options], program.firsts)
    columns[: program.options] |= inside[: program.options] == least[program.choice_of]
    return best, columns


def soften(request: Request, columns: Mask, method: Method) -> Request:
    """The request on these columns, which alone may have no solution: rows can break at a cost."""
    program, weights = request.program.select(columns), request.weights[columns]
    below, above = (np.flatnonzero(np.isfinite(s)) for s in (program.row_lower, program.row_upper))
    count = len(below) + len(above)
    program = replace(
        program,
        upper=np.append(program.upper, np.full(count, 1e9)),
        rows=np.concatenate([program.rows, below, above]),
        columns=np.append(program.columns, len(weights) + np.arange(count)),
        entries=np.concatenate([program.entries, np.ones(len(below)), -np.ones(len(above))]),
    )
    weights = np.append(weights, np.full(count, -_PENALTY * max(1, np.abs(weights).max())))
    return Request(program=program, weights=weights, seconds=request.seconds, method=method)


def _estimate(runner: Runner, request: Request) -> Relaxation:
    """Adjust prices on a sample of the choices, then on the likeliest options of them all."""
    program, weights = request.program, request.weights
    stride = math.ceil(program.options / _ESTIMATED)
    sample = np.ones(len(weights), bool)
    sample[: program.options] = program.choice_of % stride == 0
    part = program.select(sample)
    part = replace(part, picks=part.picks * program.picks.sum() / part.picks.sum())
    prices, radius = np.zeros(len(part.row_lower)), float(np.abs(weights).mean())
    best = price_columns(program, weights, _adjust(runner, part, weights[sample], prices, radius))
    for _ in range(_STAGES):
        likely = best.find_cheapest(_LIKELY_PER_CHOICE * len(program.picks))
        # Further from the present prices, the options that were left out would matter.
        radius = min(radius, float(best.losses[likely].max()))
        prices = _adjust(runner, program.select(likely), weights[likely], best.prices, radius)
        latest = price_columns(program, weights, prices)
        gained = best.bound - latest.bound
        best, radius = (latest, radius) if gained > 0 else (best, radius / 3)
        if not runner.clock.remaining or 0 <= gained < _SMALL_GAIN * abs(best.bound):
            break
    return best


def _adjust(
    runner: Runner, program: Program, weights: Floats, prices: Floats, radius: float
) -> Floats:
    """Raise the price of each row that is over its limit, and lower that of one with room.

    A row's step grows while its direction holds, and is halved when it turns.
    """
    step = radius / 20
    steps, last = np.full(len(prices), step), np.zeros(len(prices))
    lowest = np.where(
        np.isfinite(program.row_lower), prices - radius, np.maximum(0, prices - radius)
    )
    highest = np.where(
        np.isfinite(program.row_upper), prices + radius, np.minimum(0, prices + radius)
    )
    best_bound, best_prices = math.inf, prices
    for turn in range(_STEPS):
        if not runner.clock.remaining or runner.clock.poll():
            break
        relaxation = price_columns(program, weights, prices)
        if relaxation.bound < best_bound:
            best_bound, best_prices = relaxation.bound, prices
        values = np.zeros(len(weights))
        values[pick_best(program, relaxation.losses, turn)] = program.picks
        values[program.options :] = (relaxation.gains > 0) * program.upper[program.options :]
        sums = program.sum_rows(values)
        wanted = np.clip(sums, program.row_lower, program.row_upper)
        wanted = np.where(prices > 0, program.row_upper, wanted)
        direction = np.sign(sums - np.where(prices < 0, program.row_lower, wanted))
        steps *= np.select([direction * last > 0, direction * last < 0], [1.2, 0.5], 1)
        steps = np.clip(steps, step / 100, step * 2)
        prices, last = np.clip(prices + direction * steps, lowest, highest), direction
    return best_prices
