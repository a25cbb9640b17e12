"""In which respects some people are unlike those a model learned from."""

from collections import Counter
from collections.abc import Sequence

from scoring.learning.features import Category, Feature, Number
from scoring.learning.model import Model
from scoring.learning.people import NATIONAL, Person, Value

_UNFAMILIAR_SHARE = 0.2
# A difference must be large, and more than a round's few families could show by chance.
_SHIFT_IN_SPREADS = 0.6
_SHIFT_IN_SHARE = 0.3
_STANDARD_ERRORS = 3.5


def list_unfamiliar(model: Model, person: Person) -> list[str]:
    """The features in which hardly anyone in training was like this person."""
    return [
        feature.key
        for feature in model.features
        if feature.key not in NATIONAL and not feature.is_familiar(person.values.get(feature.key))
    ]


def list_shifted(model: Model, people: Sequence[Person]) -> list[str]:
    """The features in which these people, as a group, differ from those in training."""
    families = len({person.family for person in people})
    return [
        feature.key
        for feature in model.features
        if people and _differs(feature, [p.values.get(feature.key) for p in people], families)
    ]


def _differs(feature: Feature, values: Sequence[Value], families: int) -> bool:
    unfamiliar = sum(not feature.is_familiar(value) for value in values)
    if unfamiliar >= _UNFAMILIAR_SHARE * len(values):
        return True
    if feature.key in NATIONAL:  # The same for a whole round, so never like the average.
        return False
    noise = _STANDARD_ERRORS / families**0.5
    if isinstance(feature, Number):
        return _has_moved(feature, values, noise)
    return _has_another_mix(feature, values, noise)


def _has_moved(feature: Number, values: Sequence[Value], noise: float) -> bool:
    known = [number for number in map(feature.read, values) if number is not None]
    unknown_share = 1 - len(known) / len(values)
    if _is_far(unknown_share, feature.unknown_share, noise):
        return True
    shift = abs(sum(known) / len(known) - feature.mean) / feature.spread if known else 0
    return shift > max(_SHIFT_IN_SPREADS, noise)


def _has_another_mix(feature: Category, values: Sequence[Value], noise: float) -> bool:
    counts = Counter(values)
    return any(
        _is_far(counts[level] / len(values), share, noise)
        for level, share in zip(feature.levels, feature.shares, strict=True)
    )


def _is_far(share: float, usual: float, noise: float) -> bool:
    return bool(abs(share - usual) > max(_SHIFT_IN_SHARE, noise * (usual * (1 - usual)) ** 0.5))
