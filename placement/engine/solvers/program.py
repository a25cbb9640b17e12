"""What every solver is given, and what it answers."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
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

    The first columns are options, in the order of the choices that they belong to. The options of
    a choice add up to its `picks`. The columns after them are counters.
    """

    upper: Floats
    choice_of: Indices  # For each option.
    picks: Floats  # For each choice.
    rows: Indices
    columns: Indices
    entries: Floats
    row_lower: Floats
    row_upper: Floats

    @property
    def options(self) -> int:
        return len(self.choice_of)

    @cached_property
    def firsts(self) -> Indices:
        """Each choice's first option."""
        return np.searchsorted(self.choice_of, np.arange(len(self.picks)))

    def sum_rows(self, values: Floats) -> Floats:
        return add_up(self.rows, self.entries * values[self.columns], len(self.row_lower))

    def measure_columns(self) -> Floats:
        """How much of the rows each column takes up."""
        return add_up(self.columns, np.abs(self.entries), len(self.upper))

    def admits(self, values: Floats) -> bool:
        sums = self.sum_rows(values)
        return bool(
            (values <= self.upper).all()
            and (
                add_up(self.choice_of, values[: self.options], len(self.picks)) == self.picks
            ).all()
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
        """A smaller program, of these columns and the choices that they belong to."""
        kept = np.flatnonzero(columns[self.columns])
        choice_of = self.choice_of[columns[: self.options]]
        choices = np.bincount(choice_of, minlength=len(self.picks)) > 0
        return replace(
            self,
            upper=self.upper[columns],
            choice_of=(np.cumsum(choices) - 1)[choice_of],
            picks=self.picks[choices],
            rows=self.rows[kept],
            columns=(np.cumsum(columns) - 1)[self.columns[kept]],
            entries=self.entries[kept],
        )

    def spell_out(self) -> Self:
        """The same program as a solver takes it, with a last row for each choice."""
        return replace(
            self,
            choice_of=self.choice_of[:0],
            picks=self.picks[:0],
            rows=np.append(self.rows, self.choice_of + len(self.row_lower)),
            columns=np.append(self.columns, np.arange(self.options)),
            entries=np.append(self.entries, np.ones(self.options)),
            row_lower=np.append(self.row_lower, self.picks),
            row_upper=np.append(self.row_upper, self.picks),
        )


class Method(Enum):
    SEARCH = auto()  # Branch and bound.
    RELAX = auto()  # Allow fractions, and answer with prices.
    DIVE = auto()  # Round the relaxation step by step, which is quick and proves nothing.


@dataclass(frozen=True, kw_only=True)
class Request:
    """Maximize `weights` times the columns."""

    program: Program
    weights: Floats
    seconds: float
    gap: Gap = EXACT
    start: Floats | None = None
    nodes: int | None = None  # A limit on effort that, unlike time, is the same on every run.
    method: Method = Method.SEARCH
    is_count: bool = False  # Every weight is a whole number, and most are alike.


@dataclass(frozen=True, kw_only=True)
class Answer:
    values: Floats | None = None  # The best found, in whole numbers.
    bound: float = math.inf  # Minus infinity where nothing is feasible.
    finished: bool = False  # False after a stop on time or nodes.
    prices: Floats | None = None  # By row: what one more unit of it would gain.


INFEASIBLE = Answer(bound=-math.inf, finished=True)


class SolverFailure(Exception):
    """A solver could not start, crashed, or answered nonsense."""


def add_up(groups: Indices, amounts: Floats, count: int) -> Floats:
    return np.bincount(groups, amounts, count).astype(float, copy=False)
