"""Which affiliates have an effect of their own. All others, new ones too, share the pool's."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from scoring.learning.features import Floats, Ints

MIN_AFFILIATE_ROWS = 200  # Unless the supervisor sets another.
MIN_POOL_ROWS = 50


@dataclass(frozen=True, kw_only=True)
class Groups:
    """Numbered in the order of `own`, with the pool last."""

    own: Sequence[str]
    own_rows: Sequence[int]
    # With too few people in the pool to learn from, it gets the average of the others.
    averages_pool: bool

    @classmethod
    def learn(cls, affiliates: Iterable[str], min_rows: int) -> "Groups":
        counts = Counter(affiliates)
        own = sorted(affiliate for affiliate, rows in counts.items() if rows >= min_rows)
        own_rows = [counts[affiliate] for affiliate in own]
        pooled_rows = counts.total() - sum(own_rows)
        thin = bool(own) and pooled_rows < max(1, min(MIN_POOL_ROWS, min_rows))
        return cls(own=own, own_rows=own_rows, averages_pool=thin)

    @property
    def count(self) -> int:
        return len(self.own) + 1

    def is_pooled(self, affiliate: str) -> bool:
        return affiliate not in self.own

    def number(self, affiliates: Iterable[str]) -> Ints:
        numbers = {affiliate: number for number, affiliate in enumerate(self.own)}
        return np.array([numbers.get(each, len(self.own)) for each in affiliates], dtype=np.int64)

    def fill_pool(self, chances: Floats) -> Floats:
        """`chances` has a row for each person and a column for each group."""
        if self.averages_pool:
            chances[:, -1] = chances[:, :-1] @ self.own_rows / sum(self.own_rows)
        return chances
