"""Families' scores as the market weighs them, beside the year's other aims."""

from collections.abc import Sequence

import numpy as np

from placement.engine.limits import year_remainder
from placement.engine.lookahead.demand import Demand
from placement.engine.lookahead.families import Families
from placement.engine.lookahead.futures import Futures
from placement.engine.lookahead.volume import Floats
from placement.engine.problem import Limit, Problem

# All in spreads: how much one person's score typically differs between affiliates.
_SOFTNESS = 0.05
_SOFTNESS_OF_ONE_CASE = 0.3  # Added to it, and fading as the cases seen grow in number.
_PERSON_PLACED = 8.0
_PERSON_OVER = 4.0
_PERSON_SHORT = 8.0
_PERSON_OFF_PACE = 0.2


class Worth:
    """Everything is counted in `unit`s, which is how softly families choose."""

    def __init__(self, problem: Problem, services: Sequence[str], recent: Families) -> None:
        self._recent, self._room = recent, _tabulate_room(problem, services)
        self._softness = _SOFTNESS + _SOFTNESS_OF_ONE_CASE / float(np.sqrt(recent.scored.sum()))
        self._unplaced = -_PERSON_PLACED / self._softness
        self.unit = self._softness * _measure_spread(recent)
        self.miss = _PERSON_SHORT / self._softness
        self.pace = _PERSON_OFF_PACE / self._softness

    def find_open(self) -> np.typing.NDArray[np.bool_]:
        """By affiliate: whether it could take any of the recent free families."""
        return np.asarray(np.isfinite(self._rate(self._recent)).any(axis=0))

    def describe_round(self, families: Families) -> Demand:
        counts = np.ones((1, len(families.needs)))
        return Demand(families.needs, self._rate(families), counts, self._unplaced)

    def describe_futures(self, futures: Futures) -> Demand:
        # A tied case goes to its tie regardless. One left out here stands for an overfill.
        count = len(self._room)
        ties = np.where(np.eye(count), self._unplaced + _PERSON_OVER / self._softness, -np.inf)
        return Demand(
            np.vstack([self._recent.needs, np.tile(futures.tied_needs, (count, 1))]),
            np.vstack([self._rate(self._recent), ties]),
            np.hstack([futures.free, futures.tied]),
            self._unplaced,
        )

    def _rate(self, families: Families) -> Floats:
        """For one person. The last few places are worth nothing to a family too large for them."""
        fits = (families.needs[:, None] <= self._room).all(axis=2)
        return np.where(fits, families.values / families.needs[:, :1] / self.unit, -np.inf)


def _measure_spread(families: Families) -> float:
    values = np.ma.masked_invalid(families.values / families.needs[:, :1])[families.scored]
    spread = np.average(values.std(axis=1).filled(0), weights=families.needs[families.scored, 0])
    # Where scores hardly differ, prices still have to keep room and meet targets.
    return max(float(spread), 0.005)


def _tabulate_room(problem: Problem, services: Sequence[str]) -> Floats:
    """Affiliate by service: what the year has left, or more if staff have allowed it."""

    def find_room(service: str, limit: Limit) -> float:
        left = year_remainder(service, limit, problem.rules)
        return np.inf if left is None else max(left, limit.adjusted or 0)

    return np.array(
        [[find_room(s, a.limits.get(s, Limit())) for s in services] for a in problem.affiliates]
    )
