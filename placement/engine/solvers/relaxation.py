"""What prices on the rows prove."""

import math
from dataclasses import dataclass, replace

import numpy as np

from placement.engine.solvers.gap import TOLERANCE
from placement.engine.solvers.program import Floats, Indices, Mask, Program, add_up


@dataclass(frozen=True)
class Relaxation:
    """No solution exceeds `bound`, less the loss of each column that it uses.

    This is the Lagrangian bound. It holds for any prices, so a solver's errors cannot spoil it.
    """

    bound: float
    losses: Floats
    prices: Floats
    gains: Floats  # Each counter's weight, less its price.

    def find_columns(self, at_least: float) -> Mask:
        """The only columns that a solution worth this much can use."""
        return self.losses <= max(0.0, self.bound - at_least) + TOLERANCE

    def find_cheapest(self, count: int) -> Mask:
        """This many columns of least loss, and any that lose no more."""
        count = min(count, len(self.losses) - 1)
        limit = float(np.partition(self.losses, count)[count])
        return np.isfinite(self.losses) & (self.losses <= limit + TOLERANCE)


def price_columns(program: Program, weights: Floats, prices: Floats | None = None) -> Relaxation:
    """Without prices: what could be reached if there were room for every first choice."""
    gains = np.where(program.upper > 0, weights, -math.inf)
    bound = 0.0
    if prices is None:
        prices = np.zeros(len(program.row_lower))
    else:
        sides = np.where(prices > 0, program.row_upper, program.row_lower)
        priced = np.isfinite(sides)
        prices, bound = np.where(priced, prices, 0.0), float(prices[priced] @ sides[priced])
        gains -= add_up(program.columns, program.entries * prices[program.rows], len(weights))

    options, counters = gains[: program.options], gains[program.options :]
    best = np.maximum.reduceat(options, program.firsts)
    bound += float(best @ program.picks)
    bound += float(np.maximum(counters, 0) @ program.upper[program.options :])
    losses = np.where(program.upper > 0, 0.0, math.inf)
    losses[: program.options] = best[program.choice_of] - options
    return Relaxation(bound, losses, prices, counters.copy())


def pick_best(program: Program, losses: Floats, turn: int = 0) -> Indices:
    """An option of no loss for each choice. Ties are spread, and differently at each turn."""
    best = np.flatnonzero(losses[: program.options] <= TOLERANCE / 1000)
    counts = np.bincount(program.choice_of[best], minlength=len(program.picks))
    spread = (np.arange(len(counts)) + turn) * 7919
    picked: Indices = best[np.cumsum(counts) - counts + spread % counts]
    return picked


def hold(program: Program, weights: Floats, reached: float, relaxation: Relaxation) -> Program:
    """The program of the solutions that are worth `reached`, when the weights are whole numbers.

    Where that is the bound, dropping columns and closing rows does it, which is easier to solve
    than one more row.
    """
    program = program.forbid(~relaxation.find_columns(reached))
    if reached < relaxation.bound - TOLERANCE or (relaxation.gains > TOLERANCE).any():
        return program.require(weights, reached)
    costly = np.append(np.zeros(program.options, bool), relaxation.gains < -TOLERANCE)
    return replace(
        program.forbid(costly),
        row_lower=np.where(relaxation.prices > TOLERANCE, program.row_upper, program.row_lower),
        row_upper=np.where(relaxation.prices < -TOLERANCE, program.row_lower, program.row_upper),
    )
