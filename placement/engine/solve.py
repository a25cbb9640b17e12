"""The engine's one entry point."""

import math
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from placement.engine.conflicts import explain_conflict
from placement.engine.model import Model
from placement.engine.priorities import Infeasible, Optimizer, Progress
from placement.engine.problem import Problem
from placement.engine.review import review
from placement.engine.solution import Solution, SolveError, SolveOptions, Status
from placement.engine.solvers.clock import Clock
from placement.engine.solvers.runner import Runner
from placement.engine.solvers.search import is_within_gap
from placement.engine.units import Units
from placement.engine.verify import list_faults

_DEFAULT_OPTIONS = SolveOptions()


def solve(
    problem: Problem,
    options: SolveOptions = _DEFAULT_OPTIONS,
    *,
    on_progress: Callable[[int, str], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Solution:
    """Place the cases, or say why the rules allow no placement.

    Both callbacks run on the calling thread, `should_stop` several times a second. Raises
    Cancelled once that is true, and SolveError when no verified placement can be given.
    """
    clock = Clock(options.time_limit, should_stop)
    report = on_progress or (lambda _percent, _phrase: None)
    _check_input(problem, options)
    clock.raise_if_cancelled()
    report(5, "Working out where each family can go")
    model = Model(Units(problem))
    # With a minimum average size, CBC is slow even on a weekly round.
    is_hard = any(bounds.average_size > 1 for bounds in model.units.ledger.bounds.values())
    runner = Runner(options.solver, len(model.program.upper), clock, is_hard=is_hard)
    with closing(runner):
        try:
            solution = _optimize(model, runner, options.gap, report)
        except Infeasible:
            report(60, "No placement meets every rule; finding out why")
            solution = _explain(model.units, runner)
    clock.raise_if_cancelled()
    report(100, "Done")
    return solution


def _optimize(model: Model, runner: Runner, gap: float, report: Progress) -> Solution:
    units = model.units
    optimizer = Optimizer(model, runner, gap, report)
    choices = optimizer.optimize()
    placement = units.place(choices)

    report(95, "Checking the placement against every rule")
    if faults := list_faults(units.problem, placement):
        raise SolveError(f"The placement failed its check and was thrown away. {faults[0]}")
    total = units.settled_value + float(optimizer.scores @ model.encode(choices))
    bound = max(total, units.settled_value + optimizer.bound)
    if optimizer.was_cut_short or not is_within_gap(total, bound, gap):
        status = Status.TIME_LIMIT
    else:
        status = Status.OPTIMAL if is_within_gap(total, bound, 0) else Status.WITHIN_GAP
    return Solution(
        status=status,
        placement=placement,
        review=review(units.problem, placement),
        bound=bound,
        solver=runner.solver,
        seconds=runner.clock.elapsed,
    )


def _explain(units: Units, runner: Runner) -> Solution:
    conflict = explain_conflict(units.problem, runner)
    placement = units.place([None] * len(units.free))
    checked = review(units.problem, placement)
    reasons = dict.fromkeys(checked.reasons, "no placement of this round meets every rule")
    return Solution(
        status=Status.INFEASIBLE,
        placement=placement,
        review=replace(checked, reasons=reasons),
        bound=None,
        solver=runner.solver,
        seconds=runner.clock.elapsed,
        conflict=conflict,
    )


def _check_input(problem: Problem, options: SolveOptions) -> None:
    if not 0 <= options.gap < 1:
        raise SolveError(f"The gap must be at least 0 and less than 1, not {options.gap}.")
    if not options.time_limit > 0:
        raise SolveError(f"The time limit must be above 0 seconds, not {options.time_limit}.")
    names = Counter(f"Case {case.number}" for case in problem.cases)
    names.update(f"Affiliate {affiliate.name}" for affiliate in problem.affiliates)
    for name, count in names.items():
        if count > 1:
            raise SolveError(f"{name} is listed {count} times.")
    for case in problem.cases:
        if case.size < 1:
            raise SolveError(f"Case {case.number} has no members.")
        members = (score for scores in case.member_scores.values() for score in scores)
        if not all(0 <= score < math.inf for score in (*case.scores.values(), *members)):
            raise SolveError(f"Case {case.number} has a score that is negative or not a number.")
