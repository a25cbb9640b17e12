"""A whole back-test. Its result is plain data about totals and groups, and names no family."""

import time
from dataclasses import asdict
from statistics import fmean
from typing import Any

from placement.engine.problem import Objective
from scoring.backtest.capacities import list_capacities
from scoring.backtest.figures import measure_figures
from scoring.backtest.groups import compare_groups
from scoring.backtest.judging import sum_scores
from scoring.backtest.result import FORMAT
from scoring.backtest.rounds import SCHEDULES, WEEKLY, describe_schedules, simulate_schedules
from scoring.backtest.scenarios import (
    STRICT,
    USUAL,
    choose_balanced,
    list_scenarios,
    measure_spread,
)
from scoring.backtest.study import Study
from scoring.backtest.whole_year import (
    compare_objectives,
    count_families_with_work,
    describe_scenarios,
    solve_scenarios,
)


def run_backtest(study: Study) -> dict[str, Any]:
    """Raises Cancelled or SolveError, as the engine does."""
    started, year = time.monotonic(), study.year
    problem, scenarios, balanced = year.problem, list_scenarios(year), choose_balanced(year)
    study.expected_steps = len(scenarios) + len(Objective) + sum(s.steps for s in SCHEDULES)

    simulations = simulate_schedules(study)
    attempts = solve_scenarios(study, scenarios, [each.placement for each in simulations.values()])
    objectives = compare_objectives(study, attempts[STRICT])
    hindsight = sum_scores(problem, attempts[USUAL].get_placement())
    series = {
        "comparison": study.comparisons,
        "optimized": [attempts[STRICT].get_placement()],
        "balanced": [attempts[balanced].get_placement()],
    }
    return {
        "format": FORMAT,
        "cases": len(problem.cases),
        "people": sum(case.size for case in problem.cases),
        "adults": sum(case.adults for case in problem.cases),
        "has_member_scores": bool(objectives),
        "notes": list(year.notes),
        "model": year.evidence and year.evidence.model,
        "comparison": _describe_comparison(study),
        "hindsight": hindsight,
        "bound": attempts[USUAL].bound,
        "rounds": describe_schedules(study, simulations, hindsight),
        "groups": compare_groups(year, simulations[WEEKLY].placement, study.comparisons),
        "capacities": list_capacities(study, STRICT.pose(year)),
        "scenarios": describe_scenarios(study, attempts),
        "objectives": objectives,
        "figures": measure_figures(year, series) | {"balanced": asdict(balanced)},
        "search": {
            "gap": study.options.gap,
            "time_limit": study.options.time_limit,
            "seed": study.seed,
        },
        "seconds": round(time.monotonic() - started, 1),
    }


def _describe_comparison(study: Study) -> dict[str, Any]:
    problem, placements = study.year.problem, study.comparisons
    unplaced = [[c.size for c in problem.cases if each[c.number] is None] for each in placements]
    return measure_spread(problem, placements) | {
        "kind": "random" if study.year.actual is None else "actual",
        "draws": len(placements),
        "expected_employed": study.judge.baseline,
        "families_with_work": count_families_with_work(problem, placements),
        "cases_unplaced": fmean(map(len, unplaced)),
        "people_unplaced": fmean(map(sum, unplaced)),
    }
