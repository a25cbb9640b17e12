"""What a place is worth to the families still to come this year."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from threadpoolctl import ThreadpoolController

from placement.engine.lookahead.constraints import list_constraints, list_paces
from placement.engine.lookahead.families import score_new_affiliates, tabulate
from placement.engine.lookahead.futures import draw_futures
from placement.engine.lookahead.market import Market
from placement.engine.lookahead.outlook import RECENT_CASES, Outlook, sum_capacity
from placement.engine.lookahead.volume import Floats, forecast_people
from placement.engine.lookahead.worth import Worth
from placement.engine.problem import PEOPLE, Problem
from placement.engine.solution import Cancelled

_THREADS = ThreadpoolController()
_FUTURES = 24


@dataclass(frozen=True, kw_only=True)
class Pricing:
    prices: dict[str, dict[str, float]]  # For `Problem.prices`.
    expected_people: int  # In the whole year, as it was given or as the capacity stood.
    people_to_come: int  # The middle forecast.
    cases_seen: int


def compute_prices(
    problem: Problem, outlook: Outlook, should_stop: Callable[[], bool] | None = None
) -> Pricing | None:
    """None when there is nothing to look ahead to: no round, no limit or no scored free case."""
    constraints = list(list_constraints(problem, outlook.rounds_left))
    if not (outlook.rounds_left and problem.cases and constraints):
        return None
    services = [PEOPLE, *sorted({s for each in constraints for s in each.terms} - {PEOPLE})]
    own = {case.number for case in problem.cases}
    earlier = [case for case in outlook.recent_cases if case.number not in own][-RECENT_CASES:]
    cases = score_new_affiliates([*earlier, *problem.cases])
    now, recent = tabulate(problem, problem.cases, services), tabulate(problem, cases, services)
    if not recent.scored.any():
        return None

    expected = outlook.expected_people
    expected = sum_capacity(problem.affiliates) if expected is None else expected
    arrived = outlook.earlier_people + sum(case.size for case in problem.cases)
    recorded = 1 - outlook.unrecorded
    people = forecast_people(
        expected=round(expected * recorded),
        arrived=arrived,
        elapsed=float((problem.rules.year_elapsed - outlook.unrecorded) / recorded),
        family_size=sum(case.size**2 for case in cases) / sum(case.size for case in cases),
        count=_FUTURES,
    )
    to_come = float(np.median(people))
    if outlook.spread_evenly:
        constraints += list_paces(problem, arrived / (arrived + to_come))
    capacity = np.array([sum_capacity([affiliate]) for affiliate in problem.affiliates], float)
    futures = draw_futures(recent, people, capacity, np.random.default_rng(outlook.seed))
    tied = np.zeros((len(capacity), len(services)))
    np.add.at(tied, now.ties, now.tied)
    worth = Worth(problem, services, recent)

    def check() -> None:
        if should_stop and should_stop():
            raise Cancelled

    # More threads are slower on arrays this small, and could change the last digits.
    with _THREADS.limit(limits=1, user_api="blas"):
        prices = worth.unit * Market(constraints, services, tied).clear(
            worth.describe_round(now),
            worth.describe_futures(futures),
            miss=worth.miss,
            pace=worth.pace,
            check=check,
        )
    return Pricing(
        prices=_name_prices(problem, services, prices, worth.find_open()),
        expected_people=expected,
        people_to_come=round(to_come),
        cases_seen=len(cases),
    )


def _name_prices(
    problem: Problem, services: Sequence[str], prices: Floats, is_open: np.typing.NDArray[np.bool_]
) -> dict[str, dict[str, float]]:
    # A charge that every affiliate makes decides nothing, and would only obscure the rest.
    if is_open.any():
        per_person = prices[is_open, 0]
        prices[is_open, 0] -= np.clip(0, per_person.min(), per_person.max())
    return {
        affiliate.name: {s: float(p) for s, p in zip(services, own, strict=True) if p}
        for affiliate, own in zip(problem.affiliates, prices.round(4), strict=True)
    }
