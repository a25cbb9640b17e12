"""Choose a solver, run it, and trust nothing that it answers.

Each solver's module is imported on first use, since that is much of a weekly round's time.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from placement.engine.solution import SolveError, Solver
from placement.engine.solvers.clock import Clock
from placement.engine.solvers.program import (
    INFEASIBLE,
    Answer,
    Mask,
    Method,
    Request,
    SolverFailure,
)
from placement.engine.solvers.reduction import Reduced

if TYPE_CHECKING:
    from placement.engine.solvers.highs_process import HighsProcess

# Counted in columns. A weekly round stays below it, a year's cases do not.
LARGE = 2500
# From this size on, HiGHS can go for seconds without looking at the time.
OWN_PROCESS = 10_000


class Runner:
    """The solver of one solve. Close it, so that no process is left."""

    def __init__(
        self, wanted: Solver, columns: int, clock: Clock, *, is_hard: bool = False
    ) -> None:
        self.clock = clock
        self.is_large = columns > LARGE
        self._may_switch = wanted is Solver.AUTO
        self._process: HighsProcess | None = None
        self.solver = Solver.HIGHS
        if wanted is Solver.CBC or (self._may_switch and not (self.is_large or is_hard)):
            from placement.engine.solvers import cbc

            if cbc.can_run_cbc(cbc.CBC_PATH):
                self.solver = Solver.CBC
            elif not self._may_switch:
                raise SolveError(
                    "The solver CBC does not run on this computer. Choose auto or HiGHS."
                )

    def run(self, request: Request, columns: Mask | None = None) -> Answer:
        """Solve with these columns only, which must include those of the start."""
        self.clock.raise_if_cancelled()
        program = request.program
        if min(request.seconds, self.clock.remaining) <= 0:
            return Answer()
        used = program.upper > 0 if columns is None else (program.upper > 0) & columns
        if not np.logical_or.reduceat(used[: program.options], program.firsts).all():
            return INFEASIBLE
        reduced = Reduced(request, used)
        with self.clock.limit(request.seconds):
            answer = self._run_or_switch(reduced.request)
        self.clock.raise_if_cancelled()
        return replace(
            answer,
            values=None if answer.values is None else reduced.expand(answer.values),
            bound=answer.bound + reduced.offset,
            prices=None if answer.prices is None else answer.prices[: len(program.row_lower)],
        )

    def close(self) -> None:
        if self._process:
            self._process.close()

    def _run_or_switch(self, request: Request) -> Answer:
        if not request.weights.size:
            if not request.program.admits(request.weights):
                return INFEASIBLE
            prices = np.zeros(len(request.program.row_lower))
            return Answer(values=request.weights, bound=0, finished=True, prices=prices)
        try:
            return _check(request, self._run_chosen(replace(request, seconds=self.clock.remaining)))
        except SolverFailure as failure:
            if not (self._may_switch and self.solver is Solver.CBC):
                raise SolveError(f"The solver failed, so nothing was placed. {failure}.") from None
        self.solver = Solver.HIGHS
        return self._run_or_switch(request)

    def _run_chosen(self, request: Request) -> Answer:
        if self.solver is Solver.CBC:
            from placement.engine.solvers import cbc

            # A dive solves hundreds of times, and CBC would start afresh for each.
            if request.method is Method.DIVE:
                return Answer()
            return cbc.run_cbc(request, self.clock, cbc.CBC_PATH)

        from placement.engine.solvers import highs_process, highs_thread

        if len(request.weights) < OWN_PROCESS:
            return highs_thread.run_on_thread(request, self.clock)
        if not (self._process and self._process.is_running):
            self.close()
            self._process = highs_process.HighsProcess()
        return self._process.run(request, self.clock)


def _check(request: Request, answer: Answer) -> Answer:
    if answer.values is None:
        if answer.finished and request.start is not None:
            raise SolverFailure("It called a problem with a known solution infeasible")
        return answer
    values = np.round(answer.values)
    if request.program.admits(values):
        return replace(answer, values=values)
    if answer.finished:
        raise SolverFailure("Its answer breaks the model")
    return Answer()
