"""The deadline and the caller's wish to stop, both kept outside the solvers."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from placement.engine.solution import Cancelled

POLL_SECONDS = 0.1
# How long a solver may overrun its own time limit before it is ended from outside.
GRACE_SECONDS = 0.5

_Item = TypeVar("_Item")


class Clock:
    def __init__(self, seconds: float, should_stop: Callable[[], bool] | None = None) -> None:
        self._started = time.monotonic()
        self._seconds = seconds
        self._should_stop = should_stop
        self._asked = -math.inf
        self._cancelled = False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self._seconds - self.elapsed)

    @contextmanager
    def limit(self, seconds: float) -> Iterator[None]:
        """Leave no more than this many seconds, for the length of the block."""
        whole = self._seconds
        self._seconds = min(whole, self.elapsed + seconds)
        try:
            yield
        finally:
            self._seconds = whole

    def watch(self, items: Iterable[_Item]) -> Iterator[_Item]:
        """The items, or TimeoutError once the time is up."""
        for count, item in enumerate(items):
            if count % 256 == 0 and not self.remaining:
                raise TimeoutError
            yield item

    def poll(self) -> bool:
        """Whether to stop. Asking may cost the caller a query, so it is not done every time."""
        if self.elapsed - self._asked >= POLL_SECONDS:
            self._ask()
        return self._cancelled

    def raise_if_cancelled(self) -> None:
        self._ask()
        if self._cancelled:
            raise Cancelled

    def _ask(self) -> None:
        self._asked = self.elapsed
        if self._should_stop and not self._cancelled:
            self._cancelled = self._should_stop()
