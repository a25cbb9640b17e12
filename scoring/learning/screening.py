"""Which values become features, and why the others do not."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from scoring.learning.features import Feature, as_number, as_numbers, holds_numbers, learn_feature
from scoring.learning.metrics import measure_auc
from scoring.learning.people import FURTHER, LABELS, Person, Value, label_feature

_IDENTIFIER = re.compile(
    r"^(person|member|individual|client|case|family|household|row|index|seq|sequence|no|number)$"
    r"|\b(id|uuid|identifier|ssn|passport|phone|telephone|mobile|e ?mail|address|dob|birthday"
    r"|surname|notes?|comments?|remarks?)\b"
    r"|\b(name|no|nr|num|number|ref|reference)$|#$"
)
_AFTER_ARRIVAL = re.compile(
    r"\b(employer|outcomes?|arrival|arrived|follow ?up|post|after|hired?|case ?worker|affiliate"
    r"|case manager|out ?migrat\w+|self sufficien\w+|(job|work|employment) (start|end|status)\w*"
    r"|(starting|current) (wage|salary|pay|job)|days (to|until)|(30|60|90|120|180|240) ?(d|days?)"
    r"|day ?(30|60|90|120|180|240)|employed)\b"
)
_BEFORE_ARRIVAL = re.compile(r"\b(previous(ly)?|prior|before|pre|past|former(ly)?|ever|abroad)\b")
# No fact known beforehand comes near this; a wage recorded only for those in work does.
_GIVEAWAY_AUC = 0.95
_MANY_ROWS = 50
BY_CHOICE = "left out by choice"


def choose_features(
    people: Sequence[Person], left_out: Collection[str]
) -> tuple[list[Feature], dict[str, str]]:
    """The features, and by key the reason for each value that is not one."""
    present = {key for person in people for key in person.values}
    features, unused = [], {}
    for key in [*(k for k in LABELS if k in present), *sorted(present - LABELS.keys())]:
        chosen = BY_CHOICE if key in left_out else _choose_feature(key, people)
        if isinstance(chosen, str):
            unused[key] = chosen
        else:
            features.append(chosen)
    return features, unused


def object_to_name(key: str) -> str | None:
    """Why a further column cannot be a feature, going by its header alone."""
    if not key.startswith(FURTHER):
        return None
    words = " ".join(re.findall(r"[^\W_]+|#", label_feature(key)))
    if _IDENTIFIER.search(words):
        return "identifies a person"
    if re.search(r"\bdate\b", words):
        return "is a date"
    if _AFTER_ARRIVAL.search(words) and not _BEFORE_ARRIVAL.search(words):
        return "is known only after arrival"
    return None


def _choose_feature(key: str, people: Sequence[Person]) -> Feature | str:
    if objection := object_to_name(key):
        return objection
    values = [person.values.get(key) for person in people]
    known = [value for value in values if value is not None]
    if not known:
        return "is empty"
    further = key.startswith(FURTHER)
    numbers = holds_numbers(known) if further else not isinstance(known[0], str)
    if further and _is_unique_to_people(known, people, key, numbers=numbers):
        return "differs for nearly everyone, like an identifier"
    feature = learn_feature(key, values, numbers=numbers)
    if feature is None:
        return "varies too little"
    if further and _gives_outcome_away(values, people, numbers=numbers):
        return "gives the outcome away, so it must have been recorded after arrival"
    return feature


def _is_unique_to_people(
    known: Sequence[Value], people: Sequence[Person], key: str, *, numbers: bool
) -> bool:
    distinct = set(known)
    if len(distinct) < _MANY_ROWS:
        return False
    families = {person.family for person in people if person.values.get(key) is not None}
    if not numbers:
        return len(distinct) > len(families) / 2
    whole = all((as_number(value) or 0) % 1 == 0 for value in distinct)
    return whole and len(distinct) in (len(known), len(families))


def _gives_outcome_away(
    values: Sequence[Value], people: Sequence[Person], *, numbers: bool
) -> bool:
    employed = np.array([bool(person.employed) for person in people])
    if numbers:
        parsed = as_numbers(values)
        signals = [np.nan_to_num(parsed, nan=fill) for fill in (-np.inf, np.inf)]
    else:
        counts = Counter(values)
        working = Counter(value for value, works in zip(values, employed, strict=True) if works)
        # Rare categories share a rate: alone, each would tell its own few outcomes.
        rare = np.array([counts[value] < 5 for value in values])
        rates = np.array([working[value] / counts[value] for value in values])
        signals = [np.where(rare, employed[rare].mean(), rates) if rare.any() else rates]
    areas = [measure_auc(employed, signal) for signal in signals]
    return any(area is not None and max(area, 1 - area) > _GIVEAWAY_AUC for area in areas)
