"""A round's cases in the engine's terms."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from placement.engine import problem as engine
from placement.files.countries import country_name
from placement.models import Assignment, Case, Round, RuledOut, ServiceNeed
from placement.queries.links import trace_links


def describe_cases(
    round_: Round | None, assignments: Sequence[Assignment], names: Mapping[int, str]
) -> tuple[engine.Case, ...]:
    """`names` has every affiliate's, by id. Without a round, the cases are from several."""
    ids = [assignment.case_id for assignment in assignments]
    here = {"case__assignments__round": round_} if round_ else {"case__in": ids}
    services: dict[int, dict[str, int]] = defaultdict(dict)
    needs = ServiceNeed.objects.filter(**here).values_list("case", "service__name", "amount")
    for pk, service, amount in needs:
        services[pk][service] = amount
    supports: dict[int, set[str]] = defaultdict(set)
    needed = Case.support_needs.through.objects.filter(**here)
    for pk, support in needed.values_list("case", "support__name"):
        supports[pk].add(support)
    ruled_out: dict[int, set[str]] = defaultdict(set)
    for pk, affiliate in RuledOut.objects.filter(**here).values_list("case", "affiliate"):
        ruled_out[pk].add(names[affiliate])
    links = trace_links(round_, {a.case_id: a.case.number for a in assignments})
    keyed = {str(pk): name for pk, name in names.items()}

    def by_name(values: Mapping[str, Any]) -> dict[str, Any]:
        return {keyed[pk]: value for pk, value in values.items() if pk in keyed}

    def describe(assignment: Assignment) -> engine.Case:
        case = assignment.case
        score = getattr(assignment, "score", None)
        table = getattr(assignment, "compatibility", None)
        member_scores = by_name(score.member_values) if score else {}
        return engine.Case(
            number=case.number,
            children=case.children,
            adults=case.adults,
            seniors=case.seniors,
            service_needs=services[case.pk],
            support_needs=frozenset(supports[case.pk]),
            languages=None if case.languages is None else frozenset(case.languages),
            nationality=country_name(case.nationality) or None,
            single_parent=case.single_parent,
            compatibility=by_name(table.values) if table else {},
            scores=by_name(score.values) if score else {},
            member_scores={name: tuple(values) for name, values in member_scores.items()},
            tie=names.get(case.tie_id or 0),
            lock=names.get(assignment.affiliate_id or 0) if assignment.locked else None,
            ruled_out=frozenset(ruled_out[case.pk]),
            links=frozenset(links.inside[case.pk]),
            placed_links={number: names[pk] for number, pk in links.anchors[case.pk].items()},
            urgent=case.urgent,
            carried_over=assignment.carried_over,
        )

    return tuple(map(describe, assignments))
