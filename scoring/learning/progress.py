"""Counting fits, and stopping between them."""

from collections.abc import Callable
from dataclasses import dataclass

from placement.engine.solution import Cancelled


@dataclass
class Progress:
    report: Callable[[int, str], None] = lambda percent, message: None
    should_stop: Callable[[], bool] = lambda: False
    expected_fits: int = 1
    _fits: int = 0

    def begin_fit(self, message: str) -> None:
        if self.should_stop():
            raise Cancelled
        self.report(min(99, 100 * self._fits // self.expected_fits), message)
        self._fits += 1
