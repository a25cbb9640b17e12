"""RefMatch as an integer program, over the room that locks and ties leave."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

from placement.engine.ledger import Ledger
from placement.engine.problem import CASES, PEOPLE
from placement.engine.solvers.program import Floats, Indices, Mask, Program
from placement.engine.units import Choices, Unit, Units


@dataclass(frozen=True)
class _Terms:
    columns: Indices
    entries: Floats

    def plus(self, column: int, entry: float) -> "_Terms":
        return _Terms(np.append(self.columns, column), np.append(self.entries, entry))


_NOTHING = _Terms(np.zeros(0, np.intp), np.zeros(0))


@dataclass(frozen=True)
class _Counter:
    """A column beside the pairs, whose value follows from a placement."""

    upper: float
    count: Callable[[Ledger], int]


class Model:
    """One column for each unit at each affiliate that can take it, and one for leaving it out.

    With `soft_minimums`, hard minimums take the place of the targets, to measure what they lack.
    """

    def __init__(self, units: Units, *, soft_minimums: bool = False) -> None:
        self.units = units
        # By unit, then affiliate, and last of all for staying unplaced.
        self._allowed = np.column_stack([np.isfinite(units.values), np.ones(len(units.free), bool)])
        self._column_of = np.cumsum(self._allowed).reshape(self._allowed.shape) - 1
        self._options = int(np.count_nonzero(self._allowed))
        self._positions: dict[str | None, int] = {None: len(units.names)}
        self._positions.update(units.positions.items())
        self._list_needs = cache(
            lambda service: np.array([unit.needs.get(service, 0) for unit in units.free], float)
        )
        self._rows: list[tuple[_Terms, float, float]] = []
        self._counters: list[_Counter] = []
        self._shortfalls: list[int] = []
        self._breaches: list[int] = []
        for name in units.names:
            self._add_affiliate(name, soft_minimums)

        terms = [row[0] for row in self._rows]
        self.program = Program(
            upper=np.append(np.ones(self._options), [c.upper for c in self._counters]),
            choice_of=np.repeat(np.arange(len(units.free)), self._allowed.sum(axis=1)),
            picks=np.ones(len(units.free)),
            rows=np.repeat(np.arange(len(terms)), [len(t.columns) for t in terms] or 0),
            columns=np.concatenate([t.columns for t in (_NOTHING, *terms)]),
            entries=np.concatenate([t.entries for t in (_NOTHING, *terms)]),
            row_lower=np.array([lower for _, lower, _ in self._rows], float),
            row_upper=np.array([upper for _, _, upper in self._rows], float),
        )
        self._rows.clear()

    def weigh_pairs(self, table: Floats) -> Floats:
        """An objective from a table by unit and affiliate."""
        padded = np.column_stack([table, np.zeros(len(table))])
        return np.append(padded[self._allowed], np.zeros(len(self._counters)))

    def weigh(self, weight: Callable[[Unit], float]) -> Floats:
        """An objective that gains this much for a unit, wherever it is placed."""
        weights, each = np.zeros(len(self.program.upper)), list(map(weight, self.units.free))
        if any(each):
            weights[: self._options] = np.array(each)[self.program.choice_of]
            weights[self._column_of[:, -1]] = 0
        return weights

    def weigh_staying(self) -> Floats:
        """An objective that gains one for each case that stays where the board has it."""
        weights, current = np.zeros(len(self.program.upper)), self.units.problem.current or {}
        for index, unit in enumerate(self.units.free):
            for name in (current.get(case.number) for case in unit.cases):
                if name is not None and self.units.may_go(index, name):
                    weights[self._column_of[index, self._positions[name]]] += 1
        return weights

    def weigh_shortfall(self) -> Floats:
        """An objective that loses one for each person or place short of a target."""
        return self._penalize(self._shortfalls)

    def weigh_breach(self) -> Floats:
        """The same for a hard average size that locks, ties or earlier rounds have broken."""
        return self._penalize(self._breaches)

    def encode(self, choices: Choices) -> Floats:
        values = np.zeros(len(self.program.upper))
        positions = np.array([self._positions[name] for name in choices], np.intp)
        values[self._column_of[np.arange(len(choices)), positions]] = 1
        if self._counters:
            ledger = Ledger(self.units.problem, self.units.place(choices))
            values[self._options :] = [counter.count(ledger) for counter in self._counters]
        return values

    def decode(self, values: Floats) -> Choices:
        # The first pair that has this column's number is the allowed one.
        pairs = np.searchsorted(self._column_of.ravel(), np.flatnonzero(values[: self._options]))
        names = [*self.units.names, None]
        return [names[pair % len(names)] for pair in pairs.tolist()]

    def tabulate(self, losses: Floats) -> Floats:
        """By unit and affiliate: minus the loss, where that is no worse than leaving it out."""
        table = np.full(self._allowed.shape, -math.inf)
        table[self._allowed] = -losses[: self._options]
        return np.where(table[:, :-1] >= table[:, -1:], table[:, :-1], -math.inf)

    def find_omissions(self, values: Floats) -> Mask:
        """The columns that would leave out a unit which this solution places."""
        omissions = np.zeros(len(values), dtype=bool)
        omissions[self._column_of[:, -1]] = True
        omissions[values > 0] = False
        return omissions

    def _penalize(self, columns: list[int]) -> Floats:
        weights = np.zeros(len(self.program.upper))
        weights[columns] = -1
        return weights

    def _add_affiliate(self, name: str, soft_minimums: bool) -> None:
        ledger = self.units.ledger
        bounds, taken = ledger.bounds[name], ledger.taken[name]
        minimums = ledger.find_shortfall(name, bounds.minimums)
        room = {s: max(0, upper - taken.get(s, 0)) for s, upper in bounds.room.items()}
        totals: dict[str, _Terms] = {}
        if bounds.average_size > 1 and (ledger.whole_year or (ledger.steers and not soft_minimums)):
            totals = self._add_average_size(name, room)
        for service in dict.fromkeys([*room, *minimums]):
            terms = totals.get(service) or self._sum_service(name, service)
            lower = -math.inf if soft_minimums else minimums.get(service, -math.inf)
            upper = room.get(service, math.inf)
            # A total has the room as its own upper limit.
            if lower > 0 or (service not in totals and upper < terms.entries.sum()):
                self._rows.append((terms, lower, upper))
        targets = bounds.minimums if soft_minimums else bounds.targets if ledger.steers else {}
        for service, short in ledger.find_shortfall(name, targets).items():
            terms = totals.get(service) or self._sum_service(name, service)
            self._add_target(name, service, terms, short)

    def _add_target(self, name: str, service: str, terms: _Terms, short: int) -> None:
        wanted = self.units.ledger.taken[name].get(service, 0) + short
        column = self._add_counter(
            short, lambda at: max(0, wanted - at.taken[name].get(service, 0))
        )
        self._shortfalls.append(column)
        self._rows.append((terms.plus(column, 1), short, math.inf))

    def _add_average_size(self, name: str, room: dict[str, int]) -> dict[str, _Terms]:
        """Solvers do far better branching on counts of people and cases than on pairs alone."""
        ledger = self.units.ledger
        bounds, taken = ledger.bounds[name], ledger.taken[name]
        had_people, had_cases = bounds.past_people + taken[PEOPLE], bounds.past_cases + taken[CASES]
        sums = {service: self._sum_service(name, service) for service in (PEOPLE, CASES)}
        most = {s: min(sums[s].entries.sum(), room.get(s, math.inf)) for s in sums}
        size = _simplify(bounds.average_size, had_cases + int(most[CASES]))
        if ledger.whole_year:
            allowed = ledger.count_people_short(name)
            most[CASES] = min(
                most[CASES], (had_people + int(most[PEOPLE]) + allowed) // size - had_cases
            )
        else:
            allowed = math.ceil(size * (had_cases + int(most[CASES])))

        people, cases = (self._add_total(name, s, sums[s], most[s]) for s in (PEOPLE, CASES))
        terms = _NOTHING.plus(people, size.denominator).plus(cases, -size.numerator)
        if allowed:
            short = self._add_counter(allowed, lambda at: at.count_people_short(name))
            (self._breaches if ledger.whole_year else self._shortfalls).append(short)
            terms = terms.plus(short, size.denominator)
        lower = size.numerator * had_cases - size.denominator * had_people
        self._rows.append((terms, lower, math.inf))
        return {PEOPLE: _NOTHING.plus(people, 1), CASES: _NOTHING.plus(cases, 1)}

    def _add_total(self, name: str, service: str, terms: _Terms, most: float) -> int:
        settled = self.units.ledger.taken[name][service]
        column = self._add_counter(most, lambda at: at.taken[name][service] - settled)
        self._rows.append((terms.plus(column, -1), 0, 0))
        return column

    def _add_counter(self, upper: float, count: Callable[[Ledger], int]) -> int:
        self._counters.append(_Counter(float(upper), count))
        return self._options + len(self._counters) - 1

    def _sum_service(self, name: str, service: str) -> _Terms:
        position, needs = self._positions[name], self._list_needs(service)
        hosted = np.flatnonzero(self._allowed[:, position] & (needs > 0))
        return _Terms(self._column_of[hosted, position], needs[hosted])


def _simplify(size: Fraction, most_cases: int) -> Fraction:
    """An equivalent average with a small denominator, which no solver tolerance can blur."""
    if size.denominator <= most_cases:
        return size
    return min(Fraction(math.ceil(size * n), n) for n in range(1, max(1, most_cases) + 1))
