"""Affiliates in the engine's terms, with what one round may use of them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from placement.engine import problem as engine
from placement.engine.limits import year_limit
from placement.engine.problem import CASES, LARGE_FAMILY, PEOPLE, SINGLE_PARENT, Limit, Rules
from placement.files.countries import country_name
from placement.models import Affiliate, Capacity, Offer, Round
from placement.queries.usage import count_used


def describe_affiliates(
    round_: Round, affiliates: Sequence[Affiliate], rules: Rules
) -> tuple[engine.Affiliate, ...]:
    return describe_with_limits(affiliates, _load_limits(round_, affiliates, rules))


def describe_with_limits(
    affiliates: Sequence[Affiliate], limits: Mapping[int, dict[str, Limit]]
) -> tuple[engine.Affiliate, ...]:
    offers: dict[int, dict[str, bool]] = defaultdict(dict)
    for pk, support, offered in Offer.objects.values_list("affiliate", "support__name", "offered"):
        offers[pk][support] = offered
    return tuple(_describe(each, limits[each.pk], offers[each.pk]) for each in affiliates)


def _describe(
    affiliate: Affiliate, limits: dict[str, Limit], offers: dict[str, bool]
) -> engine.Affiliate:
    built_in = {LARGE_FAMILY: affiliate.large_families, SINGLE_PARENT: affiliate.single_parents}
    languages, nationalities = affiliate.languages, affiliate.nationalities
    average = affiliate.min_average_size
    return engine.Affiliate(
        name=affiliate.name,
        limits=limits,
        languages=None if languages is None else frozenset(languages),
        nationalities=None
        if nationalities is None
        else frozenset(map(country_name, nationalities)),
        offers=offers | {name: value for name, value in built_in.items() if value is not None},
        min_average_size=None if average is None else Fraction(average),
    )


def _load_limits(
    round_: Round, affiliates: Sequence[Affiliate], rules: Rules
) -> dict[int, dict[str, Limit]]:
    used = count_used(round_.fiscal_year)
    limits: dict[int, dict[str, Limit]] = defaultdict(dict)
    capacities = Capacity.objects.filter(fiscal_year=round_.fiscal_year, affiliate__active=True)
    for row in capacities.select_related("service").order_by("service_id"):
        limits[row.affiliate_id][row.service.name] = Limit(
            capacity=row.capacity,
            minimum=row.minimum,
            used=used[row.affiliate_id][row.service.name],
            round_maximum=row.round_maximum,
            round_minimum=row.round_minimum,
        )
    for pk in (affiliate.pk for affiliate in affiliates):
        # Inactive, or with nothing approved for the year: that is no room, not endless room.
        capacity = None if limits[pk] else 0
        limits[pk].setdefault(PEOPLE, Limit(capacity=capacity, used=used[pk][PEOPLE]))
        limits[pk].setdefault(CASES, Limit(used=used[pk][CASES]))
    for own in round_.capacities.select_related("service"):
        pk, service = own.affiliate_id, own.service.name
        limit = limits[pk].get(service, Limit(used=used[pk][service]))
        adjusted = own.limit
        if (yearly := year_limit(service, limit, rules)) is not None:
            adjusted = min(adjusted, max(yearly - limit.used, 0) + own.beyond_year)
        limits[pk][service] = replace(limit, adjusted=adjusted)
    return limits
