"""Placing the whole year at once: every scenario, and the other objectives."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from statistics import fmean
from typing import Any

from placement.engine.ledger import Ledger
from placement.engine.problem import Objective, Placement, Problem
from placement.engine.scores import compute_value
from placement.engine.solution import SolveError, Status
from placement.engine.verify import list_faults
from scoring.backtest.households import list_households
from scoring.backtest.judging import sum_scores
from scoring.backtest.scenarios import STRICT, Scenario, measure_spread
from scoring.backtest.study import Study

NO_ANSWER = "no_answer"  # Beside the engine's statuses: nothing found, and nothing proved.


@dataclass(frozen=True, kw_only=True)
class Attempt:
    status: str
    seconds: float
    placement: Placement | None = None
    bound: float | None = None
    why_none: str = ""

    def get_placement(self) -> Placement:
        """For rules without minimums, which can always be met."""
        if self.placement is None:
            raise SolveError(f"The year could not be placed. {self.why_none}")
        return self.placement


def solve_scenarios(
    study: Study, scenarios: Sequence[Scenario], known: Sequence[Placement] = ()
) -> dict[Scenario, Attempt]:
    """No answer is worse than a `known` placement that meets the scenario's rules."""
    attempts = {}
    for count, scenario in enumerate(scenarios, start=1):
        study.begin(f"Placing the whole year, scenario {count} of {len(scenarios)}")
        attempts[scenario] = _attempt(study, scenario.pose(study.year))
    found = [*known, *(attempt.placement for attempt in attempts.values() if attempt.placement)]
    totals = sorted(((sum_scores(study.year.problem, p), p) for p in found), key=lambda t: -t[0])
    return {
        scenario: _borrow(scenario.pose(study.year), attempt, totals)
        for scenario, attempt in attempts.items()
    }


def _attempt(study: Study, problem: Problem) -> Attempt:
    started = time.monotonic()
    try:
        solution = study.solve(problem)
    except SolveError as error:
        if not problem.rules.min_fill:  # Without minimums there is always a placement to be had.
            raise
        return Attempt(status=NO_ANSWER, seconds=time.monotonic() - started, why_none=str(error))
    attempt = Attempt(status=solution.status.value, seconds=time.monotonic() - started)
    if solution.status is Status.INFEASIBLE:
        # The engine's own account of the conflict can name families.
        return replace(attempt, why_none="No placement meets these rules.")
    return replace(attempt, placement=solution.placement, bound=solution.bound)


def _borrow(
    problem: Problem, attempt: Attempt, totals: Sequence[tuple[float, Placement]]
) -> Attempt:
    """Take another search's placement if it is better and meets these rules too.

    Searches stop within a gap, so stricter rules could otherwise seem to do better.
    """
    if attempt.status == Status.INFEASIBLE:
        return attempt
    own = sum_scores(problem, attempt.placement) if attempt.placement else -math.inf
    bound = math.inf if attempt.bound is None else attempt.bound + 1e-6
    status = Status.TIME_LIMIT.value if attempt.status == NO_ANSWER else attempt.status
    for total, placement in totals:
        if own < total <= bound:
            placement = _add_whoever_fits(problem, placement)
            if not list_faults(problem, placement):
                return replace(attempt, placement=placement, status=status)
    return attempt


def _add_whoever_fits(problem: Problem, placement: Placement) -> Placement:
    ledger, fuller = Ledger(problem, placement), dict(placement)
    waiting = tuple(case for case in problem.cases if placement[case.number] is None)
    for household in list_households(replace(problem, cases=waiting)):
        if names := [name for name in household.scores if ledger.fits(name, household.needs)]:
            best = max(names, key=household.scores.__getitem__)
            ledger.add(best, household.needs)
            fuller |= dict.fromkeys(household.numbers, best)
    return fuller


def describe_scenarios(study: Study, attempts: Mapping[Scenario, Attempt]) -> list[dict[str, Any]]:
    rows = []
    for scenario, attempt in attempts.items():
        row = asdict(scenario) | {"status": attempt.status, "seconds": round(attempt.seconds, 2)}
        if attempt.placement is None:
            row |= {"expected_employed": None, "why_none": attempt.why_none}
        else:
            row |= {"bound": attempt.bound} | study.judge.judge(attempt.placement)
            row |= measure_spread(study.year.problem, [attempt.placement])
        rows.append(row)
    return rows


def compare_objectives(study: Study, by_sum: Attempt) -> list[dict[str, Any]]:
    """Empty without members' own scores."""
    problem = STRICT.pose(study.year)
    if not any(case.member_scores for case in problem.cases):
        return []
    rows = []
    for objective in Objective:
        attempt = by_sum
        if objective is not Objective.SUM:
            study.begin("Trying other aims for each family")
            rules = replace(problem.rules, objective=objective)
            attempt = _attempt(study, replace(problem, rules=rules))
        placement = attempt.get_placement()
        row = {"objective": objective.value, "status": attempt.status}
        with_work = {"families_with_work": count_families_with_work(problem, [placement])}
        rows.append(row | with_work | study.judge.judge(placement))
    return rows


def count_families_with_work(problem: Problem, placements: Sequence[Placement]) -> float:
    """The expected number in which somebody works, taking members as independent."""
    return fmean(
        sum(
            min(1.0, compute_value(case, placement[case.number] or "", Objective.AT_LEAST_ONE))
            for case in problem.cases
        )
        for placement in placements
    )
