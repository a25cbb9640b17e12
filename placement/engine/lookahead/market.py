"""Find the prices at which this round and each future fit the constraints.

This is the dual of a relaxed two-stage program: every future has prices of its own, and this
round, which must be placed before the future is known, pays their mean.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import Bounds, minimize

from placement.engine.lookahead.constraints import Constraint
from placement.engine.lookahead.demand import Demand
from placement.engine.lookahead.volume import Floats

# A count of steps, not a time, so that the same input gives the same prices.
_STEPS = 60


class Market:
    def __init__(
        self, constraints: Sequence[Constraint], services: Sequence[str], tied: Floats
    ) -> None:
        """`tied` is what this round's tied cases take, affiliate by service."""
        self._constraints, self._shape = constraints, tied.shape
        terms = np.zeros((len(constraints), *tied.shape))
        for row, each in zip(terms, constraints, strict=True):
            row[each.affiliate] = [each.terms.get(service, 0) for service in services]
        self._terms = terms.reshape(len(constraints), -1)
        self._now, self._later = self._list(lambda c: c.now), self._list(lambda c: c.later)
        bounds = self._list(lambda c: c.bound) - self._now * (self._terms @ tied.ravel())
        # Ties stand even beyond a limit. They then leave no room, not less than none.
        is_soft = self._list(lambda c: c.is_target or c.is_pace) > 0
        self._bounds = np.where(is_soft, bounds, np.maximum(bounds, 0))

    def clear(
        self, now: Demand, later: Demand, *, miss: float, pace: float, check: Callable[[], None]
    ) -> Floats:
        """This round's prices, affiliate by service.

        Missing a target costs `miss` a person, and being n people off pace costs `pace` * n² / 2.
        """
        futures, give = later.futures, self._list(lambda c: c.is_pace) / pace
        # Demand at a large affiliate reacts more to its price. Scaling evens that out.
        scale = 1 / np.sqrt(np.abs(self._bounds) + 3 + give)

        def evaluate(point: Floats) -> tuple[float, Floats]:
            check()
            duals = point.reshape(futures, -1) * scale
            gain_now, use_now = self._ask(now, duals.mean(axis=0, keepdims=True), self._now)
            gain_later, use_later = self._ask(later, duals, self._later)
            paid = float(np.vdot(duals, self._bounds + give * duals / 2))
            slack = self._bounds + give * duals - use_now - use_later
            return futures * gain_now + gain_later + paid, (slack * scale).ravel()

        lower = self._list(lambda c: -np.inf if c.is_pace else 0) / scale
        upper = self._list(lambda c: miss if c.is_target else np.inf) / scale
        found = minimize(
            evaluate,
            np.zeros(futures * len(scale)),
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(np.tile(lower, futures), np.tile(upper, futures)),
            options={"maxiter": _STEPS, "maxfun": 2 * _STEPS, "maxcor": 5, "gtol": 0.01, "ftol": 0},
        )
        duals = found.x.reshape(futures, -1).mean(axis=0) * scale
        prices: Floats = (duals * self._now * self._list(lambda c: c.is_charged)) @ self._terms
        return prices.reshape(self._shape)

    def _ask(self, demand: Demand, duals: Floats, weights: Floats) -> tuple[float, Floats]:
        """The gain at these duals and the use that it takes, future by constraint."""
        prices = (duals * weights) @ self._terms
        gain, use = demand.respond(prices.reshape(len(duals), *self._shape))
        return gain, use.reshape(len(duals), -1) @ self._terms.T * weights

    def _list(self, read: Callable[[Constraint], float]) -> Floats:
        return np.array([read(constraint) for constraint in self._constraints], float)
