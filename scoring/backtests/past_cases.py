"""Placed families in the engine's terms, as they would come to be placed again."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from placement.engine import problem as engine
from placement.files.countries import country_name
from placement.models import Case, Compatibility, CrossReference, RuledOut, Score
from placement.models.cases import HOLDING_PLACES
from placement.scorer import FILE_SOURCE


def describe_past_cases(cases: QuerySet[Case], names: Mapping[int, str]) -> list[engine.Case]:
    """In the order in which they were allocated. `names` has every affiliate's, by id.

    Their scores are those of files only: a stored model may have learned from these families.
    """
    keyed = {str(pk): name for pk, name in names.items()}
    here = {"assignment__case__in": cases}
    # Of a family that was in several rounds, the last one's rows win.
    scores = Score.objects.filter(**here, source=FILE_SOURCE).order_by("assignment")
    totals = dict(scores.values_list("assignment__case", "values"))
    chances = dict(scores.values_list("assignment__case", "member_values"))
    tables = Compatibility.objects.filter(**here).order_by("assignment")
    compatible = dict(tables.values_list("assignment__case", "values"))
    needs = _gather(cases.filter(support_needs__isnull=False), "pk", "support_needs__name")
    ruled_out = _gather(RuledOut.objects.filter(case__in=cases), "case", "affiliate__name")
    links, placed_links = _trace_links(cases, names)

    def by_name(values: Mapping[str, Any]) -> dict[str, Any]:
        return {keyed[pk]: value for pk, value in values.items() if pk in keyed}

    return [
        engine.Case(
            **{key: getattr(case, key) for key in ("number", "children", "adults", "seniors")},
            urgent=case.urgent,
            single_parent=case.single_parent,
            nationality=country_name(case.nationality) or None,
            languages=None if case.languages is None else frozenset(case.languages),
            tie=names.get(case.tie_id or 0),
            support_needs=frozenset(needs[case.pk]),
            ruled_out=frozenset(ruled_out[case.pk]),
            compatibility=by_name(compatible.get(case.pk, {})),
            scores=by_name(totals.get(case.pk, {})),
            member_scores={k: tuple(v) for k, v in by_name(chances.get(case.pk, {})).items()},
            links=frozenset(links[case.pk]),
            placed_links=placed_links[case.pk],
        )
        for case in cases.order_by(
            Coalesce("allocated_on", "arrived_on").asc(nulls_last=True), "pk"
        )
    ]


def _gather(rows: QuerySet[Any], key: str, value: str) -> dict[int, set[str]]:
    gathered = defaultdict(set)
    for pk, each in rows.values_list(key, value):
        gathered[pk].add(each)
    return gathered


def _trace_links(
    cases: QuerySet[Case], names: Mapping[int, str]
) -> tuple[dict[int, set[str]], dict[int, dict[str, str]]]:
    """By case id: its links among these cases, and those to families of earlier years."""
    inside = set(cases.values_list("pk", flat=True))
    links: dict[int, set[str]] = defaultdict(set)
    placed: dict[int, dict[str, str]] = defaultdict(dict)
    pairs = CrossReference.objects.filter(Q(first__in=cases) | Q(second__in=cases))
    for pair in pairs.select_related("first", "second"):
        for case, other in ((pair.first, pair.second), (pair.second, pair.first)):
            is_earlier = (other.fiscal_year or 0) < (case.fiscal_year or 0)
            if other.pk in inside:
                links[case.pk].add(other.number)
            elif is_earlier and other.status in HOLDING_PLACES and other.affiliate_id:
                placed[case.pk][other.number] = names[other.affiliate_id]
    return links, placed
