"""What the engine is asked: cases, affiliates and the rules of one round.

Cases and affiliates are identified by the number and name that staff know them by.
Throughout, None means "not known", which never restricts a placement.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction

PEOPLE, CASES, CHILDREN, ADULTS, SENIORS = "people", "cases", "children", "adults", "seniors"
HEAD_COUNTS = (PEOPLE, CASES, CHILDREN, ADULTS, SENIORS)

LANGUAGE, NATIONALITY, COMPATIBILITY = "language", "nationality", "compatibility"
LARGE_FAMILY, SINGLE_PARENT = "large family", "single parent"
BUILT_IN_SUPPORTS = (LANGUAGE, NATIONALITY, LARGE_FAMILY, SINGLE_PARENT, COMPATIBILITY)

ENGLISH = "English"
LARGE_FAMILY_SIZE = 6
ADULT_AGE, SENIOR_AGE = 18, 65

# Case number to affiliate name, or to None while the case is unplaced.
Placement = Mapping[str, str | None]
# By affiliate, then service: what one place is worth to the rest of the year. May be negative.
Prices = Mapping[str, Mapping[str, float]]


class Priority(StrEnum):
    PEOPLE = "people"
    OUTCOME = "outcome"


class Objective(StrEnum):
    """How members' scores make up the value of a case."""

    SUM = "sum"
    MAXIMUM = "maximum"
    MEAN = "mean"
    MINIMUM = "minimum"
    AT_LEAST_ONE = "at_least_one"


@dataclass(frozen=True, kw_only=True)
class Limit:
    """One affiliate's bounds on one service."""

    capacity: int | None = None  # For the year, before the maximum fill is applied.
    minimum: int = 0  # For the year, beside the one that the minimum fill gives.
    used: int = 0  # Taken this year by approved rounds.
    round_maximum: int | None = None
    round_minimum: int = 0
    adjusted: int | None = None  # Set by staff for this round; replaces every upper limit above.


@dataclass(frozen=True, kw_only=True)
class Affiliate:
    name: str
    limits: Mapping[str, Limit] = field(default_factory=dict)  # By service; absent is unlimited.
    languages: frozenset[str] | None = None
    nationalities: frozenset[str] | None = None  # Country names, as shown to staff.
    # Large family, single parent and added supports; absent is not known.
    offers: Mapping[str, bool] = field(default_factory=dict)
    min_average_size: Fraction | None = None  # Replaces the round's, if given.


@dataclass(frozen=True, kw_only=True)
class Case:
    number: str
    children: int = 0
    adults: int = 0
    seniors: int = 0
    service_needs: Mapping[str, int] = field(default_factory=dict)  # Added services only.
    support_needs: frozenset[str] = frozenset()  # Added supports only.
    languages: frozenset[str] | None = None  # Spoken by an adult or senior at Some or Good.
    nationality: str | None = None
    single_parent: bool | None = None
    compatibility: Mapping[str, bool] = field(default_factory=dict)  # By affiliate.
    scores: Mapping[str, float] = field(default_factory=dict)  # Expected employed, by affiliate.
    member_scores: Mapping[str, tuple[float, ...]] = field(default_factory=dict)  # Ages 18 to 64.
    tie: str | None = None
    lock: str | None = None
    ruled_out: frozenset[str] = frozenset()
    links: frozenset[str] = frozenset()  # Cross-referenced cases in this problem, either way round.
    # Cross-referenced cases that another round has placed, with their affiliates.
    placed_links: Mapping[str, str] = field(default_factory=dict)
    urgent: bool = False
    carried_over: bool = False

    @property
    def size(self) -> int:
        return self.children + self.adults + self.seniors


@dataclass(frozen=True, kw_only=True)
class Rules:
    max_fill: Fraction = Fraction(100)  # Percent.
    min_fill: Fraction = Fraction(0)  # Percent.
    min_average_size: Fraction = Fraction(0)
    ignored_supports: frozenset[str] = frozenset()
    priority: Priority = Priority.PEOPLE
    objective: Objective = Objective.SUM
    whole_year: bool = False  # Makes yearly minimums and the average size hard.
    year_elapsed: Fraction = Fraction(1)  # Scales yearly minimums to year-to-date targets.


@dataclass(frozen=True, kw_only=True)
class Problem:
    cases: tuple[Case, ...]
    affiliates: tuple[Affiliate, ...]
    rules: Rules = Rules()
    current: Placement | None = None  # The board as it stands, when reoptimizing.
    # Look-ahead. Prices decide where cases go, never who is placed, and replace the targets.
    prices: Prices | None = None
