"""What every solver is given, and what it answers."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from placement.engine.solvers.gap import EXACT, TOLERANCE, Gap

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, kw_only=True)
class Program:
    """Whole numbers from zero to `upper`, held by rows whose entries are listed one by one.

    Each of the first `choices` rows picks exactly one of its columns, and these share no column.
    """

    upper: Floats
    rows: Indices
    columns: Indices
    entries: Floats
    row_lower: Floats
    row_upper: Floats
    choices: int

    def admits(self, values: Floats) -> bool:
        sums = np.bincount(self.rows, self.entries * values[self.columns], len(self.row_lower))
        return bool(
            (values <= self.upper).all()
            and (sums >= self.row_lower - TOLERANCE).all()
            and (sums <= self.row_upper + TOLERANCE).all()
        )

    def require(self, weights: Floats, at_least: float) -> Self:
        """The same program with one more row."""
        columns = np.flatnonzero(weights)
        return replace(
            self,
            rows=np.append(self.rows, np.full(len(columns), len(self.row_lower))),
            columns=np.append(self.columns, columns),
            entries=np.append(self.entries, weights[columns]),
            row_lower=np.append(self.row_lower, at_least),
            row_upper=np.append(self.row_upper, math.inf),
        )

    def forbid(self, columns: Mask) -> Self:
        return replace(self, upper=np.where(columns, 0.0, self.upper))

    def select(self, columns: Mask) -> Self:
        """A smaller program, of these columns only."""
        kept = columns[self.columns]
        return replace(
            self,
            upper=self.upper[columns],
            rows=self.rows[kept],
            columns=(np.cumsum(columns) - 1)[self.columns[kept]],
            entries=self.entries[kept],
        )


@dataclass(frozen=True, kw_only=True)
class Request:
    """Maximize `weights` times the columns."""

    program: Program
    weights: Floats
    seconds: float
    gap: Gap = EXACT
    start: Floats | None = None
    nodes: int | None = None  # A limit on effort that, unlike time, is the same on every run.
    relaxed: bool = False  # Allow fractions, and answer with prices.


@dataclass(frozen=True, kw_only=True)
class Answer:
    values: Floats | None = None  # The best found.
    bound: float = math.inf  # Minus infinity where nothing is feasible.
    finished: bool = False  # False after a stop on time or nodes.
    prices: Floats | None = None  # By row: what one more unit of it would gain.


INFEASIBLE = Answer(bound=-math.inf, finished=True)


class SolverFailure(Exception):
    """A solver could not start, crashed, or answered nonsense."""
