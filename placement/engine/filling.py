"""Steps that need no solver: adding whoever still fits, and evening out unscored cases."""

from placement.engine.ledger import Ledger
from placement.engine.problem import CASES, PEOPLE
from placement.engine.units import Choices, Unit, Units


def fill(units: Units, choices: Choices) -> Choices:
    """Add unplaced units, each where it is worth most, until none fits anywhere."""
    choices, ledger = list(choices), Ledger(units.problem, units.place(choices))
    waiting = [index for index, name in enumerate(choices) if name is None]
    waiting.sort(key=lambda index: _rank_need(units.free[index]), reverse=True)
    while True:
        for index in waiting:
            unit = units.free[index]
            if open_names := [name for name in unit.values if ledger.fits(name, unit.needs)]:
                best = max(open_names, key=lambda n: (unit.values[n], _rank_room(ledger, n)))
                ledger.add(best, unit.needs)
                choices[index] = best
        # A large family can lift an average size enough to let a small one in.
        still_waiting = [index for index in waiting if choices[index] is None]
        if still_waiting == waiting:
            return choices
        waiting = still_waiting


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
            choices[index] = _move_to_room(ledger, units.free[index], choices[index] or "")
        if choices == before:
            return choices


def _move_to_room(ledger: Ledger, unit: Unit, origin: str) -> str:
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
        for name in unit.values:
            if (
                _rank_room(ledger, name) > _rank_room(ledger, best)
                and unit.values[name] >= unit.values[best]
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
