"""The year so far: each affiliate's people against its capacity. No case details."""

import math
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from django.db.models import F, Sum

from placement.engine.limits import year_limit
from placement.engine.problem import CASES, PEOPLE, Limit, Rules
from placement.engine.wording import count_units
from placement.fiscal import share_elapsed
from placement.models import Affiliate, Capacity, Case
from placement.queries.case_breaches import find_max_fill
from placement.queries.usage import count_used

# The share of its capacity that an affiliate commonly ends the year within.
BAND = (Fraction(90, 100), Fraction(110, 100))


@dataclass(frozen=True, kw_only=True)
class AffiliateYear:
    affiliate: Affiliate
    capacity: int | None
    families: int
    placed: int  # People, those who have arrived included.
    arrived: int
    elapsed: Fraction
    excess: tuple[str, ...]  # Over any yearly limit, such as "3 people".

    @property
    def band(self) -> tuple[int, int] | None:
        if self.capacity is None:
            return None
        return math.ceil(self.capacity * BAND[0]), math.floor(self.capacity * BAND[1])

    @property
    def pace(self) -> int | None:
        """The people placed by today, at an even rate that ends the year on capacity."""
        return None if self.capacity is None else round(self.capacity * self.elapsed)

    @property
    def standing(self) -> str:
        if self.pace is None:
            return ""
        lead = self.placed - self.pace
        return f"{abs(lead)} {'ahead' if lead > 0 else 'behind'}" if lead else "on pace"


@dataclass(frozen=True, kw_only=True)
class Year:
    fiscal_year: int
    elapsed: Fraction
    rows: list[AffiliateYear]

    @property
    def placed(self) -> int:
        return sum(row.placed for row in self.rows)

    @property
    def arrived(self) -> int:
        return sum(row.arrived for row in self.rows)

    @property
    def capacity(self) -> int:
        return sum(row.capacity or 0 for row in self.rows)

    @property
    def pace(self) -> int:
        return round(self.capacity * self.elapsed)

    @property
    def overfilled(self) -> list[AffiliateYear]:
        return [row for row in self.rows if row.excess]


def summarize_year(fiscal_year: int, today: date) -> Year:
    used, elapsed = count_used(fiscal_year), share_elapsed(fiscal_year, today)
    arrivals = Case.objects.filter(fiscal_year=fiscal_year, status=Case.Status.ARRIVED).order_by()
    people = Sum(F("children") + F("adults") + F("seniors"))
    arrived = dict(arrivals.values_list("affiliate").annotate(people=people))
    capacities: dict[int, dict[str, int | None]] = defaultdict(dict)
    limits = Capacity.objects.filter(fiscal_year=fiscal_year).order_by("service_id")
    for pk, service, capacity in limits.values_list("affiliate", "service__name", "capacity"):
        capacities[pk][service] = capacity
    rules = Rules(max_fill=find_max_fill(fiscal_year))

    def describe(affiliate: Affiliate) -> AffiliateYear:
        taken, excess = used[affiliate.pk], []
        for service, capacity in capacities[affiliate.pk].items():
            upper = year_limit(service, Limit(capacity=capacity), rules)
            if upper is not None and taken[service] > upper:
                excess.append(count_units(taken[service] - upper, service))
        return AffiliateYear(
            affiliate=affiliate,
            capacity=capacities[affiliate.pk].get(PEOPLE),
            families=taken[CASES],
            placed=taken[PEOPLE],
            arrived=arrived.get(affiliate.pk, 0),
            elapsed=elapsed,
            excess=tuple(excess),
        )

    rows = map(describe, Affiliate.objects.all())
    shown = [row for row in rows if row.affiliate.active or row.placed]
    return Year(fiscal_year=fiscal_year, elapsed=elapsed, rows=shown)
