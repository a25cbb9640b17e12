"""Maximize one objective, using the relaxation to leave out columns that cannot matter."""

import math
from dataclasses import replace

import numpy as np

from placement.engine.solvers.gap import TOLERANCE
from placement.engine.solvers.pricing import relax
from placement.engine.solvers.program import INFEASIBLE, Answer, Floats, Mask, Request
from placement.engine.solvers.relaxation import Relaxation, price_columns
from placement.engine.solvers.rounding import mend, round_off
from placement.engine.solvers.runner import Runner
from placement.engine.solvers.shifting import shift

# A narrow search only has to find a good placement. The last one, if needed, proves the gap.
_FEWEST_EXTRA = 300  # Columns beside each choice's best.
_EXTRA_PER_ROW = 4
_GROWTH = 4
_NARROW_NODES = 200


def maximize(runner: Runner, request: Request) -> tuple[Answer, Relaxation]:
    """The answer is never worse than the start."""
    ideal = price_columns(request.program, request.weights)
    if request.start is not None and request.weights @ request.start >= ideal.bound - TOLERANCE:
        return Answer(values=request.start, bound=ideal.bound, finished=True), ideal
    if not (runner.is_large and request.program.options):
        answer = _keep_better(request, runner.run(request))
        return replace(answer, bound=min(answer.bound, ideal.bound)), ideal
    with runner.clock.limit(request.seconds):
        if not runner.clock.remaining:
            return Answer(values=request.start, bound=ideal.bound), ideal
        if (relaxed := relax(runner, request)) is None:
            return INFEASIBLE, ideal
        relaxation, working = relaxed
        return _Search(runner, request, relaxation).run(working), relaxation


class _Search:
    """Round the relaxation, then search ever more columns until the gap is proved."""

    def __init__(self, runner: Runner, request: Request, relaxation: Relaxation) -> None:
        self._runner, self._request, self._relaxation = runner, request, relaxation
        self._bound = relaxation.bound

    def run(self, working: Mask) -> Answer:
        program, relaxation = self._request.program, self._relaxation
        extra = max(_FEWEST_EXTRA, _EXTRA_PER_ROW * len(program.row_lower))
        if not self._is_done():
            self._round(working)
        searched = 0
        while not self._is_over():
            needed = relaxation.find_columns(self._find_worth_seeking()) & (program.upper > 0)
            narrow = relaxation.find_cheapest(len(program.picks) + extra)
            if np.count_nonzero(needed & ~narrow) <= extra:
                finished = self._search(needed, self._request.nodes)
                return Answer(values=self._request.start, bound=self._bound, finished=finished)
            # Where many columns tie, asking for more can bring none.
            if (count := int(np.count_nonzero(narrow))) > searched:
                self._search(narrow, _NARROW_NODES)
            extra, searched = extra * _GROWTH, count
        return Answer(values=self._request.start, bound=self._bound, finished=self._is_done())

    def _round(self, working: Mask) -> None:
        self._offer(values := round_off(self._runner, self._request, working))
        if values is None or self._is_over():
            return
        relaxation, request = self._relaxation, self._request
        self._offer(mended := mend(self._runner, request, values, working, relaxation.losses))
        if not self._is_over():
            enough = request.gap.settle_for(self._bound)
            enough = math.floor(enough + 10 * TOLERANCE) if request.is_count else enough
            values = values if mended is None else mended
            self._offer(shift(request, relaxation, values, enough, self._runner.clock))

    def _find_worth_seeking(self) -> float:
        """The least that a solution must be worth to show the best one known to be too poor."""
        request = self._request
        if request.start is None:
            return -math.inf
        value = float(request.weights @ request.start)
        return value + 1 - 10 * TOLERANCE if request.is_count else request.gap.reach(value)

    def _is_done(self) -> bool:
        return self._bound <= self._find_worth_seeking() + TOLERANCE

    def _is_over(self) -> bool:
        return self._is_done() or not self._runner.clock.remaining

    def _search(self, columns: Mask, nodes: int | None) -> bool:
        if (start := self._request.start) is not None:
            columns = columns | (start > 0)
        answer = self._runner.run(replace(self._request, nodes=nodes), columns)
        outside = self._relaxation.bound - self._relaxation.losses[~columns].min(initial=math.inf)
        self._bound = min(self._bound, max(answer.bound, outside))
        self._offer(answer.values)
        return answer.finished

    def _offer(self, values: Floats | None) -> None:
        if values is not None and self._request.program.admits(values):
            best = _keep_better(self._request, Answer(values=values)).values
            self._request = replace(self._request, start=best)


def _keep_better(request: Request, answer: Answer) -> Answer:
    start, weights = request.start, request.weights
    if start is not None and (answer.values is None or weights @ answer.values < weights @ start):
        return replace(answer, values=start)
    return answer
