"""One case with its members, as far as the reader's role may see them."""

from typing import Any

from django.db.models import Q
from rest_framework import serializers as s

from placement.api.serializers import (
    MASKED,
    CaseSerializer,
    Record,
    boolean,
    day,
    integer,
    mapping,
    string,
    strings,
    time,
)
from placement.models import Case, CrossReference, RuledOut
from placement.queries.masking import HIDDEN_SUPPORT


class MemberSerializer(Record):
    """One person. Text that is not known is empty."""

    sequence = integer("Their place in the family, from 1.")
    relationship = string("To the principal applicant.")
    sex = string("One letter.")
    age = integer("On the allocation date.")
    nationality = string("An ISO 3166 three-letter code.")
    education = string("As the agency’s file gave it.")
    languages = mapping("Each one’s level: none, some or good.", s.CharField())
    employed = boolean("At 90 days. Null is not known.", allow_null=True)
    name = string(MASKED, allow_null=True)
    birth_date = day(MASKED, allow_null=True)
    medical_conditions = strings(MASKED, allow_null=True)
    urgent = boolean(MASKED, allow_null=True)
    extra = mapping(f"Further columns of the agency’s file. {MASKED}", allow_null=True)


class RuledOutSerializer(Record):
    """An affiliate that staff ruled out for a family."""

    affiliate_id = integer("The affiliate.")
    affiliate = string("Its name.", source="affiliate.name")
    reason = string(MASKED, allow_null=True)

    def derive(self, row: RuledOut, /) -> dict[str, Any]:
        return {"reason": self.mask.personal(row.reason)}


class NoteSerializer(Record):
    """What a member of staff noted on a family."""

    at = time("When it was written.")
    author = string("A username.", source="author.username")
    text = string("As typed.")


class CaseDetailSerializer(CaseSerializer):
    """A family with its members."""

    urgent = boolean(MASKED, allow_null=True)
    support_needs = strings(
        f"Added supports. A medical one reads “{HIDDEN_SUPPORT}” for a role that may not see "
        "personal details."
    )
    service_needs = mapping("How much it needs of each added service.", s.IntegerField())
    cross_references = strings("The numbers of the cases that belong at one affiliate with it.")
    ruled_out = RuledOutSerializer(many=True, read_only=True, help_text="Never chosen for it.")
    members = MemberSerializer(many=True, read_only=True, help_text="Empty with head counts only.")
    notes = NoteSerializer(many=True, read_only=True, allow_null=True, help_text=MASKED)

    def derive(self, case: Case, /) -> dict[str, Any]:
        links = CrossReference.objects.filter(Q(first=case) | Q(second=case))
        pairs = links.values_list("first__number", "second__number")
        return super().derive(case) | {
            "urgent": self.mask.personal(case.urgent),
            "support_needs": self.mask.supports(each.name for each in case.support_needs.all()),
            "service_needs": dict(case.service_needs.values_list("service__name", "amount")),
            "cross_references": sorted({each for pair in pairs for each in pair} - {case.number}),
            "ruled_out": case.ruled_out.select_related("affiliate").order_by("id"),
            "members": [self.mask.member(member) for member in case.members.all()],
            "notes": self.mask.personal(case.notes.select_related("author")),
        }
