"""The paper's 30 scenarios, and the columns of its Table 2."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from statistics import fmean, stdev

from placement.engine.problem import (
    BUILT_IN_SUPPORTS,
    PEOPLE,
    Limit,
    Placement,
    Priority,
    Problem,
    Rules,
)
from placement.engine.scores import find_unscored_affiliates
from placement.engine.supports import name_unmet_supports
from scoring.backtest.judging import group_by_affiliate
from scoring.backtest.year import Year

FILLS = ((100, 0), (110, 0), (110, 90))  # Most and least, in percent of capacity.
NONE, OBSERVED = "0", "observed"
AVERAGE_SIZES = ("2", "2.5", "3")
USUAL_LEAST_FILL = 90


@dataclass(frozen=True)
class Scenario:
    max_fill: int = 100
    min_fill: int = 0
    min_average_size: str = NONE
    supports: bool = True

    def pose(self, year: Year) -> Problem:
        problem, observed = year.problem, self.min_average_size == OBSERVED
        added = {support for case in problem.cases for support in case.support_needs}
        rules = Rules(
            max_fill=Fraction(self.max_fill),
            min_fill=Fraction(self.min_fill),
            min_average_size=Fraction(NONE if observed else self.min_average_size),
            ignored_supports=frozenset(() if self.supports else (*BUILT_IN_SUPPORTS, *added)),
            priority=Priority.OUTCOME,
            whole_year=True,
        )
        sizes = average_sizes(problem, year.actual) if observed and year.actual else {}
        affiliates = (replace(a, min_average_size=sizes.get(a.name)) for a in problem.affiliates)
        return replace(problem, affiliates=tuple(affiliates), rules=rules)


STRICT = Scenario()  # The one that the paper's figures start from.
USUAL = Scenario(max_fill=110)  # As agencies work.


def list_scenarios(year: Year) -> list[Scenario]:
    """In the paper's order, without those that need the actual placements if these are unknown."""
    sizes = (NONE, *AVERAGE_SIZES, *([OBSERVED] if year.actual else []))
    return [
        Scenario(*fill, size, supports)
        for fill, size, supports in product(FILLS, sizes, (False, True))
    ]


def choose_balanced(year: Year) -> Scenario:
    """The second scenario of the paper's figures, or the nearest that the year allows."""
    if year.actual:
        return Scenario(min_average_size=OBSERVED)
    average = fmean(case.size for case in year.problem.cases)
    reachable = [size for size in AVERAGE_SIZES if float(size) <= average]
    return Scenario(min_average_size=reachable[-1] if reachable else AVERAGE_SIZES[0])


def average_sizes(problem: Problem, placement: Placement) -> dict[str, Fraction]:
    """Of the affiliates that have a family."""
    return {
        name: Fraction(sum(case.size for case in cases), len(cases))
        for name, cases in group_by_affiliate(problem, placement).items()
        if cases
    }


def measure_spread(problem: Problem, placements: Sequence[Placement]) -> dict[str, float]:
    """The columns that are not about work, averaged. `problem` has every support switched on."""
    rows = [_measure_spread(problem, placement) for placement in placements]
    if len(rows) == 1:
        return rows[0]
    return {key: fmean(row[key] for row in rows) for key in rows[0]}


def _measure_spread(problem: Problem, placement: Placement) -> dict[str, float]:
    hosted, unscored = group_by_affiliate(problem, placement), find_unscored_affiliates(problem)
    sizes = [float(size) for size in average_sizes(problem, placement).values()]
    unsupported = [
        case
        for affiliate in problem.affiliates
        for case in hosted[affiliate.name]
        if name_unmet_supports(case, affiliate, problem.rules)
    ]
    people = sum(case.size for case in unsupported)
    return {
        "average_size_deviation": stdev(sizes) if len(sizes) > 1 else 0.0,
        "affiliates_under_90": sum(
            100 * sum(case.size for case in hosted[affiliate.name])
            < USUAL_LEAST_FILL * (affiliate.limits.get(PEOPLE, Limit()).capacity or 0)
            for affiliate in problem.affiliates
            if affiliate.name not in unscored  # They can take nobody, and have no minimum.
        ),
        "cases_unsupported": len(unsupported),
        "people_unsupported": people,
        "cases_unsupported_share": len(unsupported) / len(problem.cases),
        "people_unsupported_share": people / sum(case.size for case in problem.cases),
    }
