"""Improve a solution by shifting one choice at a time: a tabu search, guided by the prices.

A shift may break a row. The penalty on that row then grows until another shift relieves it, which
finds the long chains of exchanges that full affiliates call for.
"""

import math

import numpy as np

from placement.engine.solvers.clock import Clock
from placement.engine.solvers.gap import TOLERANCE
from placement.engine.solvers.neighbourhood import Neighbourhood
from placement.engine.solvers.program import Floats, Indices, Mask, Program, Request
from placement.engine.solvers.relaxation import Relaxation, pick_best

_FEWEST_EXTRA = 500  # Options beside each choice's best.
_EXTRA_PER_ROW = 6
_MOST_CELLS = 20_000_000
_PATIENCE_PER_OPTION = 3  # Shifts without a better solution, after which the search ends.
_LONGEST_BAN = 5  # For this many shifts at most, an option that was left cannot be taken again.
_FIRST_PENALTY = 0.3  # As a share of a usual loss.
_GROWTH, _DECAY = 1.04, 0.997  # Of a penalty at each shift, while its row is broken or not.


def shift(
    request: Request, relaxation: Relaxation, values: Floats, enough: float, clock: Clock
) -> Floats | None:
    """The best solution met on the way from `values`, which may break rows, until `enough`."""
    program, rows = request.program, len(request.program.row_lower)
    options = _choose_options(program, relaxation, values)
    is_about_options = not request.weights[program.options :].any()
    if not (is_about_options and 0 < np.count_nonzero(options) * rows <= _MOST_CELLS):
        return None
    around = Neighbourhood(program, relaxation, values, options)
    weights = request.weights[around.columns]
    walk = _Walk(around, relaxation.losses[around.columns], np.flatnonzero(values[around.columns]))
    enough -= float(request.weights @ values - weights[walk.picked].sum())

    best, best_value, last_gain = None, -math.inf, 0
    while walk.shifts - last_gain < _PATIENCE_PER_OPTION * len(weights) and best_value < enough:
        if walk.shifts % 32 == 0 and (clock.poll() or not clock.remaining):
            break
        if not walk.is_broken and (value := weights[walk.picked].sum()) > best_value + TOLERANCE:
            best, best_value, last_gain = walk.picked.copy(), value, walk.shifts
        walk.take_best_shift()
    return None if best is None else around.expand(best)


def _choose_options(program: Program, relaxation: Relaxation, values: Floats) -> Mask:
    """Those in use, and those of least loss, of the choices that then have more than one."""
    extra = max(_FEWEST_EXTRA, _EXTRA_PER_ROW * len(program.row_lower))
    near = np.flatnonzero(relaxation.find_cheapest(len(program.picks) + extra)[: program.options])
    if len(near) > (most := len(program.picks) + 2 * extra):  # Many tie.
        near = np.random.default_rng(0).choice(near, most, replace=False)
    options = values[: program.options] > 0
    options[near] = options[pick_best(program, relaxation.losses)] = True
    has_others: Mask = (np.add.reduceat(options, program.firsts) > 1)[program.choice_of]
    return options & has_others


class _Walk:
    def __init__(self, around: Neighbourhood, losses: Floats, picked: Indices) -> None:
        self._around, self._losses, self.picked = around, losses, picked
        self.shifts = 0
        self._excess = around.excess.copy()
        self._broken = self._excess > around.allowed
        self._banned_until = np.zeros(len(losses))
        self._banned_until[picked] = math.inf
        self._bans = np.random.default_rng(0).integers(1, _LONGEST_BAN + 1, 997).tolist()

        # The few sides that each kind touches: first for taking it, then for leaving it.
        is_used = around.entries != 0
        sides = np.argsort(~is_used, axis=1, kind="stable")[:, : is_used.sum(axis=1).max()]
        entries = np.take_along_axis(around.entries, sides, axis=1)
        self._sides = np.vstack([sides, sides]).T.copy()
        self._entries = np.vstack([entries, -entries]).T.copy()

        usual_entry = (np.abs(around.entries).sum(axis=0) + 1) / (is_used.sum(axis=0) + 1)
        self._penalties = _FIRST_PENALTY * max(float(losses.mean()), TOLERANCE) / usual_entry
        self._lowest, self._highest = self._penalties / 10, self._penalties * 1e9

    @property
    def is_broken(self) -> bool:
        return bool(self._broken.any())

    def take_best_shift(self) -> None:
        around, excess, sides, picked = self._around, self._excess, self._sides, self.picked
        penalties = self._penalties * np.where(excess > TOLERANCE, _GROWTH, _DECAY)
        highest = np.where(self._broken, self._highest, around.costs)
        self._penalties = penalties = np.minimum(np.maximum(penalties, self._lowest), highest)

        after = np.maximum(excess[sides] + self._entries, 0) - np.maximum(excess, 0)[sides]
        taking, leaving = (penalties[sides] * after).sum(axis=0).reshape(2, -1)
        left = leaving[around.kind_of[picked]] - self._losses[picked]
        changes = self._losses + taking[around.kind_of] + left[around.choice_of]
        changes[self._banned_until > self.shifts] = math.inf
        self.shifts += 1
        if changes[new := changes.argmin()] == math.inf:
            return
        old, picked[around.choice_of[new]] = picked[around.choice_of[new]], new
        excess += around.entries[around.kind_of[new]] - around.entries[around.kind_of[old]]
        self._broken = excess > around.allowed
        self._banned_until[new] = math.inf
        self._banned_until[old] = self.shifts + self._bans[self.shifts % len(self._bans)]
