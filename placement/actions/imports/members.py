"""A family's members as Annie has them, brought up to date with a file."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence, Set
from dataclasses import replace
from datetime import date
from typing import Any

from placement.actions.imports.plan import show
from placement.files.records import MemberRecord
from placement.models import Case, Member

# Each field that a file can give, with its name on screen.
MEMBER_FIELDS = {
    "sequence": "number in the family",
    "name": "name",
    "relationship": "relationship",
    "sex": "sex",
    "birth_date": "birth date",
    "age": "age",
    "nationality": "nationality",
    "education": "education",
    "languages": "languages",
    "medical_conditions": "medical conditions",
    "urgent": "urgent",
    "employed": "working at 90 days",
    "extra": "other columns",
}
# Under these columns an empty cell says "none". Under the others it says "not known".
_EMPTY_IS_NONE = {"medical_conditions": "medical", "urgent": "urgent"}


def build_member(case: Case, record: MemberRecord, pk: int | None) -> Member:
    return Member(pk=pk, case=case, **{name: getattr(record, name) for name in MEMBER_FIELDS})


def describe_member(member: Member) -> MemberRecord:
    values = {name: getattr(member, name) for name in MEMBER_FIELDS}
    return MemberRecord(row=0, **values | {"medical_conditions": tuple(member.medical_conditions)})


def introduce_member(member: MemberRecord | None) -> str:
    if member is None:
        return ""
    born = f"born {show(member.birth_date)}" if member.birth_date else ""
    return ", ".join(filter(None, (member.name, member.relationship, f"aged {member.age}", born)))


def pair_members(members: Sequence[Member], records: Sequence[MemberRecord]) -> dict[int, Member]:
    """The member that each record describes, by the record's sequence.

    Numbers shift when someone joins or leaves a family, so names and birth dates come first:
    otherwise one person's outcome or diagnosis would pass to another.
    """
    paired: dict[int, Member] = {}
    members, records = list(members), list(records)
    marks: tuple[Callable[[Any], Hashable], ...] = (
        lambda each: each.name and each.birth_date and (each.name, each.birth_date),
        lambda each: each.name,
        lambda each: each.birth_date,
        lambda each: (each.relationship, each.sex, each.age),
        lambda each: (each.sequence,),
    )
    for mark in marks:
        counts = Counter(map(mark, members)), Counter(map(mark, records))
        unique = {key: m for m in members if (key := mark(m)) and counts[0][key] == 1}
        for record in records:
            member = unique.get(mark(record))
            if member and counts[1][mark(record)] == 1 and not _are_strangers(member, record):
                paired[record.sequence] = member
                members.remove(member)
        records = [record for record in records if record.sequence not in paired]
        if not records:
            break
    return paired


def merge_member(known: MemberRecord, record: MemberRecord, mentioned: Set[str]) -> MemberRecord:
    """The record, with what is known of the member wherever the file is silent."""
    kept = {
        name: getattr(known, name)
        for name in MEMBER_FIELDS
        if (
            _EMPTY_IS_NONE[name] not in mentioned
            if name in _EMPTY_IS_NONE
            else getattr(record, name) in (None, "", {})
        )
    }
    if "language" not in mentioned:  # A column for English alone says nothing of the others.
        kept["languages"] = {**known.languages, **record.languages}
    return replace(record, **kept | {"extra": {**known.extra, **record.extra}})


def take_age_on(day: date | None, record: MemberRecord) -> MemberRecord:
    born = record.birth_date
    if day is None or born is None:
        return record
    age = day.year - born.year - ((day.month, day.day) < (born.month, born.day))
    return replace(record, age=max(age, 0))


def _are_strangers(member: Member, record: MemberRecord) -> bool:
    details = ((member.name, record.name), (member.birth_date, record.birth_date))
    return all(old and new and old != new for old, new in details)
