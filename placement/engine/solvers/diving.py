"""Round a relaxation one column at a time, solving it again after each.

Counters go first, then the options that take most room. The small ones that are left can fill
whatever room remains, so little is lost.
"""

import math
from collections.abc import Callable

import highspy
import numpy as np

from placement.engine.solvers.gap import TOLERANCE
from placement.engine.solvers.program import Floats, Request

_STEPS_PER_ROW = 30


def dive(highs: highspy.Highs, request: Request, should_stop: Callable[[], bool]) -> Floats | None:
    """`highs` holds the program's relaxation. None if the dive comes to a dead end."""
    program = request.program
    lower, upper = np.zeros(len(program.upper)), program.upper.copy()
    sizes = program.measure_columns()
    # A counter that costs something follows from the options, so it can wait.
    is_free = request.weights[program.options :] == 0
    sizes[program.options :] = np.where(is_free, sizes[program.options :] + 2 * sizes.max(), -1)

    def solve_within(column: int, low: float, high: float) -> float:
        highs.changeColBounds(column, low, high)
        return _solve(highs)

    value = _solve(highs)
    for _ in range(_STEPS_PER_ROW * (len(program.row_lower) + 1)):
        if value == -math.inf or should_stop():
            break
        values = np.array(highs.getSolution().col_value)
        split = np.flatnonzero(np.abs(values - values.round()) > TOLERANCE)
        if not split.size:
            return values
        column = int(split[np.argmax(sizes[split] + values[split] % 1)])
        if column < program.options:
            # Or the fraction would only pass from one large option to the next.
            whole = np.floor(values + TOLERANCE)
            kept = np.flatnonzero((sizes >= sizes[column]) & (whole > lower))
            kept = kept[kept < program.options]
            lower[kept] = whole[kept]
            highs.changeColsBounds(len(kept), kept.astype(np.int32), lower[kept], upper[kept])
        up = (math.ceil(values[column]), upper[column])
        down = (lower[column], math.floor(values[column]))
        # The second try is the likelier to stand, which saves solving the first again.
        near, far = (up, down) if values[column] % 1 >= 0.5 else (down, up)
        chosen, before, value = far, value, solve_within(column, *far)
        if value < before - TOLERANCE:
            if (other := solve_within(column, *near)) >= value:
                chosen, value = near, other
            else:
                solve_within(column, *far)
        lower[column], upper[column] = chosen
    return None


def _solve(highs: highspy.Highs) -> float:
    highs.run()
    is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return -highs.getObjectiveValue() if is_solved else -math.inf
