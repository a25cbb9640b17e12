"""Maximize one objective, using the relaxation to leave out columns that cannot matter."""

import math
from dataclasses import dataclass, replace

import numpy as np

from placement.engine.solvers.gap import TOLERANCE
from placement.engine.solvers.program import Answer, Floats, Mask, Program, Request
from placement.engine.solvers.runner import Runner

# The first search only has to find a good placement; the second one, if needed, proves the gap.
_COLUMNS_PER_CHOICE = 3
_FIRST_NODES = 200


@dataclass(frozen=True)
class Relaxation:
    """No solution exceeds `bound`, less the loss of each column that it uses."""

    bound: float
    losses: Floats

    def find_columns(self, at_least: float) -> Mask:
        """The only columns that a solution worth this much can use."""
        return self.losses <= max(0.0, self.bound - at_least) + TOLERANCE


def price_columns(program: Program, weights: Floats, prices: Floats) -> Relaxation:
    """The Lagrangian bound, which holds for any prices, so a solver's errors cannot spoil it."""
    sides = np.where(prices > 0, program.row_upper, program.row_lower)
    priced = np.isfinite(sides) & (np.arange(len(prices)) >= program.choices)
    prices = np.where(priced, prices, 0.0)
    charges = np.bincount(program.columns, program.entries * prices[program.rows], len(weights))
    gains = np.where(program.upper > 0, weights - charges, -math.inf)

    in_choice = program.rows < program.choices
    choices, columns = program.rows[in_choice], program.columns[in_choice]
    best = np.full(program.choices, -math.inf)
    np.maximum.at(best, choices, gains[columns])
    losses, others = np.zeros(len(weights)), np.maximum(gains, 0) * program.upper
    losses[columns], others[columns] = best[choices] - gains[columns], 0
    return Relaxation(float(prices[priced] @ sides[priced] + best.sum() + others.sum()), losses)


def maximize(runner: Runner, request: Request) -> Answer:
    """Search every column. The answer is never worse than the start."""
    return _keep_better(request, runner.run(request))


def maximize_by_prices(runner: Runner, request: Request) -> tuple[Answer, Relaxation | None]:
    """Search the columns of least loss first, then all that could still beat the result."""
    program, weights, clock = request.program, request.weights, runner.clock
    deadline = clock.elapsed + request.seconds
    relaxed = runner.run(replace(request, start=None, relaxed=True))
    if relaxed.prices is None:
        return maximize(runner, replace(request, seconds=deadline - clock.elapsed)), None
    relaxation = price_columns(program, weights, relaxed.prices)

    def search(columns: Mask, start: Floats | None, nodes: int | None) -> Answer:
        if start is not None:
            columns = columns | (start > 0)
        limited = replace(request, start=start, nodes=nodes, seconds=deadline - clock.elapsed)
        answer = _keep_better(limited, runner.run(limited, columns))
        outside = relaxation.bound - relaxation.losses[~columns].min(initial=math.inf)
        return replace(answer, bound=min(relaxation.bound, max(answer.bound, outside)))

    count = min(len(weights) - 1, _COLUMNS_PER_CHOICE * program.choices)
    cheapest = relaxation.losses <= np.partition(relaxation.losses, count)[count] + TOLERANCE
    first = search(cheapest, request.start, _FIRST_NODES)
    value = -math.inf if first.values is None else float(weights @ first.values)
    if request.gap.allows(value, first.bound):
        return replace(first, finished=True), relaxation
    second = search(relaxation.find_columns(request.gap.reach(value)), first.values, None)
    return replace(second, bound=min(first.bound, second.bound)), relaxation


def _keep_better(request: Request, answer: Answer) -> Answer:
    start, weights = request.start, request.weights
    if start is not None and (answer.values is None or weights @ answer.values < weights @ start):
        return replace(answer, values=start)
    return answer
