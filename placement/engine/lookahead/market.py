"""Find the prices at which this round and each future fit the constraints.

This is the dual of a relaxed two-stage program: every future has prices of its own, and this
round, which must be placed before the future is known, pays their mean.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import Bounds, minimize
from scipy.sparse import csr_array, diags_array

from placement.engine.lookahead.constraints import Constraint
from placement.engine.lookahead.demand import Demand
from placement.engine.lookahead.volume import Floats

# A count of steps, not a time, so that the same input gives the same prices.
_STEPS = 150


class Market:
    """Future by affiliate by service is the shape of `tied_later`; `tied_now` lacks the first."""

    def __init__(
        self,
        constraints: Sequence[Constraint],
        services: Sequence[str],
        tied_now: Floats,
        tied_later: Floats,
    ) -> None:
        self._constraints, self._shape = constraints, tied_later.shape
        entries, rows, columns = zip(
            *(
                (float(weight), row, each.affiliate * len(services) + services.index(service))
                for row, each in enumerate(constraints)
                for service, weight in each.terms.items()
            ),
            strict=True,
        )
        terms = csr_array((entries, (rows, columns)), shape=(len(constraints), tied_now.size))
        self._now = diags_array(self._list(lambda c: c.now)) @ terms
        self._later = diags_array(self._list(lambda c: c.later)) @ terms
        bounds = self._list(lambda c: c.bound) - self._count_use(tied_now, tied_later)
        # Ties stand even beyond a limit. They then leave no room, not less than none.
        is_soft = self._list(lambda c: c.is_target or c.is_pace) > 0
        self._bounds = np.where(is_soft, bounds, np.maximum(bounds, 0))

    def clear(
        self, now: Demand, later: Demand, *, miss: float, pace: float, check: Callable[[], None]
    ) -> Floats:
        """This round's prices, affiliate by service.

        Missing a target costs `miss` a person, and being n people off pace costs `pace` * n² / 2.
        """
        futures, (now_t, later_t) = self._shape[0], (self._now.T, self._later.T)
        give = self._list(lambda c: c.is_pace) / pace
        # Demand at a large affiliate reacts more to its price. Scaling evens that out.
        scale = 1 / np.sqrt(np.abs(self._bounds).mean(axis=0) + 3 + give)

        def evaluate(point: Floats) -> tuple[float, Floats]:
            check()
            duals = point.reshape(futures, -1) * scale
            gain_now, use_now = now.respond((now_t @ duals.mean(0)).reshape(1, *self._shape[1:]))
            gain_later, use_later = later.respond((later_t @ duals.T).T.reshape(self._shape))
            total = (
                futures * gain_now + gain_later + (duals * (self._bounds + give * duals / 2)).sum()
            )
            slope = self._bounds + give * duals - self._count_use(use_now, use_later)
            return total, (slope * scale).ravel()

        lower = self._list(lambda c: -np.inf if c.is_pace else 0) / scale
        upper = self._list(lambda c: miss if c.is_target else np.inf) / scale
        found = minimize(
            evaluate,
            np.zeros(self._bounds.size),
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(np.tile(lower, futures), np.tile(upper, futures)),
            options={"maxiter": _STEPS, "maxfun": 2 * _STEPS, "maxcor": 5, "gtol": 0.01, "ftol": 0},
        )
        duals = found.x.reshape(futures, -1).mean(axis=0) * scale
        prices: Floats = now_t @ (duals * self._list(lambda c: c.is_charged))
        return prices.reshape(self._shape[1:])

    def _count_use(self, now: Floats, later: Floats) -> Floats:
        """Future by constraint."""
        use: Floats = self._now @ now.ravel() + (self._later @ later.reshape(len(later), -1).T).T
        return use

    def _list(self, read: Callable[[Constraint], float]) -> Floats:
        return np.array([read(constraint) for constraint in self._constraints], float)
