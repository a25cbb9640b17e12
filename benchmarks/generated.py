"""Made-up years of any size, from a seed. No number here was fitted to a real file.

A working-age member's chance of work is the logistic of their own effect, their family's, the
affiliate's, and an interaction of two hidden traits of the family with two of the affiliate.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from placement.engine.problem import (
    ENGLISH,
    LARGE_FAMILY,
    PEOPLE,
    SINGLE_PARENT,
    Affiliate,
    Case,
    Limit,
    Problem,
    Rules,
)

# The share of families with one member, two members, and so on.
_SIZES = (0.36, 0.12, 0.14, 0.14, 0.10, 0.06, 0.04, 0.02, 0.01, 0.01)
_ORIGINS = np.array([0.28, 0.20, 0.14, 0.11, 0.09, 0.07, 0.05, 0.03, 0.02, 0.01])
_WHOLE_YEAR = Rules(whole_year=True)


def generate_year(
    seed: int,
    *,
    cases: int = 330,
    affiliates: int = 20,
    room: float = 1.0,
    tied: float = 0.0,
    supports: bool = True,
    rules: Rules = _WHOLE_YEAR,
    year: int = 0,
) -> Problem:
    """Cases in order of arrival, and capacities that add up to `room` times their people.

    `tied` is the share of tied cases. Another `year` gives other cases for the same affiliates.
    """
    agency = _Agency(seed, affiliates, supports)
    dice = np.random.default_rng([seed, 1, year])
    drawn = tuple(agency.draw_case(dice, f"{year}-{n + 1:05}", tied) for n in range(cases))
    places = round(room * sum(case.size for case in drawn))
    return Problem(cases=drawn, affiliates=agency.list_affiliates(places), rules=rules)


@dataclass
class _Agency:
    seed: int
    count: int
    supports: bool

    def __post_init__(self) -> None:
        dice = np.random.default_rng([self.seed, 0])
        weights = dice.lognormal(0, 0.7, self.count)
        self.shares: NDArray[np.float64] = weights / weights.sum()
        self.effects = dice.normal(0, 0.45, self.count)
        self.traits = dice.normal(0, 0.3, (2, self.count))
        # Common origins are served nearly everywhere, rare ones at about two affiliates in three.
        chances = 0.65 + 0.33 * _ORIGINS / _ORIGINS.max()
        self.serves, self.speaks = dice.random((2, self.count, len(_ORIGINS))) < chances**0.5
        self.offers = dice.random((self.count, 2)) < 0.85

    @cached_property
    def names(self) -> list[str]:
        return [f"Office {index + 1:03}" for index in range(self.count)]

    def list_affiliates(self, places: int) -> tuple[Affiliate, ...]:
        capacities = np.diff(np.round(np.cumsum(self.shares) * places), prepend=0)
        return tuple(self._make_affiliate(i, int(places)) for i, places in enumerate(capacities))

    def draw_case(self, dice: np.random.Generator, number: str, tied: float) -> Case:
        size = int(dice.choice(len(_SIZES), p=_SIZES)) + 1
        seniors = int(dice.random() < 0.05)
        parents = 1 if dice.random() < 0.25 else 2
        adults = min(size - seniors, parents + int(size > 4 and dice.random() < 0.35))
        children = size - seniors - adults
        origin = int(dice.choice(len(_ORIGINS), p=_ORIGINS))
        languages = {f"Language {origin}", *([ENGLISH] if dice.random() < 0.3 else [])}

        family = dice.normal(-0.5, 0.5) - 0.08 * children
        place = self.effects + dice.normal(0, 1, 2) @ self.traits + dice.normal(0, 0.1, self.count)
        logits = family + dice.normal(0, 0.6, (adults, 1)) + place
        scores = (1 / (1 + np.exp(-logits))).sum(axis=0)
        tie = self.names[dice.choice(self.count, p=self.shares)]
        return Case(
            number=number,
            children=children,
            adults=adults,
            seniors=seniors,
            languages=frozenset(languages),
            nationality=f"Country {origin}",
            single_parent=parents == 1 and children > 0,
            scores=dict(zip(self.names, scores.tolist(), strict=True)),
            tie=tie if dice.random() < tied else None,
        )

    def _make_affiliate(self, index: int, capacity: int) -> Affiliate:
        name, limits = self.names[index], {PEOPLE: Limit(capacity=capacity)}
        if not self.supports:
            return Affiliate(name=name, limits=limits)
        offers = zip((LARGE_FAMILY, SINGLE_PARENT), self.offers[index].tolist(), strict=True)
        return Affiliate(
            name=name,
            limits=limits,
            languages=frozenset(f"Language {n}" for n in np.flatnonzero(self.speaks[index])),
            nationalities=frozenset(f"Country {n}" for n in np.flatnonzero(self.serves[index])),
            offers=dict(offers),
        )
