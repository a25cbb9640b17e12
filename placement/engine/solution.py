"""What the engine answers."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from placement.engine.problem import Placement


class Solver(StrEnum):
    AUTO = "auto"
    CBC = "cbc"
    HIGHS = "highs"


@dataclass(frozen=True, kw_only=True)
class SolveOptions:
    solver: Solver = Solver.AUTO
    gap: float = 0.001
    time_limit: float = 60


class Status(StrEnum):
    OPTIMAL = "optimal"
    WITHIN_GAP = "within_gap"
    TIME_LIMIT = "time_limit"
    INFEASIBLE = "infeasible"


class Rule(StrEnum):
    """The rule that a finding is about."""

    SUPPORT = "support"
    CAPACITY = "capacity"
    MINIMUM = "minimum"
    AVERAGE_SIZE = "average_size"
    NO_SCORE = "no_score"
    RULED_OUT = "ruled_out"
    LOCK = "lock"
    TIE = "tie"
    LINK = "link"


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A rule that a placement does not meet, in words for a caseworker."""

    rule: Rule
    message: str
    case: str | None = None  # None when it concerns the affiliate as a whole.
    affiliate: str | None = None
    subject: str = ""  # The support or service.
    amount: int = 0  # How far over or under, for a limit.


@dataclass(frozen=True, kw_only=True)
class Load:
    """One service at one affiliate, in this round."""

    placed: int
    room: int | None  # The most that this round may place; None is unlimited.
    year_remainder: int | None  # What approved rounds have left of the year's upper limit.


@dataclass(frozen=True, kw_only=True)
class Review:
    """A placement held against the rules, whoever made it."""

    findings: tuple[Finding, ...]
    reasons: Mapping[str, str]  # For every unplaced case.
    warnings: tuple[str, ...]  # About the input: what is unknown or unscored.
    # By affiliate, then service. People and cases are always present.
    loads: Mapping[str, Mapping[str, Load]]
    expected_by_affiliate: Mapping[str, float]
    expected_employed: float
    people_placed: int
    people_unplaced: int
    cases_placed_unscored: int
    behind: tuple[Finding, ...] = ()  # Year-to-date targets that a weekly round leaves unmet.


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """What would follow from moving some cases together to one affiliate."""

    affiliate: str
    score: float | None  # Their sum there; None when none of them has a score there.
    change: float  # In the headline total.
    obstacles: tuple[Finding, ...]  # Empty when they fit.
    # What is optimized: their value less the price of their places. None without prices or score.
    adjusted: float | None = None


@dataclass(frozen=True, kw_only=True)
class Conflict:
    """Why no placement meets every rule."""

    rules: tuple[str, ...]
    easings: tuple[str, ...]  # Each is enough on its own; the smallest comes first.


@dataclass(frozen=True, kw_only=True)
class Solution:
    status: Status
    placement: Placement  # Lists every case.
    review: Review
    bound: float | None  # On the optimized total, where one was proved.
    solver: Solver
    seconds: float
    conflict: Conflict | None = None
    total: float | None = None  # What was optimized: by the round's objective, less any prices.


class Cancelled(Exception):
    """The caller asked the search to stop."""


class SolveError(Exception):
    """No verified placement could be given. The message says why, for a caseworker."""
