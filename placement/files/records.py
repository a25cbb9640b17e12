"""What the readers give: plain records, one kind per file.

Names of affiliates, services, supports and languages are already the agency's own spelling.
Nationalities are ISO 3166 three-letter codes. None means that the file did not say.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal


@dataclass(frozen=True, kw_only=True)
class LimitRecord:
    """None is "not given": an update keeps the stored value, unless the field is in `lifted`."""

    capacity: int | None = None
    minimum: int | None = None
    round_maximum: int | None = None
    round_minimum: int | None = None
    lifted: tuple[str, ...] = ()  # Of capacity and round_maximum: the file says "no limit".


@dataclass(frozen=True, kw_only=True)
class AffiliateRecord:
    """None, or an absent key, is "not given": an update keeps the stored value.

    An empty tuple of languages or nationalities is given: the file says "none".
    """

    row: int
    name: str
    aliases: tuple[str, ...] = ()
    limits: Mapping[str, LimitRecord] = field(default_factory=dict)  # By service.
    languages: tuple[str, ...] | None = None
    nationalities: tuple[str, ...] | None = None
    offers: Mapping[str, bool] = field(default_factory=dict)  # By support, built in or added.
    min_average_size: Decimal | None = None
    lifted: tuple[str, ...] = ()  # Of languages and nationalities: the file says "any".
    fiscal_year: int | None = None  # Of the limits.


@dataclass(frozen=True, kw_only=True)
class MemberRecord:
    row: int
    sequence: int
    age: int  # On the allocation date.
    name: str = ""
    relationship: str = ""  # principal, spouse, child, relative, or empty.
    sex: str = ""  # F, M, X, or empty.
    birth_date: date | None = None
    nationality: str = ""
    education: str = ""
    languages: Mapping[str, str] = field(default_factory=dict)  # To none, some or good.
    medical_conditions: tuple[str, ...] = ()
    urgent: bool = False
    employed: bool | None = None
    extra: Mapping[str, str] = field(default_factory=dict)  # Columns that Annie has no use for.


@dataclass(frozen=True, kw_only=True)
class CaseRecord:
    """With members, the head counts, languages and the rest are worked out from them."""

    row: int
    number: str
    children: int
    adults: int
    seniors: int
    members: tuple[MemberRecord, ...] = ()
    nationality: str = ""
    languages: tuple[str, ...] | None = None  # Spoken by an adult or senior at Some or Good.
    single_parent: bool | None = None
    urgent: bool = False
    tie: str | None = None
    affiliate: str | None = None  # Where it was placed, if this is a file of past placements.
    links: tuple[str, ...] = ()  # Case numbers, perhaps of cases outside this file.
    service_needs: Mapping[str, int] = field(default_factory=dict)
    support_needs: tuple[str, ...] = ()
    allocated_on: date | None = None
    arrived_on: date | None = None


@dataclass(frozen=True, kw_only=True)
class ScoreRecord:
    row: int
    case: str
    scores: Mapping[str, float]  # By affiliate; a missing score is absent.
    member_scores: Mapping[str, tuple[float, ...]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class CompatibilityRecord:
    row: int
    case: str
    compatible: Mapping[str, bool]  # By affiliate; an unknown one is absent.


@dataclass(frozen=True, kw_only=True)
class OutcomeRecord:
    """Whether one member had work 90 days after arriving."""

    row: int
    case: str
    sequence: int
    employed: bool | None
