"""What a list can be narrowed by. Nothing here is masked for anyone who may read that list."""

from datetime import UTC, datetime
from typing import Any

import django_filters as filters
from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field

from accounts.access import LARGEST_ID
from accounts.audit import Event
from placement.files.names import name_key
from placement.models import Case, Round

_TIMES = [
    MinValueValidator(datetime(1900, 1, 1, tzinfo=UTC)),
    MaxValueValidator(datetime(9000, 1, 1, tzinfo=UTC)),
]


def _document(filter_: filters.Filter, **schema: Any) -> None:
    """drf-spectacular cannot work out the type of these filters, and then drops their help."""
    extend_schema_field(schema | {"description": filter_.extra["help_text"]})(filter_)


class Integer(filters.Filter):  # type: ignore[misc]
    field_class = forms.IntegerField

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, min_value=0, max_value=LARGEST_ID, **kwargs)
        _document(self, type="integer", format="int64", minimum=0)


class About(Integer):
    """Events about one record. Its field name is that record's model."""

    def filter(self, events: QuerySet[Any], value: int | None) -> QuerySet[Any]:
        if value is None:
            return events
        return events.filter(subjects__model=self.field_name, subjects__object_id=value)


class Boolean(filters.Filter):  # type: ignore[misc]
    """Refuses other words, which BooleanFilter would take as no filter at all."""

    field_class = forms.TypedChoiceField

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        choices = [(word, word) for word in ("true", "false", "True", "False")]
        super().__init__(*args, choices=choices, coerce=lambda word: word[0] in "tT", **kwargs)
        _document(self, type="boolean")


class Placed(Boolean):
    def filter(self, assignments: QuerySet[Any], value: bool | str) -> QuerySet[Any]:
        return assignments if value == "" else assignments.filter(affiliate__isnull=not value)


class Name(filters.CharFilter):  # type: ignore[misc]
    """In any letter case or spacing. Its field is a key."""

    def filter(self, records: QuerySet[Any], value: str) -> Any:
        return super().filter(records, name_key(value))


class Choice(filters.ChoiceFilter):  # type: ignore[misc]
    def __init__(self, *, choices: list[Any], help_text: str) -> None:
        super().__init__(choices=choices, help_text=help_text)
        _document(self, type="string", enum=[value for value, _ in choices])


class Time(filters.IsoDateTimeFilter):  # type: ignore[misc]
    """In UTC, since PostgreSQL refuses an offset of 16 hours or more."""

    def filter(self, events: QuerySet[Any], value: datetime | None) -> Any:
        return super().filter(events, value and value.astimezone(UTC))


def _day(field: str, lookup: str, text: str) -> filters.DateFilter:
    # ISO only: 03/04 would be a guess.
    return filters.DateFilter(field, lookup, input_formats=["%Y-%m-%d"], help_text=text)


def _time(lookup: str, text: str) -> Time:
    return Time("at", lookup, validators=_TIMES, help_text=text)


class RoundFilter(filters.FilterSet):  # type: ignore[misc]
    status = Choice(choices=Round.Status.choices, help_text="Rounds at this stage.")
    fiscal_year = Integer(help_text="Rounds of this fiscal year.")
    allocated_from = _day("allocated_on", "gte", "Allocated on or after this day.")
    allocated_to = _day("allocated_on", "lte", "Allocated on or before this day.")


class PlacementFilter(filters.FilterSet):  # type: ignore[misc]
    affiliate_id = Integer(help_text="Families placed at this affiliate.")
    placed = Placed(help_text="Only the placed families, or only the unplaced.")


class CaseFilter(filters.FilterSet):  # type: ignore[misc]
    number = filters.CharFilter(help_text="The case with exactly this number.")
    status = Choice(choices=Case.Status.choices, help_text="Where the family stands today.")
    round_id = Integer("assignments__round_id", help_text="Families that were in this round.")
    affiliate_id = Integer(help_text="Families that are at this affiliate today.")
    fiscal_year = Integer(help_text="Families whose places count in this fiscal year.")
    nationality = filters.CharFilter(lookup_expr="iexact", help_text="A three-letter code.")
    allocated_from = _day("allocated_on", "gte", "Allocated on or after this day.")
    allocated_to = _day("allocated_on", "lte", "Allocated on or before this day.")
    arrived_from = _day("arrived_on", "gte", "Arrived on or after this day.")
    arrived_to = _day("arrived_on", "lte", "Arrived on or before this day.")


class AffiliateFilter(filters.FilterSet):  # type: ignore[misc]
    name = Name("key", help_text="The affiliate with this name, in any letter case.")
    active = Boolean(help_text="Only the active affiliates, or only the inactive.")


class CapacityFilter(filters.FilterSet):  # type: ignore[misc]
    fiscal_year = Integer(help_text="Capacities of this fiscal year.")
    affiliate_id = Integer(help_text="Capacities of this affiliate.")
    service = Name("service__key", help_text="Capacities for this service, such as people.")


class EventFilter(filters.FilterSet):  # type: ignore[misc]
    kind = Choice(choices=Event.choices, help_text="Events of this kind.")
    actor_id = Integer(help_text="What this member of staff did.")
    round_id = About("round", help_text="Events about this round.")
    case_id = About("case", help_text="Events about this case.")
    affiliate_id = About("affiliate", help_text="Events about this affiliate.")
    since = _time("gte", "At or after this time. With no offset, it is the agency’s local time.")
    until = _time("lt", "Before this time.")
    after_number = Integer("number", "gt", help_text="Events later than the one with this number.")
