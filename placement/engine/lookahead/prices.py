"""What a place is worth to the families still to come this year."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from threadpoolctl import ThreadpoolController

from placement.engine.limits import year_remainder
from placement.engine.lookahead.constraints import list_constraints, list_paces
from placement.engine.lookahead.demand import Demand
from placement.engine.lookahead.families import Families, score_new_affiliates, tabulate
from placement.engine.lookahead.futures import draw_futures
from placement.engine.lookahead.market import Market
from placement.engine.lookahead.outlook import RECENT_CASES, Outlook, sum_capacity
from placement.engine.lookahead.volume import Floats, forecast_people
from placement.engine.problem import PEOPLE, Limit, Problem
from placement.engine.solution import Cancelled

_THREADS = ThreadpoolController()
_FUTURES = 24
# These are in spreads: how much one person's score typically differs between affiliates.
_SOFTNESS = 0.1
_SOFTNESS_OF_ONE_CASE = 0.5  # Added to it, and fading as the cases seen grow in number.
_PERSON_PLACED = 8.0
_PERSON_OVER = 4.0
_TARGET_MISSED = 8.0
_PERSON_OFF_PACE = 0.2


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

    softness = _SOFTNESS + _SOFTNESS_OF_ONE_CASE / np.sqrt(recent.scored.sum())
    unit = softness * _measure_spread(recent)
    room = _tabulate_room(problem, services)
    unplaced = -_PERSON_PLACED / softness

    def rate(families: Families) -> Floats:
        fits = (families.needs[:, None] <= room).all(axis=2)
        return np.where(fits, families.values / families.needs[:, :1] / unit, -np.inf)

    # A tied case goes to its tie regardless. One that finds no room there stands for an overfill.
    ties = np.where(np.eye(len(room)), unplaced + _PERSON_OVER / softness, -np.inf)
    demand_now = Demand(now.needs, rate(now), np.ones((1, len(now.needs))), unplaced)
    demand_later = Demand(
        np.vstack([recent.needs, np.tile(futures.tied_needs, (len(room), 1))]),
        np.vstack([rate(recent), ties]),
        np.hstack([futures.free, futures.tied]),
        unplaced,
    )

    def check() -> None:
        if should_stop and should_stop():
            raise Cancelled

    # More threads are slower on arrays this small, and could change the last digits.
    with _THREADS.limit(limits=1, user_api="blas"):
        prices = unit * Market(constraints, services, tied).clear(
            demand_now,
            demand_later,
            miss=_TARGET_MISSED / softness,
            pace=_PERSON_OFF_PACE / softness,
            check=check,
        )
    return Pricing(
        prices=_name_prices(problem, services, prices, is_open=room[:, 0] > 0),
        expected_people=expected,
        people_to_come=round(to_come),
        cases_seen=len(cases),
    )


def _measure_spread(families: Families) -> float:
    values = np.ma.masked_invalid(families.values / families.needs[:, :1])[families.scored]
    spread = np.average(values.std(axis=1).filled(0), weights=families.needs[families.scored, 0])
    # Where scores hardly differ, prices still have to keep room and meet targets.
    return max(float(spread), 0.005)


def _tabulate_room(problem: Problem, services: Sequence[str]) -> Floats:
    """Affiliate by service: what the year has left, or more if staff have allowed it."""

    def find_room(service: str, limit: Limit) -> float:
        left = year_remainder(service, limit, problem.rules)
        return np.inf if left is None else max(left, limit.adjusted or 0)

    return np.array(
        [[find_room(s, a.limits.get(s, Limit())) for s in services] for a in problem.affiliates]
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
