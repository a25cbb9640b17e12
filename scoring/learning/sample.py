"""People with known outcomes, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from scoring.learning.features import Feature, Floats, Ints, encode_people
from scoring.learning.groups import Groups
from scoring.learning.metrics import Bools
from scoring.learning.people import Person
from scoring.learning.predictors import Predictor


@dataclass(frozen=True, kw_only=True, eq=False)
class Sample:
    x: Floats
    employed: Bools
    group: Ints
    family: Ints  # Numbered from 0.
    groups: Groups

    @classmethod
    def build(
        cls, people: Sequence[Person], features: Sequence[Feature], groups: Groups
    ) -> "Sample":
        return cls(
            x=encode_people(features, people),
            employed=np.array([bool(person.employed) for person in people]),
            group=groups.number(person.affiliate for person in people),
            family=np.unique([person.family for person in people], return_inverse=True)[1],
            groups=groups,
        )

    def __len__(self) -> int:
        return len(self.employed)

    @property
    def has_both_outcomes(self) -> bool:
        return bool(self.employed.any() and not self.employed.all())

    def take(self, rows: Ints | Bools) -> "Sample":
        return replace(
            self,
            x=self.x[rows],
            employed=self.employed[rows],
            group=self.group[rows],
            family=self.family[rows],
        )

    def hide_affiliates(self) -> "Sample":
        one_pool = Groups(own=[], own_rows=[], averages_pool=False)
        return replace(self, group=np.zeros_like(self.group), groups=one_pool)

    def predict(self, predictor: Predictor) -> Floats:
        """Each person's chance at the affiliate where they were."""
        chances = self.groups.fill_pool(predictor.predict(self.x, self.groups.count))
        return chances[np.arange(len(self)), self.group]
