"""Records in the engine's terms, for the commands that work on files alone."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from placement.engine.problem import PEOPLE, Affiliate, Case, Limit
from placement.files.countries import country_name
from placement.files.records import AffiliateRecord, CaseRecord, CompatibilityRecord, ScoreRecord


def describe_affiliate(record: AffiliateRecord) -> Affiliate:
    limits = {
        service: Limit(
            capacity=limit.capacity,
            minimum=limit.minimum or 0,
            round_maximum=limit.round_maximum,
            round_minimum=limit.round_minimum or 0,
        )
        for service, limit in record.limits.items()
    }
    languages, countries, average = record.languages, record.nationalities, record.min_average_size
    return Affiliate(
        name=record.name,
        # Nothing approved for the year is no room, not endless room.
        limits=limits or {PEOPLE: Limit(capacity=0)},
        languages=None if languages is None else frozenset(languages),
        nationalities=None if countries is None else frozenset(map(country_name, countries)),
        offers=record.offers,
        min_average_size=None if average is None else Fraction(average),
    )


def describe_cases(
    records: Sequence[CaseRecord],
    scores: Iterable[ScoreRecord] = (),
    compatibility: Iterable[CompatibilityRecord] = (),
) -> tuple[Case, ...]:
    """In file order. Cross-references to cases outside the file are dropped."""
    numbers = {record.number for record in records}
    scored = {record.case: record for record in scores}
    compatible = {record.case: record.compatible for record in compatibility}

    def describe(record: CaseRecord) -> Case:
        score = scored.get(record.number)
        return Case(
            number=record.number,
            children=record.children,
            adults=record.adults,
            seniors=record.seniors,
            service_needs=record.service_needs,
            support_needs=frozenset(record.support_needs),
            languages=None if record.languages is None else frozenset(record.languages),
            nationality=country_name(record.nationality) or None,
            single_parent=record.single_parent,
            compatibility=compatible.get(record.number, {}),
            scores=score.scores if score else {},
            member_scores=score.member_scores if score else {},
            tie=record.tie,
            links=frozenset(numbers.intersection(record.links)),
            urgent=record.urgent,
        )

    return tuple(map(describe, records))
