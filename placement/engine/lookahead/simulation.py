"""Place a year's cases round by round, each round knowing nothing of the later ones."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from placement.engine.lookahead.outlook import Outlook, Policy
from placement.engine.lookahead.prices import compute_prices
from placement.engine.lookahead.year import Year, merge_rounds
from placement.engine.problem import Case, Placement, Problem
from placement.engine.review import review
from placement.engine.solution import Conflict, Review, Solution, SolveError, SolveOptions, Status
from placement.engine.solve import solve

__all__ = ["Policy", "Simulation", "simulate", "solve_in_hindsight"]

_DEFAULT_OPTIONS = SolveOptions()


@dataclass(frozen=True, kw_only=True)
class Simulation:
    status: Status  # The least that was proved in any round.
    placement: Placement
    round_of: dict[str, int]  # From 1: the round that placed a case, or else the one it came in.
    review: Review  # Of the whole year.
    unevenness: float  # See `Year.measure_unevenness`.
    seconds: float
    pricing_seconds: float  # What looking ahead added to the round where it added most.
    conflict: Conflict | None = None  # Of the round at which an infeasible year stopped.


def simulate(
    problem: Problem,
    options: SolveOptions = _DEFAULT_OPTIONS,
    *,
    rounds: int,
    policy: Policy,
    expected_people: int | None = None,
    seed: int = 0,
    past_cases: Sequence[Case] = (),
    spread_evenly: bool = False,
    on_progress: Callable[[int, str], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Simulation:
    """Cut the cases, in order, into rounds of near-equal count. `options` apply to each round.

    `past_cases` are from before the year, oldest first. Raises what `solve` raises.
    """
    if rounds < 1:
        raise SolveError(f"There must be at least 1 round, not {rounds}.")
    started, pricing_seconds = time.perf_counter(), 0.0
    year, past = Year(problem, rounds), _set_apart(past_cases)
    statuses, conflict = [Status.OPTIMAL], None
    for number in range(1, rounds + 1):
        if on_progress:
            on_progress(100 * (number - 1) // rounds, f"Placing round {number} of {rounds}")
        posed = year.pose_round(number)
        if not posed.cases:
            continue
        if policy is Policy.LOOKAHEAD:
            before = time.perf_counter()
            outlook = Outlook(
                recent_cases=(*past, *year.list_placed()),
                expected_people=expected_people,
                earlier_people=year.count_earlier_people(),
                rounds_left=rounds - number,
                spread_evenly=spread_evenly,
                seed=(seed, number),
            )
            if pricing := compute_prices(posed, outlook, should_stop):
                posed = replace(posed, prices=pricing.prices)
            pricing_seconds = max(pricing_seconds, time.perf_counter() - before)
        solution = solve(posed, options, should_stop=should_stop)
        statuses.append(solution.status)
        if conflict := solution.conflict:
            conflict = replace(
                conflict, rules=tuple(f"Round {number}: {r}" for r in conflict.rules)
            )
            break
        year.record(number, solution)

    whole = merge_rounds(problem, rounds)
    checked = review(replace(whole, rules=year.rules), year.placement)
    stopped = "the year stopped at a round in which no placement meets every rule"
    reasons = {number: year.reasons.get(number, stopped) for number in checked.reasons}
    return Simulation(
        status=max(statuses, key=list(Status).index),
        placement=year.placement,
        round_of=year.round_of,
        review=replace(checked, reasons=reasons),
        unevenness=year.measure_unevenness(),
        seconds=time.perf_counter() - started,
        pricing_seconds=pricing_seconds,
        conflict=conflict,
    )


def solve_in_hindsight(
    problem: Problem, options: SolveOptions = _DEFAULT_OPTIONS, *, rounds: int
) -> Solution:
    """The best placement of the year when every case is known from the start."""
    return solve(merge_rounds(problem, rounds), options)


def _set_apart(cases: Sequence[Case]) -> list[Case]:
    """Another year's files may use the same case numbers."""
    return [
        replace(c, number=f"\0{c.number}", links=frozenset(f"\0{other}" for other in c.links))
        for c in cases
    ]
