"""One back-test's means: the year, the comparison, and searches that report their progress."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from placement.engine.problem import Placement, Problem
from placement.engine.solution import Cancelled, Solution, SolveOptions
from placement.engine.solve import solve
from scoring.backtest.comparison import list_comparisons
from scoring.backtest.judging import Judge
from scoring.backtest.year import Year


@dataclass(kw_only=True)
class Study:
    year: Year
    options: SolveOptions = field(default_factory=SolveOptions)
    seed: int = 0
    report: Callable[[int, str], None] = lambda percent, message: None
    should_stop: Callable[[], bool] = lambda: False
    expected_steps: int = 1
    _steps: int = 0

    @cached_property
    def comparisons(self) -> list[Placement]:
        return list_comparisons(self.year, self.seed)

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.year, self.comparisons)

    def begin(self, message: str, steps: int = 1) -> None:
        if self.should_stop():
            raise Cancelled
        self.report(min(99, 100 * self._steps // self.expected_steps), message)
        self._steps += steps

    def solve(self, problem: Problem) -> Solution:
        return solve(problem, self.options, should_stop=self.should_stop)
