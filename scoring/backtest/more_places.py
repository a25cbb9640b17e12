"""Where ten more places would help most.

Families may be split here. Whole ones would make each answer hang on which sizes happen to add
up, and on the solver's gap, which can be larger than the gain that is looked for.
"""

from collections.abc import Callable, Mapping

import highspy
import numpy as np

from placement.engine.limits import compute_bounds
from placement.engine.problem import PEOPLE, Problem
from placement.engine.solution import SolveError
from scoring.backtest.households import list_households

MORE_PLACES = 10


def value_more_places(problem: Problem, begin: Callable[[str], None]) -> dict[str, float]:
    """The predicted gain at each affiliate that limits people. `begin` is told before each."""
    room = {
        (name, service): most
        for name, bounds in compute_bounds(problem).items()
        for service, most in bounds.room.items()
    }
    highs = _load(problem, room)
    before, gains = _maximize(highs), {}
    for row, ((name, service), most) in enumerate(room.items()):
        if service == PEOPLE:
            begin(name)
            highs.changeRowBounds(row, 0, most + MORE_PLACES)
            gains[name] = max(0.0, _maximize(highs) - before)
            highs.changeRowBounds(row, 0, most)
    return gains


def _load(problem: Problem, room: Mapping[tuple[str, str], int]) -> highspy.Highs:
    """A row for each limit, then one for each household. One model, so that solves start warm."""
    households, rows = list_households(problem), {key: row for row, key in enumerate(room)}
    scores: list[float] = []
    starts, entries = [0], list[tuple[int, int]]()
    for own_row, household in enumerate(households, start=len(rows)):
        for name, score in household.scores.items():
            needs = household.needs.items()
            entries += [(rows[name, s], amount) for s, amount in needs if (name, s) in rows]
            entries.append((own_row, 1))
            starts.append(len(entries))
            scores.append(score)
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(scores), len(rows) + len(households)
    model.col_cost_ = -np.array(scores)
    model.col_lower_, model.col_upper_ = np.zeros(len(scores)), np.ones(len(scores))
    model.row_lower_ = np.zeros(model.num_row_)
    model.row_upper_ = np.array([*room.values(), *[1] * len(households)], dtype=float)
    model.a_matrix_.start_ = starts
    model.a_matrix_.index_ = [row for row, _ in entries]
    model.a_matrix_.value_ = [amount for _, amount in entries]
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)  # As in the engine: a process cannot change it.
    highs.passModel(model)
    return highs


def _maximize(highs: highspy.Highs) -> float:
    highs.run()
    status = highs.getModelStatus()
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kModelEmpty):
        raise SolveError(f"The solver ended with status {highs.modelStatusToString(status)}.")
    return -highs.getInfo().objective_function_value
