"""What other capacities would have given, with the whole year placed at once."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from placement.engine.problem import PEOPLE, Problem
from placement.engine.solution import Status
from scoring.backtest.more_places import value_more_places
from scoring.backtest.result import FORMAT
from scoring.backtest.scenarios import STRICT
from scoring.backtest.study import Study
from scoring.backtest.year import change_capacities


def list_capacities(study: Study, problem: Problem) -> list[dict[str, Any]]:
    """With the predicted gain from ten more places at each affiliate, the greatest first."""
    gains = value_more_places(problem, lambda _: study.begin("Trying ten more places", steps=0))
    rows = [
        {"name": a.name, "capacity": a.limits[PEOPLE].capacity, "gain": gains[a.name]}
        for a in problem.affiliates
        if a.name in gains
    ]
    return sorted(rows, key=lambda row: -gains[str(row["name"])])


def try_capacities(study: Study, capacities: Mapping[str, int]) -> dict[str, Any]:
    """Both sides are placed here, so that they differ in nothing but the capacities."""
    before = STRICT.pose(study.year)
    after = change_capacities(before, capacities)
    study.expected_steps = 3
    sides = {}
    for side, problem in (("before", before), ("after", after)):
        study.begin("Placing the year with and without the changes")
        solution = study.solve(problem)
        sides[side] = study.judge.judge(solution.placement) | {"status": solution.status.value}
    was, now = study.year.capacities, replace(study.year, problem=after).capacities
    return sides | {
        "format": FORMAT,
        "cut_short": any(side["status"] == Status.TIME_LIMIT for side in sides.values()),
        "changes": [
            {"name": name, "before": was[name], "after": now[name]}
            for name in was
            if was[name] != now[name]
        ],
        "predicted_change": sides["after"]["expected_employed"]
        - sides["before"]["expected_employed"],
        "capacities": list_capacities(study, after),
    }
