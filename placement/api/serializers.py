"""The API's records. A list's fields are also the columns of its CSV and xlsx, in this order."""

from typing import Any

from rest_framework import serializers as s

from accounts.audit.log import REASON
from accounts.models import AuditEvent
from placement.files.placements import HEADER, PlacementRow, cells
from placement.models import Affiliate, Capacity, Case, Round
from placement.models.rounds import OBJECTIVES, PRIORITIES
from placement.queries.masking import Mask
from placement.queries.usage import count_used

MASKED = "Null for a role that may not see personal details."


def integer(text: str, **options: Any) -> s.IntegerField:
    return s.IntegerField(help_text=text, read_only=True, **options)


def number(text: str, **options: Any) -> s.FloatField:
    return s.FloatField(help_text=text, read_only=True, **options)


def string(text: str, **options: Any) -> s.CharField:
    return s.CharField(help_text=text, read_only=True, **options)


def strings(text: str, **options: Any) -> s.ListField:
    return s.ListField(child=s.CharField(), help_text=text, read_only=True, **options)


def boolean(text: str, **options: Any) -> s.BooleanField:
    return s.BooleanField(help_text=text, read_only=True, **options)


def mapping(text: str, child: Any = None, **options: Any) -> s.DictField:
    return s.DictField(child=child or s.JSONField(), help_text=text, read_only=True, **options)


# With no format, days and times stay such until they are rendered, so xlsx gets real dates.
def day(text: str, **options: Any) -> s.DateField:
    return s.DateField(help_text=text, read_only=True, format=None, **options)


def time(text: str, **options: Any) -> s.DateTimeField:
    return s.DateTimeField(help_text=text, read_only=True, format=None, **options)


class _Overlay:
    def __init__(self, record: Any, values: dict[str, Any]) -> None:
        self.__dict__.update(values, _record=record)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._record, name)


class Record(s.Serializer[Any]):
    """Fields come from the instance, except those that `derive` works out or masks."""

    @property
    def mask(self) -> Mask:
        return self.context["mask"]  # type: ignore[no-any-return]

    def derive(self, record: Any, /) -> dict[str, Any]:
        return {}

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return super().to_representation(_Overlay(instance, self.derive(instance)))


class RoundSerializer(Record):
    """A batch of families placed together, usually in one week."""

    id = integer("Never changes.")
    name = string("As staff know it.")
    status = string(f"One of: {', '.join(Round.Status.values)}.")
    allocated_on = day("When the agency was handed its families.")
    fiscal_year = integer("Named for the year it ends in, on 30 September.")
    cases = integer("Families in the round.")
    cases_placed = integer("Those of them that have an affiliate.")
    people = integer("People in the round, by the families’ size today.")
    people_placed = integer("Those of them that have an affiliate.")
    max_fill = number("The most that an affiliate may take, in percent of its capacity.")
    min_fill = number("The least that an affiliate should take, in percent of its capacity.")
    min_average_size = number("The least average family size at each affiliate; 0 for none.")
    whole_year = boolean("Whether a whole year was placed at once.")
    priority = string(f"One of: {', '.join(PRIORITIES)}.")
    objective = string(f"One of: {', '.join(OBJECTIVES)}.")
    submitted_by = string("A username. Null in a draft.", allow_null=True)
    submitted_at = time("Null in a draft.", allow_null=True)
    approved_by = string("A username. Null until approval.", allow_null=True)
    approved_at = time("Null until approval.", allow_null=True)

    def derive(self, round_: Round, /) -> dict[str, Any]:
        people = {"submitted_by": round_.submitted_by, "approved_by": round_.approved_by}
        return {role: user.username if user else None for role, user in people.items()}


class PlacementSerializer(Record):
    """Where a round puts one family. An approved round stays as it was approved."""

    case = string("The case number.")
    affiliate = string("Its name. Null while the family is unplaced.", allow_null=True)
    score = number("How many are expected to find work there. Null is not zero.", allow_null=True)
    reason = string("Why the family is unplaced. Otherwise empty.")
    people = integer("The family’s size.")
    children = integer("Under 18.")
    adults = integer("18 to 64.")
    seniors = integer("65 and over.")
    warnings = strings("The rules that this placement breaks.")
    pooled = boolean("Whether the score is one that affiliates with few past arrivals share.")

    def derive(self, row: PlacementRow, /) -> dict[str, Any]:
        download = dict(zip(HEADER, cells(row), strict=True))
        return download | {"affiliate": row.affiliate, "warnings": row.warnings}


