"""What another placement would have gained over the actual one, judged by real outcomes.

Optimizing seeks out the scores that are too high, so the gain that they predict is too high too.
The doubly robust estimate corrects it by the model's errors for the families who really went
where the placement would send them, each weighted by how unlikely that was:

    gain = Σ score(proposed) + matched / propensity * error - employed,    over families,
    error = employed - score(actual).

It is right on average if either the scores or the propensities are. Capacities make each family's
proposed affiliate depend on all the others, but only on what was known before they arrived. Given
that, the placement is fixed, and the families' errors are independent. So the interval is for
these families under this placement, not for another year's.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from scoring.learning.features import Floats
from scoring.learning.metrics import Z_95
from scoring.learning.model import Model
from scoring.learning.people import Person
from scoring.learning.propensity import estimate_propensities

MIN_FAMILIES = 50
# Below this, outcomes say nothing of such a family there, and one match would swamp the rest.
MIN_PROPENSITY = 0.005

ASSUMPTIONS = (
    "The model learned only from earlier years, and the placement was made without knowing where "
    "each family really went or who found work.",
    "Staff chose affiliates by details that are in the records. If they also went by something "
    "unrecorded that bears on finding work, the estimate can be off in either direction.",
    "Either the scores, or Annie’s estimate of where staff tended to send such families, is about "
    "right. One of the two is enough.",
    "A family’s chances do not depend on which other families go to the same affiliate.",
    "Only free families’ members with a recorded outcome count. If outcomes are missing more "
    "often for those without work, or at some affiliates, the estimate can be off.",
    "Where a family would go somewhere that such families hardly ever went, outcomes cannot check "
    "its score. The range then allows for all of its members, or none, finding work.",
    "A family that the placement leaves unplaced counts as neither gaining nor losing.",
)


class CannotEstimate(Exception):
    """The message says what the year lacks."""


@dataclass(frozen=True, kw_only=True)
class Gain:
    """In people who find work, beyond those who did under the actual placement."""

    estimate: float
    low: float  # Of the 95% interval.
    high: float
    predicted: float  # By the scores alone, for the same people.
    employed: int
    people: int
    families: int
    matched_families: int  # Really went where the placement sends them.
    unchecked_families: int  # Sent where such families hardly ever went.
    unplaced_families: int

    @property
    def verdict(self) -> str:
        if self.low > 0:
            return "The real outcomes support a gain."
        if self.high < 0:
            return "The real outcomes suggest that fewer people would have found work."
        return "The real outcomes cannot tell this placement from the actual one."


class HeldOut:
    """People whom the model has never seen. Tied cases and unknown outcomes are passed over."""

    def __init__(self, model: Model, method: str, people: Sequence[Person]) -> None:
        self._model, self._method = model, method
        self._people = [p for p in people if p.counts and p.affiliate and not p.tied]
        went = {person.family: person.affiliate for person in self._people}
        if len(went) < MIN_FAMILIES:
            raise CannotEstimate(
                f"There are too few outcomes to check the gain: {len(went)} of the year’s free "
                f"families have one, and at least {MIN_FAMILIES} are needed."
            )
        self._went = went
        numbers = {family: number for number, family in enumerate(went)}
        self._family = np.array([numbers[person.family] for person in self._people])
        self._columns = {name: column for column, name in enumerate(sorted(set(went.values())))}
        sent_to = np.array([self._columns[name] for name in went.values()])
        self._propensities = estimate_propensities(self._people, self._family, sent_to)
        self._sizes = np.bincount(self._family)
        self._employed = self._add_up(np.array([p.employed for p in self._people], dtype=float))
        self._scores = self._score(list(went.values()))

    def estimate_gain(self, placement: Mapping[str, str | None]) -> Gain:
        """`placement` is by family, and must owe nothing to where each one really went."""
        placed = np.array([placement.get(family) is not None for family in self._went])
        proposed = [placement.get(family) or went for family, went in self._went.items()]
        matched = placed & (np.array(proposed) == list(self._went.values()))
        propensity = np.array(
            [
                row[self._columns[name]] if name in self._columns else 0.0
                for row, name in zip(self._propensities, proposed, strict=True)
            ]
        )
        checked = placed & (propensity >= MIN_PROPENSITY)
        unchecked = placed & ~checked

        scores, errors = self._score(proposed), self._employed - self._scores
        weights = np.where(checked, 1 / np.maximum(propensity, MIN_PROPENSITY), 0)
        corrections = placed * (matched * weights - 1) * errors
        predicted = float((scores - self._scores).sum())
        estimate = predicted + float(corrections.sum())
        # A few heavy matches carry the estimate, and by luck their errors can all be small. So
        # the variance is at least what the weights lead one to expect, from everyone's errors.
        typical = self._sizes * (errors**2).sum() / self._sizes.sum()
        expected = (placed * abs(weights - 1) * typical).sum()
        margin = Z_95 * float(np.sqrt(max((corrections**2).sum(), expected)))
        return Gain(
            estimate=estimate,
            low=estimate - margin - float(scores[unchecked].sum()),
            high=estimate + margin + float((self._sizes - scores)[unchecked].sum()),
            predicted=predicted,
            employed=int(self._employed.sum()),
            people=len(self._people),
            families=len(self._went),
            matched_families=int(matched.sum()),
            unchecked_families=int(unchecked.sum()),
            unplaced_families=int((~placed).sum()),
        )

    def _score(self, affiliates: Sequence[str]) -> Floats:
        """Each family's expected number in work, at the affiliate given for it."""
        names, column = np.unique(affiliates, return_inverse=True)
        chances = self._model.predict(self._people, names.tolist(), self._method)
        return self._add_up(chances[np.arange(len(chances)), column[self._family]])

    def _add_up(self, by_person: Floats) -> Floats:
        return np.bincount(self._family, weights=by_person).astype(float)
