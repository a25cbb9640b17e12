"""Choose a solver, run it, and trust nothing that it answers."""

from dataclasses import replace

import numpy as np

from placement.engine.solution import SolveError, Solver
from placement.engine.solvers import cbc
from placement.engine.solvers.clock import Clock
from placement.engine.solvers.highs import run_highs
from placement.engine.solvers.highs_process import HighsProcess
from placement.engine.solvers.merging import Merged
from placement.engine.solvers.program import INFEASIBLE, Answer, Mask, Request, SolverFailure

# Counted in columns. A weekly round stays below it, a year's cases do not.
LARGE = 2500


class Runner:
    """The solver of one solve. Close it, so that no process is left."""

    def __init__(
        self, wanted: Solver, columns: int, clock: Clock, *, is_hard: bool = False
    ) -> None:
        self.clock = clock
        self.is_large = columns > LARGE
        self._may_switch = wanted is Solver.AUTO
        self._process: HighsProcess | None = None
        if wanted is Solver.HIGHS or (self._may_switch and (self.is_large or is_hard)):
            self.solver = Solver.HIGHS
        elif cbc.can_run_cbc(cbc.CBC_PATH):
            self.solver = Solver.CBC
        elif self._may_switch:
            self.solver = Solver.HIGHS
        else:
            raise SolveError("The solver CBC does not run on this computer. Choose auto or HiGHS.")

    def run(self, request: Request, columns: Mask | None = None) -> Answer:
        """Solve with these columns only, which must include those of the start."""
        self.clock.raise_if_cancelled()
        if request.seconds <= 0:
            return Answer()
        used = request.program.upper > 0
        if columns is not None:
            used &= columns
        if not used.any():
            nothing = np.zeros(len(used))
            feasible = request.program.admits(nothing)
            return Answer(values=nothing, bound=0, finished=True) if feasible else INFEASIBLE
        request = replace(
            request,
            program=request.program.select(used),
            weights=request.weights[used],
            start=None if request.start is None else request.start[used],
        )
        if request.relaxed:
            return replace(self._run_or_switch(request), values=None)
        merged = Merged(request)
        answer = self._run_or_switch(merged.request)
        self.clock.raise_if_cancelled()
        if answer.values is None:
            return answer
        values = np.zeros(len(used))
        values[used] = merged.expand(answer.values)
        return replace(answer, values=values)

    def close(self) -> None:
        if self._process:
            self._process.close()

    def _run_or_switch(self, request: Request) -> Answer:
        deadline = self.clock.elapsed + request.seconds
        try:
            return _check(request, self._run_chosen(request))
        except SolverFailure as failure:
            if not (self._may_switch and self.solver is Solver.CBC):
                raise SolveError(f"The solver failed, so nothing was placed. {failure}.") from None
        self.solver = Solver.HIGHS
        return self._run_or_switch(replace(request, seconds=max(0, deadline - self.clock.elapsed)))

    def _run_chosen(self, request: Request) -> Answer:
        if self.solver is Solver.CBC:
            return cbc.run_cbc(request, self.clock, cbc.CBC_PATH)
        if not self.is_large:
            # Starting a process would take longer than the search, which here is quick to stop.
            return run_highs(request, should_stop=self.clock.poll)
        if not (self._process and self._process.is_running):
            self.close()
            self._process = HighsProcess()
        return self._process.run(request, self.clock)


def _check(request: Request, answer: Answer) -> Answer:
    if request.relaxed:
        return answer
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
