"""One family: what is on record about it, and who it belongs with."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Q
from django.utils.crypto import salted_hmac

from placement.files.countries import country_name
from placement.files.records import CaseRecord, MemberRecord
from placement.models import Assignment, Case, CrossReference, Member

# The labels of `flatten_details` that say nothing personal, and so may be kept for ever.
LASTING = ("case number", "allocation date", "children", "adults", "seniors", "tie", "needs")


def read_details(case: Case) -> CaseRecord:
    """What the family's form can change, unmasked."""
    return CaseRecord(
        row=0,
        number=case.number,
        allocated_on=case.allocated_on,
        children=case.children,
        adults=case.adults,
        seniors=case.seniors,
        members=tuple(map(_read_member, case.members.all())),
        nationality=case.nationality,
        languages=None if case.languages is None else tuple(case.languages),
        single_parent=case.single_parent,
        urgent=case.urgent,
        tie=case.tie.name if case.tie else None,
        service_needs=dict(case.service_needs.values_list("service__name", "amount")),
        support_needs=tuple(case.support_needs.values_list("name", flat=True)),
    )


def _read_member(member: Member) -> MemberRecord:
    return MemberRecord(
        row=0,
        sequence=member.sequence,
        age=member.age,
        name=member.name,
        relationship=member.relationship,
        sex=member.sex,
        birth_date=member.birth_date,
        nationality=member.nationality,
        education=member.education,
        languages=member.languages,
        medical_conditions=tuple(member.medical_conditions),
        urgent=member.urgent,
    )


def flatten_details(details: CaseRecord) -> dict[str, Any]:
    """Each value under a label that people can read, so that two versions can be compared."""
    values: dict[str, Any] = {
        "case number": details.number,
        "allocation date": details.allocated_on,
        "children": details.children,
        "adults": details.adults,
        "seniors": details.seniors,
        "tie": details.tie,
        "needs": _join(f"{amount} {name}" for name, amount in details.service_needs.items()),
        "nationality": country_name(details.nationality),
        "languages": _join(details.languages or ()),
        "single parent": details.single_parent,
        "urgent": details.urgent,
        "supports": _join(details.support_needs),
    }
    for member in details.members:
        own = {
            "name": member.name,
            "relationship": member.relationship,
            "sex": member.sex,
            "birth date": member.birth_date,
            "age": member.age,
            "nationality": country_name(member.nationality),
            "education": member.education,
            "languages": _join(f"{name} ({level})" for name, level in member.languages.items()),
            "medical conditions": "; ".join(member.medical_conditions),
            "urgent": member.urgent or None,
        }
        values |= {f"member {member.sequence} {label}": value for label, value in own.items()}
    return {label: value for label, value in values.items() if value not in (None, "")}


def compare_details(old: CaseRecord, new: CaseRecord) -> dict[str, tuple[Any, Any]]:
    before, after = flatten_details(old), flatten_details(new)
    pairs = {label: (before.get(label), after.get(label)) for label in before | after}
    return {label: pair for label, pair in pairs.items() if pair[0] != pair[1]}


def stamp_details(case: Case) -> str:
    """Changes with the details, by whatever road they were changed."""
    return stamp([asdict(read_details(case)), case.erased_at])


def stamp_standing(case: Case) -> str:
    """Changes when the family is placed, arrives, moves or is cancelled."""
    return stamp([case.status, case.affiliate_id, case.fiscal_year, case.arrived_on])


def stamp(value: Any) -> str:
    """A keyed hash, for a form to say what its user saw."""
    text = json.dumps(value, cls=DjangoJSONEncoder, sort_keys=True)
    return salted_hmac("placement.stamp", text, algorithm="sha256").hexdigest()[:32]


def find_open_assignment(case: Case) -> Assignment | None:
    """The family's tile on a draft or submitted round."""
    return case.assignments.filter(undecided=True).select_related("round", "affiliate").first()


def list_linked(case: Case) -> list[Case]:
    """The families cross-referenced with this one, directly or through others still coming."""
    found: dict[int, Case] = {}
    frontier = [case.pk]
    while frontier:
        pairs = CrossReference.objects.filter(Q(first__in=frontier) | Q(second__in=frontier))
        ids = {pk for pair in pairs.values_list("first", "second") for pk in pair}
        new = Case.objects.filter(pk__in=ids - found.keys() - {case.pk})
        reached = {other.pk: other for other in new.select_related("affiliate", "tie")}
        found |= reached
        frontier = [pk for pk, other in reached.items() if other.status != Case.Status.CANCELLED]
    return sorted(found.values(), key=lambda other: other.number)


def _join(parts: Iterable[str]) -> str:
    return ", ".join(sorted(parts))
