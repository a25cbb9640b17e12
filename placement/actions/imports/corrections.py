"""What a file changes in a case that Annie already has."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Any

from placement.actions.imports.members import (
    MEMBER_FIELDS,
    build_member,
    describe_member,
    introduce_member,
    merge_member,
    pair_members,
    take_age_on,
)
from placement.actions.imports.plan import Plan
from placement.engine.problem import ADULT_AGE, SENIOR_AGE
from placement.files.countries import country_name
from placement.files.family import summarize
from placement.files.reading import Reading
from placement.files.records import CaseRecord, MemberRecord
from placement.models import Case, Member

# Each field that a file can give, with its name on screen.
CASE_FIELDS = {
    "children": "Children",
    "adults": "Adults",
    "seniors": "Seniors",
    "single_parent": "Single parent",
    "tie": "Tied to",
    "allocated_on": "Allocation date",
    "nationality": "Nationality",
    "languages": "Languages",
    "urgent": "Urgent",
}
_PERSONAL = ("nationality", "languages", "urgent")
_HEAD_COUNTS = ("children", "adults", "seniors")
_NO_BEARING_ON_SCORES = ("sequence", "name", "birth_date", "employed")


@dataclass(kw_only=True)
class Family:
    """A case with what hangs on it, by name."""

    case: Case
    members: list[Member] = field(default_factory=list)
    first_members: Sequence[MemberRecord] = ()  # In their place, while the case is not stored.
    services: dict[str, int] = field(default_factory=dict)
    supports: set[str] = field(default_factory=set)
    stated_links: set[str] = field(default_factory=set)


@dataclass(frozen=True, kw_only=True)
class Mentioned:
    """What a file has columns for. Only there does an empty cell mean "none"."""

    fields: Set[str]
    services: Set[str]
    supports: Set[str]

    @classmethod
    def by(cls, reading: Reading[CaseRecord]) -> "Mentioned":
        found = {column.meaning for column in reading.columns}

        def list_named(prefix: str, meanings: Iterable[str]) -> set[str]:
            return {each.removeprefix(prefix) for each in meanings if each.startswith(prefix)}

        return cls(
            fields=found | {"tie"} if "pool" in found else found,
            services=list_named("service:", found),
            supports=list_named("support:", reading.meanings if "needs" in found else found),
        )


class Correction:
    """Changes `family` in memory, and notes each change in the plan."""

    def __init__(
        self, plan: Plan[CaseRecord], family: Family, record: CaseRecord, mentioned: Mentioned
    ) -> None:
        self.plan, self.family, self.record, self.mentioned = plan, family, record, mentioned
        self.case = family.case
        self.affects_scores = False

    def apply(self) -> None:
        record, case, family, mentioned = self.record, self.case, self.family, self.mentioned
        values: dict[str, Any] = {"allocated_on": record.allocated_on or case.allocated_on}
        if record.tie or "tie" in mentioned.fields:
            values["tie"] = self.plan.affiliates.get(record.tie or "")
        if case.erased_at:
            message = f"The personal details of case {case} were erased, so they are not imported."
            self.plan.warn(record.row, message)
            values |= {} if family.members else self._read_head_counts()
        else:
            values |= self._read_members() if record.members else self._read_head_counts()
            values |= self._read_details(values)
            supports = (family.supports - mentioned.supports) | set(record.support_needs)
            self.plan.note(case, "Needs", family.supports, supports, personal=True)
            family.supports = supports
        self._set_fields(values)
        for service in sorted(record.service_needs.keys() | mentioned.services):
            amount = record.service_needs.get(service, 0)
            self.plan.note(case, f"Need for {service}", family.services.get(service, 0), amount)
            family.services[service] = amount
        if record.links or "links" in mentioned.fields:
            links = set(record.links) - {case.number}
            self.plan.note(case, "Cross-references", family.stated_links, links)
            family.stated_links = links

    def _set_fields(self, values: Mapping[str, Any]) -> None:
        self.affects_scores |= values.get("adults", self.case.adults) != self.case.adults
        for name, label in CASE_FIELDS.items():
            if name in values:
                old, new = _spell(name, getattr(self.case, name)), _spell(name, values[name])
                self.plan.note(self.case, label, old, new, personal=name in _PERSONAL)
                setattr(self.case, name, values[name])

    def _read_head_counts(self) -> dict[str, Any]:
        counts = {name: getattr(self.record, name) for name in _HEAD_COUNTS}
        if self.family.members and any(getattr(self.case, n) != counts[n] for n in counts):
            self.plan.refuse(
                self.record.row,
                f"These head counts differ from the members that Annie has for case {self.case}."
                " Import a file that lists the members, or change them on the family’s page.",
            )
        return counts

    def _read_members(self) -> dict[str, Any]:
        record, case = self.record, self.case
        paired = pair_members(self.family.members, record.members)
        for gone in (m for m in self.family.members if m not in paired.values()):
            self._note_member(describe_member(gone), None)
            if gone.employed is not None:
                self.plan.refuse(
                    record.row,
                    f"Member {gone.sequence} of case {case} is missing, but has a recorded"
                    " 90-day outcome. Put them back in the file, or clear the outcome first.",
                )
        merged, members = [], []
        for listed in record.members:
            member = paired.get(listed.sequence)
            known = describe_member(member) if member else None
            new = listed if record.allocated_on else take_age_on(case.allocated_on, listed)
            new = merge_member(known, new, self.mentioned.fields) if known else new
            self._note_member(known, new)
            merged.append(new)
            members.append(build_member(case, new, member.pk if member else None))
        self.family.members = members
        return dict(vars(summarize(merged)))

    def _read_details(self, from_members: Mapping[str, Any]) -> dict[str, Any]:
        """What the file says of the family itself, else what its members say, else as it was."""
        record = self.record
        implied = vars(summarize(record.members)) if record.members else {}
        values = {}
        for name in ("nationality", "languages", "single_parent"):
            stated = getattr(record, name)
            candidates = (
                None if name in implied and stated == implied[name] else stated,
                from_members.get(name),
            )
            known = (each for each in candidates if each not in (None, ""))
            values[name] = next(known, getattr(self.case, name))
        if record.languages and not record.members and "language" not in self.mentioned.fields:
            values["languages"] = {*record.languages, *(self.case.languages or ())}
        if values["languages"] is not None:
            values["languages"] = sorted(values["languages"])
        urgent_stays = self.case.urgent and "urgent" not in self.mentioned.fields
        return values | {"urgent": record.urgent or urgent_stays}

    def _note_member(self, old: MemberRecord | None, new: MemberRecord | None) -> None:
        both = [each for each in (old, new) if each]
        who, scored = f"Member {both[-1].sequence}", _has_working_age(both)
        if old is None or new is None:
            self.plan.note(
                self.case, who, introduce_member(old), introduce_member(new), personal=True
            )
            self.affects_scores |= scored
            return
        for name, label in MEMBER_FIELDS.items():
            if getattr(old, name) != getattr(new, name):
                before, after = _spell(name, getattr(old, name)), _spell(name, getattr(new, name))
                self.plan.note(self.case, f"{who}, {label}", before, after, personal=True)
                self.affects_scores |= scored and name not in _NO_BEARING_ON_SCORES


def _has_working_age(members: Sequence[MemberRecord]) -> bool:
    return any(ADULT_AGE <= member.age < SENIOR_AGE for member in members)


def _spell(name: str, value: Any) -> Any:
    if name == "nationality":
        return country_name(value)
    return sorted(value) if isinstance(value, list | tuple) else value
