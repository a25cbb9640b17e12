"""The engine's one entry point."""

import math
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from itertools import chain

from placement.engine.conflicts import explain_conflict
from placement.engine.model import Model
from placement.engine.priorities import Infeasible, Optimizer, Progress
from placement.engine.problem import Problem
from placement.engine.review import review
from placement.engine.solution import Solution, SolveError, SolveOptions, Status
from placement.engine.solvers.clock import Clock
from placement.engine.solvers.gap import EXACT, Gap
from placement.engine.solvers.runner import Runner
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
    report = _keep_rising(on_progress)
    _check_input(problem, options)
    clock.raise_if_cancelled()
    report(5, "Working out where each family can go")
    model = Model(Units(replace(problem, prices=None)))
    # With a minimum average size, CBC is slow even on a weekly round.
    is_hard = any(bounds.average_size > 1 for bounds in model.units.ledger.bounds.values())
    runner = Runner(options.solver, len(model.program.upper), clock, is_hard=is_hard)
    # Finishing and checking a placement take about as long as building the model did.
    with closing(runner), clock.limit(clock.remaining - clock.elapsed):
        try:
            solution = _optimize(problem, model, runner, Gap(options.gap), report)
        except Infeasible:
            report(60, "No placement meets every rule; finding out why")
            solution = _explain(model.units, runner)
    clock.raise_if_cancelled()
    report(100, "Done")
    return solution


def _keep_rising(on_progress: Progress | None) -> Progress:
    highest = 0

    def report(percent: int, phrase: str) -> None:
        nonlocal highest
        if on_progress and percent >= highest:
            highest = percent
            on_progress(percent, phrase)

    return report


def _optimize(
    problem: Problem, model: Model, runner: Runner, gap: Gap, report: Progress
) -> Solution:
    optimizer = unpriced = Optimizer(model, runner, gap, report)
    if problem.prices is None:
        choices = optimizer.optimize()
    else:
        choices = unpriced.choose_who()
        # Prices can bring the total near zero, so the gap is a share of the total without them.
        plain = model.units.settled_value + float(unpriced.scores @ model.encode(choices))
        model, gap = Model(Units(problem)), Gap(amount=gap.share * plain)
        optimizer = Optimizer(model, runner, gap, report)
        choices = optimizer.rearrange(choices)
    units = model.units
    placement = units.place(choices)

    report(95, "Checking the placement against every rule")
    if faults := list_faults(units.problem, placement):
        raise SolveError(f"The placement failed its check and was thrown away. {faults[0]}")
    total = units.settled_value + float(optimizer.scores @ model.encode(choices))
    bound = max(total, units.settled_value + optimizer.bound)
    if unpriced.was_cut_short or optimizer.was_cut_short or not gap.allows(total, bound):
        status = Status.TIME_LIMIT
    else:
        status = Status.OPTIMAL if EXACT.allows(total, bound) else Status.WITHIN_GAP
    return Solution(
        status=status,
        placement=placement,
        review=review(units.problem, placement),
        bound=bound,
        total=total,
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
    for name, prices in (problem.prices or {}).items():
        if not all(map(math.isfinite, prices.values())):
            raise SolveError(f"Affiliate {name} has a look-ahead price that is not a number.")
    for case in problem.cases:
        if case.size < 1:
            raise SolveError(f"Case {case.number} has no members.")
        scores = [*case.scores.values(), *chain.from_iterable(case.member_scores.values())]
        if min(scores, default=0) < 0 or not math.isfinite(sum(scores)):
            raise SolveError(f"Case {case.number} has a score that is negative or not a number.")
