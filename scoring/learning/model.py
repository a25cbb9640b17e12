"""A trained model: everything that scoring needs, and its stored form."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from scoring.learning.features import Feature, Floats, dump_feature, encode_people, load_feature
from scoring.learning.groups import Groups
from scoring.learning.people import Person
from scoring.learning.predictors import Predictor, load_predictor

FORMAT = 1
METHODS = {
    "constant": "Constant",
    "logit": "Logit",
    "logit_by_affiliate": "Logit by affiliate",
    "lasso": "LASSO",
    "gbrt": "Boosted trees",
}
SCORING_METHODS = ("lasso", "gbrt")  # The others are there to be compared with.


class UnknownFormat(Exception):
    """The model was stored by a later version of Annie."""


@dataclass(frozen=True, kw_only=True)
class Model:
    features: Sequence[Feature]
    groups: Groups
    predictors: Mapping[str, Predictor]  # By method.
    # Fitted again on bootstrap samples of the training families.
    resampled: Mapping[str, Sequence[Predictor]] = field(default_factory=dict)

    def predict(self, people: Sequence[Person], affiliates: Sequence[str], method: str) -> Floats:
        """The chance of work, with a row for each person and a column for each affiliate."""
        x = encode_people(self.features, people)
        return self.predict_encoded(x, affiliates, self.predictors[method])

    def predict_where_placed(self, people: Sequence[Person], method: str) -> Floats:
        x = encode_people(self.features, people)
        chances = self.groups.fill_pool(self.predictors[method].predict(x, self.groups.count))
        return chances[np.arange(len(people)), self.groups.number(p.affiliate for p in people)]

    def predict_resampled(
        self, people: Sequence[Person], affiliates: Sequence[str], method: str
    ) -> Iterator[Floats]:
        """As `predict`, once for each resampled model that was kept."""
        x = encode_people(self.features, people)
        for predictor in self.resampled.get(method, ()):
            yield self.predict_encoded(x, affiliates, predictor)

    def predict_encoded(self, x: Floats, affiliates: Sequence[str], predictor: Predictor) -> Floats:
        chances = self.groups.fill_pool(predictor.predict(x, self.groups.count))
        return chances[:, self.groups.number(affiliates)]

    def dump(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "features": [dump_feature(feature) for feature in self.features],
            "groups": asdict(self.groups),
            "predictors": {method: each.dump() for method, each in self.predictors.items()},
            "resampled": {
                method: [each.dump() for each in predictors]
                for method, predictors in self.resampled.items()
            },
        }

    @classmethod
    def load(cls, data: Mapping[str, Any]) -> "Model":
        if data.get("format") != FORMAT:
            raise UnknownFormat("This model was stored by a later version of Annie.")
        return cls(
            features=[load_feature(each) for each in data["features"]],
            groups=Groups(**data["groups"]),
            predictors={name: load_predictor(each) for name, each in data["predictors"].items()},
            resampled={
                method: [load_predictor(each) for each in predictors]
                for method, predictors in data["resampled"].items()
            },
        )
