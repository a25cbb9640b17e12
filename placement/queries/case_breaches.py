"""The rules that an approved family breaks where it stands today, by the engine's own check."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

from placement.engine import problem as engine
from placement.engine.limits import sum_needs, year_limit
from placement.engine.problem import Problem, Rules
from placement.engine.review import list_alternatives
from placement.engine.solution import Finding, Rule
from placement.engine.wording import count_units
from placement.files.countries import country_name
from placement.models import Affiliate, Assignment, Capacity, Case, Round
from placement.models.cases import HOLDING_PLACES
from placement.queries.case_details import list_linked, read_details
from placement.queries.engine_affiliates import describe_affiliates


def find_max_fill(fiscal_year: int) -> Fraction:
    """The maximum fill in force: that of the last round approved in or before this year."""
    approved = Round.objects.filter(status=Round.Status.APPROVED, fiscal_year__lte=fiscal_year)
    latest = approved.order_by("fiscal_year", "allocated_on", "id")
    fill = latest.values_list("max_fill", flat=True).last()
    return Rules().max_fill if fill is None else Fraction(fill)


def find_breaches(case: Case) -> tuple[Finding, ...]:
    """Yearly limits, supports, the tie, cross-references and ruled-out affiliates."""
    if case.status not in HOLDING_PLACES or not case.affiliate or case.fiscal_year is None:
        return ()
    assignment = case.assignments.select_related("round", "compatibility").last()
    rules = Rules(
        max_fill=find_max_fill(case.fiscal_year), ignored_supports=_list_ignored(assignment)
    )
    family = _describe_case(case, case.affiliate, assignment)
    affiliate = _describe_without(family, case.affiliate, case.fiscal_year, rules)
    problem = Problem(cases=(family,), affiliates=(affiliate,), rules=rules)
    return list_alternatives(problem, {case.number: None}, [case.number])[0].obstacles


def describe_breaches(case: Case) -> list[str]:
    """For the family's page. A year with no capacities on record has no limit to be over."""
    year = case.fiscal_year or 0
    capacities = Capacity.objects.filter(affiliate=case.affiliate, fiscal_year=year)
    messages = []
    for finding in find_breaches(case):
        if finding.rule is not Rule.CAPACITY:
            messages.append(finding.message)
        elif capacities.exists():
            over = count_units(finding.amount, finding.subject)
            messages.append(f"{case.affiliate} is {over} over its limit for FY{case.fiscal_year}.")
    return messages


def _list_ignored(assignment: Assignment | None) -> frozenset[str]:
    if assignment is None:
        return frozenset()
    added = assignment.round.ignored_supports.values_list("name", flat=True)
    return frozenset([*assignment.round.ignored_built_in_supports, *added])


def _describe_case(case: Case, at: Affiliate, assignment: Assignment | None) -> engine.Case:
    details = read_details(case)
    table = getattr(assignment, "compatibility", None)
    compatible = table.values.get(str(at.pk)) if table else None
    linked_at = {
        other.number: other.affiliate or other.tie
        for other in list_linked(case)
        if other.status != Case.Status.CANCELLED
    }
    return engine.Case(
        number=case.number,
        children=case.children,
        adults=case.adults,
        seniors=case.seniors,
        service_needs=details.service_needs,
        support_needs=frozenset(details.support_needs),
        languages=None if case.languages is None else frozenset(case.languages),
        nationality=country_name(case.nationality) or None,
        single_parent=case.single_parent,
        compatibility={} if compatible is None else {at.name: compatible},
        tie=details.tie,
        ruled_out=frozenset(case.ruled_out.values_list("affiliate__name", flat=True)),
        placed_links={number: place.name for number, place in linked_at.items() if place},
    )


def _describe_without(
    family: engine.Case, affiliate: Affiliate, fiscal_year: int, rules: Rules
) -> engine.Affiliate:
    """The affiliate with the room that its other families leave of the year."""
    no_round = Round(pk=0, fiscal_year=fiscal_year)  # So no limit of a round's own applies.
    (described,) = describe_affiliates(no_round, [affiliate], rules)
    own = Counter(sum_needs([family]))
    limits = {}
    for service, limit in described.limits.items():
        if (upper := year_limit(service, limit, rules)) is not None:
            # Negative where the others overfill it already, so that the whole excess is shown.
            limits[service] = engine.Limit(adjusted=upper - limit.used + own[service])
    return replace(described, limits=limits)
