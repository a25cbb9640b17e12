"""Why a person has the chance that they have, and how sure it is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scoring.learning.features import Floats, as_number, encode_people
from scoring.learning.model import Model
from scoring.learning.people import Person, Value, is_confidential, label_feature

_SMALLEST_CHANGE = 0.01
_FEWEST_RESAMPLES = 20  # With fewer, the 5th and 95th percentiles say nothing.
_PHRASES: dict[tuple[str, Value], str] = {
    ("sex", "F"): "female",
    ("sex", "M"): "male",
    ("english", "none"): "no English",
    ("english", "some"): "some English",
    ("english", "good"): "good English",
    ("education", "none"): "no schooling",
    ("languages", 1): "one language",
    ("medical", 0): "no medical condition",
    ("medical", 1): "one medical condition",
    ("urgent", "yes"): "urgent case",
    ("urgent", "no"): "not urgent",
    ("principal", "yes"): "principal applicant",
    ("principal", "no"): "not the principal applicant",
    ("size", 1): "arriving alone",
    ("children", 0): "no children",
    ("children", 1): "one child",
    ("single_parent", "yes"): "single-parent family",
    ("single_parent", "no"): "not a single-parent family",
    ("couple", "yes"): "family with a couple",
    ("couple", "no"): "family without a couple",
}
_PATTERNS = {
    "age": "age {}",
    "languages": "{} languages",
    "medical": "{} medical conditions",
    "origin": "from {}",
    "size": "family of {}",
    "children": "{} children",
    "employment_ratio": "national employment at {}%",
    "unemployment_rate": "national unemployment at {}%",
}


@dataclass(frozen=True, kw_only=True)
class Factor:
    text: str
    change: float  # In the chance, against someone who is typical in this one respect.
    confidential: bool


def list_factors(model: Model, method: str, person: Person, affiliate: str) -> list[Factor]:
    """Those that count most come first. They are associations, not causes, and do not add up."""
    x = np.repeat(encode_people(model.features, [person]), len(model.features) + 1, axis=0)
    start = 0
    for row, feature in enumerate(model.features, start=1):
        x[row, start : start + len(feature.typical)] = feature.typical
        start += len(feature.typical)
    chances = model.predict_encoded(x, [affiliate, *model.groups.own], model.predictors[method])
    own = float(chances[0, 0])
    factors = [
        Factor(
            text=_say(feature.key, person.values.get(feature.key)),
            change=own - float(typical),
            confidential=is_confidential(feature.key),
        )
        for feature, typical in zip(model.features, chances[1:, 0], strict=True)
    ]
    if model.groups.own:
        usual = float(np.average(chances[0, 1:], weights=model.groups.own_rows))
        factors.append(Factor(text="this affiliate", change=own - usual, confidential=False))
    noticeable = [factor for factor in factors if abs(factor.change) >= _SMALLEST_CHANGE]
    return sorted(noticeable, key=lambda factor: -abs(factor.change))


def find_intervals(
    model: Model, method: str, people: Sequence[Person], affiliate: str
) -> Floats | None:
    """Each person's 5th and 95th percentile over the resampled models."""
    draws = [chances[:, 0] for chances in model.predict_resampled(people, [affiliate], method)]
    if len(draws) < _FEWEST_RESAMPLES:
        return None
    return np.percentile(draws, [5, 95], axis=0).T


def _say(key: str, value: Value) -> str:
    if value is None:
        return f"{label_feature(key)} not recorded"
    if phrase := _PHRASES.get((key, value)):
        return phrase
    if key in _PATTERNS:
        number = as_number(value)
        return _PATTERNS[key].format(value if number is None else f"{number:g}")
    return f"{label_feature(key)}: {value}"
