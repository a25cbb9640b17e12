"""The baseline: RefMatch as the paper writes it, (1a) to (1e), in PuLP with default settings."""

import time
from dataclasses import dataclass
from typing import Any

import pulp

from placement.engine.limits import compute_bounds, sum_needs
from placement.engine.problem import Problem
from placement.engine.scores import lacks_score
from placement.engine.solution import SolveOptions, Solver
from placement.engine.solvers.cbc import CBC_PATH
from placement.engine.supports import name_unmet_supports


@dataclass(frozen=True)
class Result:
    total: float | None  # None if no placement was found.
    is_infeasible: bool
    seconds: float  # With building the model. A time-out counts as the time limit.


def solve_textbook(problem: Problem, options: SolveOptions) -> Result:
    """For free cases, placed as a whole year with priority `outcome`."""
    started = time.perf_counter()
    model = _build(problem)
    settings = {"msg": False, "gapRel": options.gap, "timeLimit": options.time_limit}
    if options.solver is Solver.CBC:
        model.solve(pulp.COIN_CMD(path=CBC_PATH, **settings))
    else:
        model.solve(pulp.HiGHS(threads=1, **settings))
    is_found = model.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
    return Result(
        total=model.objective.value() if is_found else None,
        is_infeasible=model.status == pulp.LpStatusInfeasible,
        seconds=min(time.perf_counter() - started, options.time_limit),
    )


def _build(problem: Problem) -> Any:
    model, cases = pulp.LpProblem("RefMatch", pulp.LpMaximize), problem.cases
    needs, bounds = [sum_needs([case]) for case in cases], compute_bounds(problem)
    # (1d) and (1e): a binary variable for each pair that the supports allow.
    z = {
        (i, affiliate.name): model.add_variable(f"z_{i}_{j}", 0, 1, pulp.LpInteger)
        for i, case in enumerate(cases)
        for j, affiliate in enumerate(problem.affiliates)
        if not lacks_score(case, affiliate.name)
        and not name_unmet_supports(case, affiliate, problem.rules)
    }
    model += pulp.lpSum(cases[i].scores.get(name, 0) * chosen for (i, name), chosen in z.items())
    for i in range(len(cases)):
        if options := [z[i, name] for name in bounds if (i, name) in z]:
            model += pulp.lpSum(options) <= 1
    for name, own in bounds.items():
        hosted = [(i, z[i, name]) for i in range(len(cases)) if (i, name) in z]
        if not hosted:
            continue
        for service in dict.fromkeys([*own.room, *own.minimums]):
            load = pulp.lpSum(needs[i].get(service, 0) * chosen for i, chosen in hosted)
            if service in own.room:
                model += load <= own.room[service]
            if service in own.minimums:
                model += load >= own.minimums[service]
        if size := float(own.average_size):
            model += pulp.lpSum((cases[i].size - size) * chosen for i, chosen in hosted) >= 0
    return model