class CaseSerializer(Record):
    """A family as it stands today, without personal details."""

    id = integer("Never changes.")
    number = string("The agency’s case number.")
    status = string(f"One of: {', '.join(Case.Status.values)}.")
    affiliate_id = integer("Set by approval, and changed by a transfer.", allow_null=True)
    affiliate = string("That affiliate’s name.", source="affiliate.name", allow_null=True)
    fiscal_year = integer("The year in which its places count.", allow_null=True)
    people = integer("The family’s size.", source="size")
    children = integer("Under 18.")
    adults = integer("18 to 64.")
    seniors = integer("65 and over.")
    nationality = string("An ISO 3166 three-letter code; XXA is stateless.", allow_null=True)
    languages = strings("Spoken by its adults and seniors. Null is not known.", allow_null=True)
    single_parent = boolean("Null is not known.", allow_null=True)
    tie_id = integer("The affiliate where its relatives live.", allow_null=True)
    tie = string("That affiliate’s name.", source="tie.name", allow_null=True)
    round_ids = s.ListField(
        child=s.IntegerField(), read_only=True, help_text="The rounds it was in, earliest first."
    )
    allocated_on = day("When the agency was handed the family.", allow_null=True)
    arrived_on = day("Null until it has arrived.", allow_null=True)
    erased_at = time("When its personal details were erased.", allow_null=True)

    def derive(self, case: Case, /) -> dict[str, Any]:
        rounds = [assignment.round_id for assignment in case.assignments.all()]
        return {"nationality": case.nationality or None, "round_ids": rounds}


class AffiliateSerializer(Record):
    """A local office. Null means not known, which keeps no family away."""

    id = integer("Never changes.")
    name = string("May be changed by an administrator.")
    active = boolean("An inactive affiliate gets no new families.")
    aliases = strings("Other names that files use for it.")
    languages = strings("Those it can serve.", allow_null=True)
    nationalities = strings("Those it serves, as ISO 3166 three-letter codes.", allow_null=True)
    large_families = boolean("Whether it takes families of six or more.", allow_null=True)
    single_parents = boolean("Whether it takes single parents.", allow_null=True)
    supports = mapping(
        "Whether it offers each added support, by name. Those not known are left out, and so "
        "are medical ones for a role that may not see personal details.",
        s.BooleanField(),
    )
    min_average_size = number("Its own least average family size.", allow_null=True)

    def derive(self, affiliate: Affiliate, /) -> dict[str, Any]:
        offers = {offer.support.name: offer.offered for offer in affiliate.offers.all()}
        return {
            "aliases": [alias.name for alias in affiliate.aliases.all()],
            "supports": self.mask.offers(offers),
        }


class CapacitySerializer(Record):
    """The limits of an affiliate on one service in one fiscal year."""

    fiscal_year = integer("Named for the year it ends in, on 30 September.")
    affiliate_id = integer("The affiliate.")
    affiliate = string("Its name.", source="affiliate.name")
    service = string(
        "What is counted: people, cases, children, adults, seniors or an added service.",
        source="service.name",
    )
    capacity = integer("For the year, at a fill of 100%. Null is no limit.", allow_null=True)
    used = integer("By families whose placement was approved, wherever they stand today.")
    remaining = integer("Capacity less used; negative when overfilled.", allow_null=True)
    minimum = integer("For the year.")
    round_maximum = integer("The most in one round. Null is no limit.", allow_null=True)
    round_minimum = integer("The least in one round.")

    def derive(self, row: Capacity, /) -> dict[str, Any]:
        years = vars(self).setdefault("_usage_by_year", {})
        if row.fiscal_year not in years:
            years[row.fiscal_year] = count_used(row.fiscal_year)
        used = years[row.fiscal_year][row.affiliate_id][row.service.name]
        return {"used": used, "remaining": None if row.capacity is None else row.capacity - used}


class EventSerializer(Record):
    """One entry of the audit log."""

    number = integer("1, 2, 3… with no gaps.")
    at = time("When it happened.")
    actor_id = integer("Who did it. Null for Annie itself.", allow_null=True)
    actor = string("Their name as it was then.", source="actor_name")
    kind = string("One of those that the kind filter takes. More may be added.")
    summary = string("Completes a sentence that starts with the actor’s name.")
    about = mapping(
        "The ids that it concerns, under round, case, affiliate and so on.",
        s.ListField(child=s.IntegerField()),
    )
    before = mapping("The values before. Their shape depends on the kind.")
    after = mapping("The values after.")
    reason = string("As typed. Null if none was given, or it was erased.", allow_null=True)
    personal = mapping(
        "Personal values by record, such as “case:4”, until they are erased.", allow_null=True
    )
    digest = string("Its keyed hash, which also covers every earlier event.")

    def derive(self, event: AuditEvent, /) -> dict[str, Any]:
        details = {detail.label: detail.value for detail in event.details.all()}
        reason = details.pop(REASON, None)
        return {"reason": self.mask.personal(reason), "personal": self.mask.personal(details)}
