"""The options near a solution, as a table without counters, for a local search to work on."""

import math

import numpy as np

from placement.engine.solvers.gap import TOLERANCE
from placement.engine.solvers.program import Floats, Indices, Mask, Program
from placement.engine.solvers.relaxation import Relaxation


class Neighbourhood:
    """Each row has two sides, its upper limit and then its lower one, both as upper limits.

    A counter that adds up options gives way to that sum. Any other keeps its value, as does a
    choice that has only one of these options.
    """

    def __init__(
        self, program: Program, relaxation: Relaxation, values: Floats, options: Mask
    ) -> None:
        self._program, self._values = program, values
        self.columns: Indices = np.flatnonzero(options)
        part = program.select(np.append(options, np.ones(len(values) - program.options, bool)))
        firsts, self.choice_of = part.firsts, part.choice_of
        table = np.zeros((len(part.row_lower), len(part.upper)))
        table[part.rows, part.columns] = part.entries
        table, of_counters = table[:, : part.options], table[:, part.options :]
        sums = program.sum_rows(values)
        above, below = sums - program.row_upper, program.row_lower - sums
        prices = relaxation.prices.copy()

        self._totals: list[tuple[int, int]] = []
        is_sum = (program.row_lower == 0) & (program.row_upper == 0)
        is_sum &= (np.count_nonzero(of_counters, axis=1) == 1) & (of_counters.sum(axis=1) == -1)
        for row in np.flatnonzero(is_sum).tolist():
            counter = int(of_counters[row].argmin())
            column, change = program.options + counter, sums[row]
            for other in np.flatnonzero((of_counters[:, counter] != 0) & ~is_sum).tolist():
                table[other] += of_counters[other, counter] * table[row]
                above[other] += of_counters[other, counter] * change
                below[other] -= of_counters[other, counter] * change
            total = values[column] + change
            above[row], below[row] = total - program.upper[column], -total
            prices[row] = relaxation.gains[counter]
            self._totals.append((row, column))

        # What a choice's options share cancels out, so that no shift leaves and enters one row.
        is_shared = np.add.reduceat(table != 0, firsts, axis=1) > 1
        table -= (is_shared * np.maximum.reduceat(table, firsts, axis=1))[:, self.choice_of]

        # Where a row has a price, the room left in it is a loss: its other side costs that much.
        costs = np.maximum(0, np.append(-prices, prices))
        excess, opposite = np.append(above, below), np.append(below, above)
        is_costly = (costs > TOLERANCE) & np.isfinite(opposite)
        wanted = np.where(is_costly, -opposite, excess)
        used = np.isfinite(wanted)
        self.excess: Floats = wanted[used]  # By side: how far `values` is past what is wanted.
        self.allowed: Floats = (wanted[used] - excess[used]) + TOLERANCE  # Past it, a row breaks.
        self.costs: Floats = np.where(is_costly, costs, math.inf)[used]
        # Options that take the same room are of one kind.
        kinds, self.kind_of = np.unique(table.T, axis=0, return_inverse=True)
        self.entries: Floats = np.hstack([kinds, -kinds])[:, used]  # By kind, then side.

    def expand(self, picked: Indices) -> Floats:
        """A value for every column of the program, given one of these options for each choice."""
        values = self._values.copy()
        values[self.columns] = 0
        values[self.columns[picked]] = 1
        sums = self._program.sum_rows(values)
        for row, column in self._totals:
            values[column] += sums[row]
        return values
