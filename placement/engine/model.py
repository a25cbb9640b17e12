"""RefMatch as an integer program, over the room that locks and ties leave."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from placement.engine.ledger import Ledger
from placement.engine.problem import CASES, PEOPLE
from placement.engine.solvers.program import Floats, Mask, Program
from placement.engine.units import Choices, Unit, Units

Terms = list[tuple[int, float]]


@dataclass(frozen=True)
class _Counter:
    """A column beside the pairs, whose value follows from a placement."""

    column: int
    count: Callable[[Ledger], int]


class Model:
    """One column for each unit at each affiliate that can take it, and one for leaving it out.

    With `soft_minimums`, hard minimums take the place of the targets, to measure what they lack.
    """

    def __init__(self, units: Units, *, soft_minimums: bool = False) -> None:
        self.units = units
        self.pairs = [
            (index, name) for index, unit in enumerate(units.free) for name in (*unit.values, None)
        ]
        self._column_of = {pair: column for column, pair in enumerate(self.pairs)}
        self._upper = [1.0] * len(self.pairs)
        self._rows: list[tuple[Terms, float, float]] = []
        self._counters: list[_Counter] = []
        self._shortfalls: list[int] = []
        self._breaches: list[int] = []
        self._hosted: dict[str, list[tuple[int, Unit]]] = {name: [] for name in units.ledger.bounds}

        for index, unit in enumerate(units.free):
            self._rows.append(
                ([(self._column_of[index, n], 1) for n in (*unit.values, None)], 1, 1)
            )
            for name in unit.values:
                self._hosted[name].append((self._column_of[index, name], unit))
        for name in self._hosted:
            self._add_affiliate(name, soft_minimums)

        self.program = Program(
            upper=np.array(self._upper),
            rows=np.repeat(np.arange(len(self._rows)), [len(row[0]) for row in self._rows] or 0),
            columns=np.array([column for row in self._rows for column, _ in row[0]], np.intp),
            entries=np.array([entry for row in self._rows for _, entry in row[0]], float),
            row_lower=np.array([lower for _, lower, _ in self._rows], float),
            row_upper=np.array([upper for _, _, upper in self._rows], float),
            choices=len(units.free),
        )

    def weigh(self, weight: Callable[[Unit, str], float]) -> Floats:
        """An objective that gains this much for a unit placed at an affiliate."""
        weights = np.zeros(len(self._upper))
        weights[: len(self.pairs)] = [
            0 if name is None else weight(self.units.free[index], name)
            for index, name in self.pairs
        ]
        return weights

    def weigh_shortfall(self) -> Floats:
        """An objective that loses one for each person or place short of a target."""
        return self._penalize(self._shortfalls)

    def weigh_breach(self) -> Floats:
        """The same for a hard average size that locks, ties or earlier rounds have broken."""
        return self._penalize(self._breaches)

    def encode(self, choices: Choices) -> Floats:
        values = np.zeros(len(self._upper))
        values[[self._column_of[pair] for pair in enumerate(choices)]] = 1
        if self._counters:
            ledger = Ledger(self.units.problem, self.units.place(choices))
            for counter in self._counters:
                values[counter.column] = counter.count(ledger)
        return values

    def decode(self, values: Floats) -> Choices:
        return [self.pairs[column][1] for column in np.flatnonzero(values[: len(self.pairs)])]

    def find_omissions(self, values: Floats) -> Mask:
        """The columns that would leave out a unit which this solution places."""
        omissions = np.zeros(len(values), dtype=bool)
        omissions[[self._column_of[index, None] for index in range(len(self.units.free))]] = True
        return omissions & (values == 0)

    def _penalize(self, columns: list[int]) -> Floats:
        weights = np.zeros(len(self._upper))
        weights[columns] = -1
        return weights

    def _add_affiliate(self, name: str, soft_minimums: bool) -> None:
        ledger = self.units.ledger
        bounds, taken = ledger.bounds[name], ledger.taken[name]
        minimums = ledger.find_shortfall(name, bounds.minimums)
        room = {s: max(0, upper - taken.get(s, 0)) for s, upper in bounds.room.items()}
        totals: dict[str, Terms] = {}
        if bounds.average_size > 1 and (ledger.whole_year or (ledger.steers and not soft_minimums)):
            totals = self._add_average_size(name, room)
        for service in dict.fromkeys([*room, *minimums]):
            terms = totals.get(service) or self._sum_service(name, service)
            lower = -math.inf if soft_minimums else minimums.get(service, -math.inf)
            upper = room.get(service, math.inf)
            if lower > 0 or upper < self._find_most(terms):
                self._rows.append((terms, lower, upper))
        targets = bounds.minimums if soft_minimums else bounds.targets if ledger.steers else {}
        for service, short in ledger.find_shortfall(name, targets).items():
            terms = totals.get(service) or self._sum_service(name, service)
            self._add_target(name, service, terms, short)

    def _add_target(self, name: str, service: str, terms: Terms, short: int) -> None:
        wanted = self.units.ledger.taken[name].get(service, 0) + short
        column = self._add_counter(
            short, lambda at: max(0, wanted - at.taken[name].get(service, 0))
        )
        self._shortfalls.append(column)
        self._rows.append(([*terms, (column, 1)], short, math.inf))

    def _add_average_size(self, name: str, room: dict[str, int]) -> dict[str, Terms]:
        """Solvers do far better branching on counts of people and cases than on pairs alone."""
        ledger = self.units.ledger
        bounds, taken = ledger.bounds[name], ledger.taken[name]
        had_people, had_cases = bounds.past_people + taken[PEOPLE], bounds.past_cases + taken[CASES]
        sums = {service: self._sum_service(name, service) for service in (PEOPLE, CASES)}
        most = {s: min(self._find_most(sums[s]), room.get(s, math.inf)) for s in sums}
        size = _simplify(bounds.average_size, had_cases + int(most[CASES]))
        if ledger.whole_year:
            allowed = ledger.count_people_short(name)
            most[CASES] = min(
                most[CASES], (had_people + int(most[PEOPLE]) + allowed) // size - had_cases
            )
        else:
            allowed = math.ceil(size * (had_cases + int(most[CASES])))

        people, cases = (self._add_total(name, s, sums[s], most[s]) for s in (PEOPLE, CASES))
        terms: Terms = [(people, size.denominator), (cases, -size.numerator)]
        if allowed:
            short = self._add_counter(allowed, lambda at: at.count_people_short(name))
            (self._breaches if ledger.whole_year else self._shortfalls).append(short)
            terms.append((short, size.denominator))
        lower = size.numerator * had_cases - size.denominator * had_people
        self._rows.append((terms, lower, math.inf))
        return {PEOPLE: [(people, 1)], CASES: [(cases, 1)]}

    def _add_total(self, name: str, service: str, terms: Terms, most: float) -> int:
        settled = self.units.ledger.taken[name][service]
        column = self._add_counter(most, lambda at: at.taken[name][service] - settled)
        self._rows.append(([*terms, (column, -1)], 0, 0))
        return column

    def _add_counter(self, upper: float, count: Callable[[Ledger], int]) -> int:
        self._counters.append(_Counter(len(self._upper), count))
        self._upper.append(float(upper))
        return len(self._upper) - 1

    def _sum_service(self, name: str, service: str) -> Terms:
        return [
            (column, need)
            for column, unit in self._hosted[name]
            if (need := unit.needs.get(service))
        ]

    def _find_most(self, terms: Terms) -> float:
        return sum(entry * self._upper[column] for column, entry in terms)


def _simplify(size: Fraction, most_cases: int) -> Fraction:
    """An equivalent average with a small denominator, which no solver tolerance can blur."""
    if size.denominator <= most_cases:
        return size
    return min(Fraction(math.ceil(size * n), n) for n in range(1, max(1, most_cases) + 1))
