"""Turn a relaxation into whole numbers without a search."""

import math
from dataclasses import replace

import numpy as np

from placement.engine.solvers.pricing import relax, soften
from placement.engine.solvers.program import Floats, Mask, Method, Program, Request, add_up
from placement.engine.solvers.runner import Runner

_SMALL_SHARE = 0.2


def round_off(runner: Runner, request: Request, columns: Mask) -> Floats | None:
    """A value on these columns for every choice. A few rows may be broken, for `mend` to repair."""
    soft = soften(request, columns, Method.DIVE)
    if (found := runner.run(soft).values) is None:
        return None
    values = np.zeros(len(columns))
    values[columns] = found[: np.count_nonzero(columns)]
    return values


def mend(
    runner: Runner, request: Request, values: Floats, columns: Mask, losses: Floats
) -> Floats | None:
    """Keep the larger options of these values, and place the smallest afresh among all columns."""
    program = request.program
    sizes = np.maximum.reduceat(program.measure_columns()[: program.options], program.firsts)
    is_kept = np.zeros(len(values), bool)
    is_kept[: program.options] = (sizes > np.quantile(sizes, _SMALL_SHARE))[program.choice_of]
    kept = _relieve(program, np.where(is_kept, values, 0), losses)
    rest = replace(request, program=program.forbid(is_kept & (kept == 0)), start=None)
    relaxed = relax(runner, rest, np.where(is_kept, kept > 0, columns))
    return None if relaxed is None else round_off(runner, rest, relaxed[1])


def _relieve(program: Program, kept: Floats, losses: Floats) -> Floats:
    """Move options out of the rows that they overfill, each to where it fits and loses least."""
    rows, columns, entries = program.rows, program.columns, program.entries
    easing = np.where(columns >= program.options, np.minimum(entries, 0), 0)
    room = program.row_upper - add_up(rows, easing * program.upper[columns], len(program.row_upper))
    room -= program.sum_rows(kept)
    held = np.flatnonzero(kept[columns])
    held = held[np.argsort(entries[held], kind="stable")]
    ends = np.append(program.firsts[1:], program.options)
    for cell in held[room[rows[held]] < 0].tolist():
        column = columns[cell]
        if room[rows[cell]] >= 0 or not kept[column]:
            continue
        first, end = program.firsts[program.choice_of[column]], ends[program.choice_of[column]]
        own = np.flatnonzero((columns >= first) & (columns < end))
        costs = losses[first:end].copy()
        costs[columns[own[entries[own] > room[rows[own]]]] - first] = math.inf
        if costs.min() < math.inf:
            for moved, change in ((column, -1), (first + costs.argmin(), 1)):
                kept[moved] += change
                cells = own[columns[own] == moved]
                room[rows[cells]] -= change * entries[cells]
    return kept
