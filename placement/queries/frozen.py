"""What approval keeps of a round, so that later changes do not alter the record.

Affiliates and cases are kept by id, so that a new name still finds them. Personal details stay
with the case, where they can be erased. Scores and options are not copied: they belong to the
round, which cannot change while it is approved.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from fractions import Fraction
from typing import Any

from placement.engine.problem import Affiliate, Case, Limit, Problem
from placement.models import Affiliate as AffiliateRecord
from placement.models import Assignment


def freeze(
    problem: Problem,
    assignments: Mapping[str, Assignment],
    affiliates: Mapping[str, AffiliateRecord],
) -> dict[str, Any]:
    """The value for `Round.frozen`, from the parts of a `RoundState`."""
    ids = {name: affiliate.pk for name, affiliate in affiliates.items()}
    return {
        "affiliates": [
            {
                "id": ids[affiliate.name],
                "limits": {service: asdict(limit) for service, limit in affiliate.limits.items()},
                "languages": _listed(affiliate.languages),
                "nationalities": _listed(affiliate.nationalities),
                "offers": dict(affiliate.offers),
                "min_average_size": None
                if affiliate.min_average_size is None
                else str(affiliate.min_average_size),
            }
            for affiliate in problem.affiliates
        ],
        "cases": {
            str(assignments[case.number].case_id): {
                "children": case.children,
                "adults": case.adults,
                "seniors": case.seniors,
                "single_parent": case.single_parent,
                "service_needs": dict(case.service_needs),
                "tie": ids.get(case.tie or ""),
                "ruled_out": sorted(ids[name] for name in case.ruled_out if name in ids),
                "links": sorted(assignments[number].case_id for number in case.links),
                "placed_links": {number: ids[name] for number, name in case.placed_links.items()},
            }
            for case in problem.cases
        },
    }


def thaw(
    frozen: Mapping[str, Any],
    cases: Sequence[Case],
    assignments: Sequence[Assignment],
    names: Mapping[int, str],
) -> tuple[tuple[Case, ...], tuple[Affiliate, ...]]:
    """Today's cases, one for each assignment, put back as they were; and the affiliates then."""
    numbers = {assignment.case_id: assignment.case.number for assignment in assignments}

    def restore(case: Case, kept: Mapping[str, Any] | None) -> Case:
        if kept is None:  # On an earlier board of a round that was reopened.
            return replace(case, links=frozenset(), placed_links={})
        return replace(
            case,
            children=kept["children"],
            adults=kept["adults"],
            seniors=kept["seniors"],
            single_parent=kept["single_parent"],
            service_needs=kept["service_needs"],
            tie=names.get(kept["tie"]),
            ruled_out=frozenset(names[pk] for pk in kept["ruled_out"]),
            links=frozenset(numbers[pk] for pk in kept["links"] if pk in numbers),
            placed_links={number: names[pk] for number, pk in kept["placed_links"].items()},
        )

    restored = tuple(
        restore(case, frozen["cases"].get(str(assignment.case_id)))
        for case, assignment in zip(cases, assignments, strict=True)
    )
    affiliates = [_thaw_affiliate(kept, names[kept["id"]]) for kept in frozen["affiliates"]]
    used = {names[a.affiliate_id] for a in assignments if a.affiliate_id}
    since_closed = sorted(used - {affiliate.name for affiliate in affiliates})
    return restored, (*affiliates, *(Affiliate(name=name) for name in since_closed))


def _thaw_affiliate(kept: Mapping[str, Any], name: str) -> Affiliate:
    average = kept["min_average_size"]
    return Affiliate(
        name=name,
        limits={service: Limit(**limit) for service, limit in kept["limits"].items()},
        languages=None if kept["languages"] is None else frozenset(kept["languages"]),
        nationalities=None if kept["nationalities"] is None else frozenset(kept["nationalities"]),
        offers=kept["offers"],
        min_average_size=None if average is None else Fraction(average),
    )


def _listed(names: Iterable[str] | None) -> list[str] | None:
    return None if names is None else sorted(names)
