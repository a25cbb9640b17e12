"""Steps that need no solver: adding whoever still fits, and evening out unscored cases."""

import math
from collections import defaultdict

import numpy as np

from placement.engine.ledger import Ledger, Needs
from placement.engine.problem import CASES, PEOPLE
from placement.engine.solvers.program import Floats
from placement.engine.units import Choices, Unit, Units


def fill(units: Units, choices: Choices, table: Floats | None = None) -> Choices:
    """Add unplaced units, each where it is worth most, until none fits anywhere.

    A table by unit and affiliate can take the place of the units' own values.
    """
    values = units.values if table is None else table
    choices, ledger = list(choices), Ledger(units.problem, units.place(choices))
    waiting = [index for index, name in enumerate(choices) if name is None]
    waiting.sort(key=lambda index: _rank_need(units.free[index]), reverse=True)
    while True:
        # For each kind of needs, the affiliates that were seen to lack the room in this pass.
        closed: dict[object, Floats] = defaultdict(lambda: np.zeros(len(units.names)))
        for index in waiting:
            needs = units.free[index].needs
            best = _find_best(units, ledger, needs, values[index], closed[tuple(needs.items())])
            if best is not None:
                ledger.add(best, needs)
                choices[index] = best
        # A large family can lift an average size enough to let a small one in.
        still_waiting = [index for index in waiting if choices[index] is None]
        if still_waiting == waiting:
            return choices
        waiting = still_waiting


def _find_best(
    units: Units, ledger: Ledger, needs: Needs, values: Floats, closed: Floats
) -> str | None:
    values = values + closed
    while (top := values.max()) > -math.inf:
        names = [units.names[position] for position in np.flatnonzero(values == top).tolist()]
        for name in sorted(names, key=lambda name: _rank_room(ledger, name), reverse=True):
            if ledger.fits(name, needs):
                return name
            values[units.positions[name]] = closed[units.positions[name]] = -math.inf
    return None


def spread_unscored(units: Units, choices: Choices) -> Choices:
    """Move unscored units toward most room, except those that stand where the board has them."""
    current = units.problem.current or {}
    movable = [
        index
        for index, unit in enumerate(units.free)
        if choices[index] is not None
        and not any(c.scores or current.get(c.number) == choices[index] for c in unit.cases)
    ]
    movable.sort(key=lambda index: -units.free[index].needs[PEOPLE])
    choices, ledger = list(choices), Ledger(units.problem, units.place(choices))
    # Each move evens out the room, so this ends.
    while True:
        before = list(choices)
        for index in movable:
            origin, values = choices[index] or "", units.values[index]
            # Look-ahead prices come before room.
            alike = np.flatnonzero(values >= values[units.positions[origin]]).tolist()
            names = [units.names[position] for position in alike]
            choices[index] = _move_to_room(ledger, units.free[index], origin, names)
        if choices == before:
            return choices


def _move_to_room(ledger: Ledger, unit: Unit, origin: str, names: list[str]) -> str:
    def measure_lack(name: str) -> tuple[int, int]:
        """What is lacking of hard limits, then of targets."""
        bounds, short = ledger.bounds[name], ledger.count_people_short(name)
        hard = sum(ledger.find_shortfall(name, bounds.minimums).values())
        soft = sum(ledger.find_shortfall(name, bounds.targets).values())
        if ledger.whole_year:
            return hard + short, 0
        return hard, soft + short if ledger.steers else 0

    def measure_relief(name: str) -> tuple[int, int]:
        hard, soft = measure_lack(name)
        ledger.add(name, unit.needs)
        hard_after, soft_after = measure_lack(name)
        ledger.remove(name, unit.needs)
        return hard - hard_after, soft - soft_after

    ledger.remove(origin, unit.needs)
    best, (hard_relief, soft_relief) = origin, measure_relief(origin)
    if hard_relief <= 0 and not ledger.find_shortfall(origin, ledger.bounds[origin].minimums):
        for name in names:
            if (
                _rank_room(ledger, name) > _rank_room(ledger, best)
                and ledger.fits(name, unit.needs)
                and measure_relief(name)[1] >= soft_relief
            ):
                best = name
    ledger.add(best, unit.needs)
    return best


def _rank_need(unit: Unit) -> tuple[int, int, int]:
    urgent = sum(case.urgent for case in unit.cases)
    return urgent, sum(case.carried_over for case in unit.cases), unit.needs[PEOPLE]


def _rank_room(ledger: Ledger, name: str) -> tuple[bool, int]:
    """Room for people, or else for families. Of the unlimited, the emptiest has most."""
    room, taken = ledger.bounds[name].room, ledger.taken[name]
    for service in (PEOPLE, CASES):
        if service in room:
            return False, room[service] - taken[service]
    return True, -taken[PEOPLE]
