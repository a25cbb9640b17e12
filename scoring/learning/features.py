"""People's values as columns of numbers, by rules that are learned once and stored."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scoring.learning.people import Person, Value

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# Fewer people than this say nothing about a category, and could be recognized by it.
MIN_CATEGORY_ROWS = 10
MAX_CATEGORIES = 30
_MOSTLY = 0.9
_YES_NO = {"yes": 1.0, "y": 1.0, "true": 1.0, "no": 0.0, "n": 0.0, "false": 0.0}
_GROUPED = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_DECIMAL_COMMA = re.compile(r"-?(0,\d+|\d+,(\d\d?|\d{4,})|\d{1,3}(\.\d{3})+,\d+)")
_LARGEST = 1e15  # Squares of larger numbers are of no use, and at last overflow.


def as_number(value: Value, *, decimal_comma: bool = False) -> float | None:
    """`decimal_comma` settles 1,250 and 1.250, which can be read in two ways."""
    if isinstance(value, str):
        if value in _YES_NO:
            return _YES_NO[value]
        text = value.strip("$€£% ").replace(" ", "")
        if decimal_comma or _DECIMAL_COMMA.fullmatch(text):
            text = text.translate(str.maketrans(",.", ".,"))
        try:
            value = float(text.replace(",", "" if _GROUPED.fullmatch(text) else "."))
        except ValueError:
            return None
    return value if value is not None and abs(value) < _LARGEST else None


def as_numbers(values: Sequence[Value], *, decimal_comma: bool = False) -> Floats:
    """NaN where there is none. A column has few distinct values, so each is read once."""
    read = {value: as_number(value, decimal_comma=decimal_comma) for value in set(values)}
    return np.array([read[value] for value in values], dtype=float)


def holds_numbers(values: Sequence[Value]) -> bool:
    """A stray "n/a" does not turn a column of numbers into categories."""
    known = Counter(value for value in values if value is not None)
    numbers = sum(count for value, count in known.items() if as_number(value) is not None)
    return numbers >= _MOSTLY * known.total()


@dataclass(frozen=True, kw_only=True)
class Number:
    """Held within the range seen in training, then standardized. Unknown counts as average."""

    key: str
    mean: float
    spread: float
    low: float
    high: float
    unknown_share: float
    squared: bool
    marks_unknown: bool
    decimal_comma: bool

    @classmethod
    def learn(cls, key: str, values: Sequence[Value]) -> "Number":
        comma = any(isinstance(v, str) and _DECIMAL_COMMA.fullmatch(v) for v in set(values))
        numbers = as_numbers(values, decimal_comma=comma)
        known = numbers[~np.isnan(numbers)]
        unknown = len(values) - len(known)
        return cls(
            key=key,
            mean=float(known.mean()),
            spread=float(known.std()) or 1.0,
            low=float(known.min()),
            high=float(known.max()),
            unknown_share=unknown / len(values),
            squared=key == "age",
            marks_unknown=unknown >= MIN_CATEGORY_ROWS,
            decimal_comma=comma,
        )

    @property
    def typical(self) -> list[float]:
        """The average of each of its columns."""
        return [0.0] * (1 + self.squared) + [self.unknown_share] * self.marks_unknown

    def read(self, value: Value) -> float | None:
        return as_number(value, decimal_comma=self.decimal_comma)

    def encode(self, values: Sequence[Value]) -> Floats:
        numbers = as_numbers(values, decimal_comma=self.decimal_comma)
        scaled = (np.clip(numbers, self.low, self.high) - self.mean) / self.spread
        columns = [scaled]
        if self.squared:
            columns.append(scaled**2 - 1)
        if self.marks_unknown:
            columns.append(np.isnan(numbers).astype(float))
        table: Floats = np.nan_to_num(np.column_stack(columns))
        return table

    def is_familiar(self, value: Value) -> bool:
        number = self.read(value)
        if number is None:
            return self.marks_unknown
        return self.low <= number <= self.high


@dataclass(frozen=True, kw_only=True)
class Category:
    """A column for each common category. Any other counts as the mix seen in training."""

    key: str
    levels: Sequence[Value]
    shares: Sequence[float]

    @classmethod
    def learn(cls, key: str, values: Sequence[Value]) -> "Category":
        counts = sorted(Counter(values).items(), key=lambda item: (-item[1], str(item[0])))
        common = [item for item in counts[:MAX_CATEGORIES] if item[1] >= MIN_CATEGORY_ROWS]
        total = sum(count for _, count in common)
        return cls(
            key=key,
            levels=[level for level, _ in common],
            shares=[count / total for _, count in common],
        )

    @property
    def typical(self) -> list[float]:
        # Of two categories, one column says it all.
        return list(self.shares[1:] if len(self.levels) == 2 else self.shares)

    def encode(self, values: Sequence[Value]) -> Floats:
        count = len(self.levels)
        rows = np.vstack([np.eye(count)[:, count - len(self.typical) :], self.typical])
        places = {level: place for place, level in enumerate(self.levels)}
        return rows[[places.get(value, count) for value in values]]

    def is_familiar(self, value: Value) -> bool:
        return value in self.levels


Feature = Number | Category


def learn_feature(key: str, values: Sequence[Value], *, numbers: bool) -> Feature | None:
    """None when nearly everyone has the same value, so that there is nothing to learn."""
    if not numbers:
        category = Category.learn(key, values)
        return category if len(category.levels) > 1 else None
    _, counts = np.unique(as_numbers(values), return_counts=True)
    if len(values) - counts.max() < MIN_CATEGORY_ROWS:
        return None
    return Number.learn(key, values)


def encode_people(features: Sequence[Feature], people: Sequence[Person]) -> Floats:
    blocks = [f.encode([person.values.get(f.key) for person in people]) for f in features]
    return np.hstack([np.empty((len(people), 0)), *blocks])


def dump_feature(feature: Feature) -> dict[str, Any]:
    return asdict(feature)


def load_feature(data: Mapping[str, Any]) -> Feature:
    return Category(**data) if "levels" in data else Number(**data)
