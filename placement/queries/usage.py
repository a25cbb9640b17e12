"""How much of each affiliate's year is taken."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from django.db.models import Count, QuerySet, Sum

from placement.engine.problem import ADULTS, CASES, CHILDREN, PEOPLE, SENIORS
from placement.models import Case, ServiceNeed
from placement.models.cases import HOLDING_PLACES

# Affiliate id, then service name. What is absent counts as zero.
Usage = Mapping[int, Counter[str]]


def count_used(fiscal_year: int) -> Usage:
    """By families whose placement was approved, wherever they stand today."""
    return count_needs(Case.objects.filter(fiscal_year=fiscal_year, status__in=HOLDING_PLACES))


def count_needs(cases: QuerySet[Case]) -> Usage:
    usage: dict[int, Counter[str]] = defaultdict(Counter)
    totals = cases.order_by().values_list("affiliate")
    for affiliate, count, children, adults, seniors in totals.annotate(
        Count("id"), Sum("children"), Sum("adults"), Sum("seniors")
    ):
        usage[affiliate].update(
            {
                PEOPLE: children + adults + seniors,
                CASES: count,
                CHILDREN: children,
                ADULTS: adults,
                SENIORS: seniors,
            }
        )
    needs = ServiceNeed.objects.filter(case__in=cases.values("id"))
    for affiliate, service, amount in needs.values_list(
        "case__affiliate", "service__name"
    ).annotate(Sum("amount")):
        usage[affiliate][service] = amount
    return usage
