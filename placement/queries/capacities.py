"""Yearly capacities as administrators edit them: one service and year, a row per affiliate."""

from collections.abc import Iterable
from dataclasses import dataclass, fields

from django.db.models import Exists, OuterRef, QuerySet

from placement.models import Affiliate, Capacity, Service
from placement.queries.usage import count_used


@dataclass(frozen=True)
class Figures:
    """With every default, nothing is recorded."""

    capacity: int | None = None
    minimum: int = 0
    round_maximum: int | None = None
    round_minimum: int = 0

    @classmethod
    def of(cls, row: Capacity | None) -> "Figures":
        return cls(*(getattr(row, field.name) for field in fields(cls))) if row else cls()


@dataclass(frozen=True, kw_only=True)
class CapacityRow:
    affiliate: Affiliate
    figures: Figures
    used: int
    takes_families: bool  # Active, with a limit on some service that year.

    @property
    def remaining(self) -> int | None:
        capacity = self.figures.capacity
        return None if capacity is None else capacity - self.used

    @property
    def over(self) -> int:
        return max(0, -(self.remaining or 0))


def list_capacity_rows(
    fiscal_year: int, service: Service, affiliates: Iterable[Affiliate]
) -> list[CapacityRow]:
    stored = list(Capacity.objects.filter(fiscal_year=fiscal_year))
    own = {row.affiliate_id: row for row in stored if row.service_id == service.pk}
    limited = {row.affiliate_id for row in stored}
    used = count_used(fiscal_year)
    return [
        CapacityRow(
            affiliate=affiliate,
            figures=Figures.of(own.get(affiliate.pk)),
            used=used[affiliate.pk][service.name],
            takes_families=affiliate.active and affiliate.pk in limited,
        )
        for affiliate in affiliates
    ]


def list_copyable(fiscal_year: int) -> QuerySet[Capacity]:
    """The year before's capacities of active affiliates, where this year has none."""
    entered = Capacity.objects.filter(
        fiscal_year=fiscal_year, affiliate=OuterRef("affiliate"), service=OuterRef("service")
    )
    earlier = Capacity.objects.filter(fiscal_year=fiscal_year - 1, affiliate__active=True)
    return earlier.exclude(Exists(entered)).order_by("affiliate__key", "service_id")
