"""What a model may know about a person. Training and scoring both start here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from placement.engine.problem import ADULT_AGE, ENGLISH, SENIOR_AGE
from placement.files.family import summarize
from placement.files.names import name_key
from placement.files.records import CaseRecord, MemberRecord
from placement.files.values import is_missing
from scoring.learning.economy import Economy
from scoring.learning.regions import find_region

Value = float | str | None  # None is not known.

# Stored models name their features by these keys, so a key's meaning never changes.
LABELS = {
    "age": "age",
    "sex": "sex",
    "education": "education",
    "english": "English",
    "languages": "number of languages",
    "medical": "medical conditions",
    "urgent": "urgency",
    "origin": "region of origin",
    "principal": "principal applicant",
    "size": "family size",
    "children": "number of children",
    "single_parent": "single parent",
    "couple": "couple",
    "employment_ratio": "national employment ratio",
    "unemployment_rate": "national unemployment rate",
}
NATIONAL = ("employment_ratio", "unemployment_rate")
FURTHER = "column:"  # Starts the key of a further column of the agency's file.


@dataclass(frozen=True, kw_only=True)
class Person:
    family: str
    values: Mapping[str, Value]
    sequence: int = 1
    # The rest is known of past arrivals only, and is never among the values.
    affiliate: str = ""
    tied: bool = False
    arrived_on: date | None = None
    employed: bool | None = None
    row: int = 0

    @property
    def counts(self) -> bool:
        """Whether a model can learn from this person, or be tested on them."""
        age = self.values.get("age")
        return self.employed is not None and (age is None or is_working_age(float(age)))


def label_feature(key: str) -> str:
    return LABELS.get(key) or key.removeprefix(FURTHER)


def is_confidential(key: str) -> bool:
    """Further columns could hold anything."""
    return key in ("medical", "urgent") or key.startswith(FURTHER)


def is_working_age(age: float) -> bool:
    return ADULT_AGE <= age < SENIOR_AGE


def key_further_column(header: str) -> str:
    return FURTHER + name_key(header.replace("_", " "))


def describe_further_columns(cells: Mapping[str, str]) -> dict[str, Value]:
    return {
        key_further_column(header): None if is_missing(text) else name_key(text) or None
        for header, text in cells.items()
    }


def describe_economy(on: date | None, economy: Economy) -> dict[str, Value]:
    quarter = on and economy.find_quarter(on)
    return {key: getattr(quarter, key) for key in NATIONAL} if quarter else {}


def describe_family(case: CaseRecord, on: date | None, economy: Economy) -> list[Person]:
    """The members of working age, in order. `on` picks the quarter's national figures."""
    if not case.members:
        return []
    shared = _describe_household(case.members) | describe_economy(on, economy)
    return [
        Person(
            family=case.number,
            values=shared | _describe_member(member, case),
            sequence=member.sequence,
            affiliate=case.affiliate or case.tie or "",
            tied=case.tie is not None,
            arrived_on=case.arrived_on,
            employed=member.employed,
            row=member.row,
        )
        for member in sorted(case.members, key=lambda member: member.sequence)
        if is_working_age(member.age)
    ]


def _describe_household(members: Sequence[MemberRecord]) -> dict[str, Value]:
    summary = summarize(members)
    relationships = {member.relationship for member in members}
    couple = "spouse" in relationships if any(relationships) or len(members) == 1 else None
    return {
        "size": len(members),
        "children": summary.children,
        "single_parent": _say(summary.single_parent),
        "couple": _say(couple),
    }


def _describe_member(member: MemberRecord, case: CaseRecord) -> dict[str, Value]:
    spoken = sum(level in ("some", "good") for level in member.languages.values())
    return {
        "age": member.age,
        "sex": member.sex or None,
        "education": name_key(member.education) or None,
        "english": member.languages.get(ENGLISH, "none") if member.languages else None,
        "languages": spoken or None,
        "medical": len(member.medical_conditions),
        "urgent": _say(member.urgent or case.urgent),
        "origin": find_region(member.nationality or case.nationality),
        "principal": _say(member.relationship == "principal" if member.relationship else None),
        **describe_further_columns(member.extra),
    }


def _say(answer: bool | None) -> str | None:
    return None if answer is None else "yes" if answer else "no"
