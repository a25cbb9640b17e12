"""How far under its bound a total may stay."""

import math
from dataclasses import dataclass

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Gap:
    """A share of the bound or a fixed amount, whichever allows more.

    A total that can be zero or negative needs the amount: a share of it means nothing.
    """

    share: float = 0.0
    amount: float = 0.0

    def reach(self, value: float) -> float:
        """The highest bound that this value is close enough to."""
        return max(value / (1 - self.share), value + self.amount)

    def settle_for(self, bound: float) -> float:
        """The lowest value that is close enough to this bound."""
        return min(bound * (1 - self.share), bound - self.amount)

    def allows(self, value: float, bound: float) -> bool:
        return math.isfinite(bound) and bound <= self.reach(value) + TOLERANCE


EXACT = Gap()
