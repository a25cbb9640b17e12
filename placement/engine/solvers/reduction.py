"""Make a request smaller before a solver sees it.

A choice with one option left is taken out. Interchangeable choices are counted together, so that
no solver searches through their orderings: where scores play no part, most families are
interchangeable with many others of their size.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from placement.engine.solvers.gap import Gap
from placement.engine.solvers.program import Floats, Indices, Mask, Program, Request


class Reduced:
    """The request on these columns, which must leave an option for every choice."""

    def __init__(self, request: Request, columns: Mask) -> None:
        program, weights = request.program.select(columns), request.weights[columns]
        start = None if request.start is None else request.start[columns]
        self._columns = columns
        self._fixed = np.zeros(len(weights))
        is_single = np.bincount(program.choice_of, minlength=len(program.picks)) == 1
        self._fixed[program.firsts[is_single]] = 1
        self.offset = float(weights @ self._fixed)

        gap = request.gap
        if start is not None:
            # A share of the smaller total would ask for more than the request does.
            gap = Gap(gap.share, gap.reach(value := float(weights @ start)) - value)
        self._kept = self._fixed == 0
        self._tables = _list_alike(program, weights, np.flatnonzero(~is_single))
        upper, picks, taken = (
            program.upper.copy(),
            program.picks.copy(),
            program.sum_rows(self._fixed),
        )
        for table in self._tables:
            self._kept[table[1:]] = False
            upper[table[0]] = picks[program.choice_of[table[0, 0]]] = len(table)
            if start is not None:
                start[table[0]] = start[table].sum(axis=0)
        program = replace(
            program,
            upper=upper,
            picks=picks,
            row_lower=program.row_lower - taken,
            row_upper=program.row_upper - taken,
        )
        self.request = replace(
            request,
            program=program.select(self._kept),
            weights=weights[self._kept],
            start=None if start is None else start[self._kept],
            gap=gap,
        )

    def expand(self, reduced_values: Floats) -> Floats:
        """Deal the counts of a whole-number solution out to the choices, in their order."""
        values = self._fixed.copy()
        values[self._kept] = reduced_values
        for table in self._tables:
            picked = np.repeat(np.arange(table.shape[1]), values[table[0]].astype(np.intp))
            values[table[0]] = 0
            values[table[np.arange(len(table)), picked]] = 1
        expanded = np.zeros(len(self._columns))
        expanded[self._columns] = values
        return expanded


def _list_alike(program: Program, weights: Floats, choices: Indices) -> list[Indices]:
    """For each set of alike choices, a table of their columns with one line per choice."""
    # Columns are compared by weight and by a 64-bit hash of their entries.
    mixed = program.entries.view(np.uint64) + program.rows.astype(np.uint64)
    for _ in range(2):
        mixed = (mixed ^ (mixed >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15)
    hashes = np.zeros(len(weights), np.uint64)
    np.add.at(hashes, program.columns, mixed ^ (mixed >> np.uint64(31)))
    spans = list(pairwise([*program.firsts.tolist(), program.options]))
    alike: dict[bytes, list[tuple[int, int]]] = {}
    for first, end in (spans[choice] for choice in choices.tolist()):
        key = hashes[first:end].tobytes() + weights[first:end].tobytes()
        alike.setdefault(key, []).append((first, end))
    return [np.array([np.arange(*span) for span in same]) for same in alike.values() if same[1:]]
