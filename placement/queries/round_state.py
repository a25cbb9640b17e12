"""A round as the engine sees it, beside the records that it was built from."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from placement.engine.problem import Objective, Placement, Priority, Problem, Rules
from placement.engine.review import review
from placement.engine.solution import Review
from placement.fiscal import share_elapsed
from placement.models import Affiliate, Assignment, Position, Round
from placement.queries.engine_affiliates import describe_affiliates
from placement.queries.engine_cases import describe_cases
from placement.queries.frozen import thaw
from placement.queries.look_ahead import Scarcity, judge_scarcity, read_prices


@dataclass(frozen=True, kw_only=True)
class RoundState:
    round: Round
    problem: Problem
    placement: Placement
    assignments: Mapping[str, Assignment]  # By case number, each with its case.
    affiliates: Mapping[str, Affiliate]  # By name.
    # Left out of a reopened round: they had arrived, moved on or been cancelled by then.
    settled: tuple[Assignment, ...]

    @cached_property
    def review(self) -> Review:
        return review(self.problem, self.placement)

    @cached_property
    def scarcity(self) -> Mapping[str, Scarcity]:
        return judge_scarcity(self.round, self.problem, self.review)


def load_round(round_: Round, positions: Mapping[int, Position] | None = None) -> RoundState:
    """An approved round comes as it was frozen. `positions`, by case id, gives an earlier board."""
    records = {affiliate.pk: affiliate for affiliate in Affiliate.objects.all()}
    names = {pk: affiliate.name for pk, affiliate in records.items()}
    everything = list(round_.assignments.select_related("case", "score", "compatibility"))
    frozen = round_.frozen if round_.is_approved else None
    if positions is not None:
        assignments = [a for a in everything if a.case_id in positions]
        for assignment in assignments:
            assignment.position = positions[assignment.case_id]
    elif frozen:
        assignments = [a for a in everything if str(a.case_id) in frozen["cases"]]
    else:
        assignments = [a for a in everything if a.undecided]

    cases = describe_cases(round_, assignments, names)
    placement = {a.case.number: names.get(a.affiliate_id or 0) for a in assignments}
    rules = _describe_rules(round_)
    if frozen:
        cases, affiliates = thaw(frozen, cases, assignments, names)
    else:
        in_use = {*placement.values(), *(case.tie for case in cases)}
        in_use.update(name for case in cases for name in case.placed_links.values())
        shown = [a for a in records.values() if a.active or a.name in in_use]
        affiliates = describe_affiliates(round_, shown, rules)
    on_board = {a.pk for a in assignments}
    by_name = {affiliate.name: affiliate for affiliate in records.values()}
    prices = read_prices(round_, names) if positions is None else None
    return RoundState(
        round=round_,
        problem=Problem(cases=cases, affiliates=affiliates, rules=rules, prices=prices),
        placement=placement,
        assignments={a.case.number: a for a in assignments},
        affiliates={affiliate.name: by_name[affiliate.name] for affiliate in affiliates},
        settled=tuple(a for a in everything if a.pk not in on_board and positions is None),
    )


def _describe_rules(round_: Round) -> Rules:
    added = round_.ignored_supports.values_list("name", flat=True)
    return Rules(
        max_fill=Fraction(round_.max_fill),
        min_fill=Fraction(round_.min_fill),
        min_average_size=Fraction(round_.min_average_size),
        ignored_supports=frozenset([*round_.ignored_built_in_supports, *added]),
        priority=Priority(round_.priority),
        objective=Objective(round_.objective),
        whole_year=round_.whole_year,
        year_elapsed=Fraction(1)
        if round_.whole_year
        else share_elapsed(round_.fiscal_year, round_.allocated_on),
    )
