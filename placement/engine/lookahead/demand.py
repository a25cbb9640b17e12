"""What families would take of each affiliate at given prices.

Each chooses by value minus price, but softly: affiliates within about one unit of its best share
it. That makes demand a smooth function of the prices, and a few cases stand for others like them.
"""

import numpy as np

from placement.engine.lookahead.volume import Floats

# Keeps the product of two exponentials within floating point.
_DEEPEST = -340.0


class Demand:
    def __init__(self, needs: Floats, values: Floats, counts: Floats, unplaced: float) -> None:
        """`values` and `unplaced`, the value of going nowhere, are for one person."""
        self.futures = len(counts)
        options = np.column_stack([values, np.full(len(values), unplaced)])
        appeal = np.exp(np.maximum(options - options.max(axis=1, keepdims=True), _DEEPEST))
        appeal[np.isinf(options)] = 0
        people = counts * needs[:, 0]
        # Families whose people need the same are charged the same, which saves most of the work.
        self._kinds, kind = np.unique(needs / needs[:, :1], axis=0, return_inverse=True)
        self._groups = [
            (appeal[kind.ravel() == each], people[:, kind.ravel() == each])
            for each in range(len(self._kinds))
        ]

    def respond(self, prices: Floats) -> tuple[float, Floats]:
        """The families' total gain, but for a constant, and their use of what is priced.

        Prices and use are future by affiliate by service.
        """
        charges = np.zeros((len(self._kinds), len(prices), prices.shape[1] + 1))
        charges[..., :-1] = (prices @ self._kinds.T).transpose(2, 0, 1)
        least = charges.min(axis=2, keepdims=True)
        discounts = np.exp(np.maximum(least - charges, _DEEPEST))
        gain, placed = 0.0, np.empty_like(charges)
        for kind, (appeal, people) in enumerate(self._groups):
            totals = discounts[kind] @ appeal.T
            gain += float(np.vdot(people, np.log(totals) - least[kind]))
            placed[kind] = discounts[kind] * ((people / totals) @ appeal)
        return gain, placed[..., :-1].transpose(1, 2, 0) @ self._kinds
