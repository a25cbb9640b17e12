"""The limits in an affiliates file: a column for each, or a row for each service."""

import math
from collections.abc import Iterator

from placement.engine.problem import PEOPLE
from placement.files.affiliate_columns import BOUNDS, service_names
from placement.files.headers import word_key
from placement.files.limits import MAX_AMOUNT
from placement.files.numbers import Numbers
from placement.files.reading import Vocabulary
from placement.files.records import LimitRecord
from placement.files.report import BadValue, quote, quote_some
from placement.files.table import Table
from placement.files.values import DASHES, is_missing

Amount = float  # A whole number, or infinity for "no limit".


class Capacities:
    def __init__(self, table: Table, vocabulary: Vocabulary) -> None:
        self.table = table
        self.services = service_names(vocabulary)
        self.of_row = table.read("service", self._parse_service)
        self.columns = {
            (bound, service): self._read(f"{bound}:{service}")
            for service in self.services
            for bound in BOUNDS
            if table.has(f"{bound}:{service}")
        }
        for index, key in enumerate(table.meanings):
            words = self.services.get((key or "").removeprefix("capacity:"), ())
            header = table.headers[index]
            if index not in table.chosen and word_key(header) in map(word_key, words):
                message = "This column was read as a yearly capacity, not as a count so far."
                table.report.warn(message, column=header)
        if table.has("service"):
            table.require_cells("service", "The service is missing.")

    def _parse_service(self, text: str) -> str:
        for service, names in self.services.items():
            if word_key(text) in map(word_key, names):
                return service
        raise BadValue(f"{quote(text)} is not a service. There are {quote_some(self.services)}.")

    def _read(self, meaning: str) -> list[Amount | None]:
        numbers = Numbers(self.table, self.table.meanings.index(meaning), MAX_AMOUNT)

        def parse(text: str) -> Amount | None:
            if word_key(text) in ("nolimit", "unlimited"):
                return 0 if "minimum" in meaning.partition(":")[0] else math.inf
            if text in DASHES:
                raise BadValue("A dash could mean zero or no limit. Write “0” or “no limit”.")
            return None if is_missing(text) else numbers.whole(text)

        return self.table.read(meaning, parse)

    def of(self, rows: list[int]) -> dict[str, LimitRecord]:
        """One affiliate's limits, for the services that its rows say something about."""
        given: dict[str, dict[str, tuple[Amount, int, str]]] = {}
        for position, service, bound, meaning, amount in self._cells(rows):
            first = given.setdefault(service, {}).setdefault(bound, (amount, position, meaning))
            if first[0] != amount:
                number = self.table.rows[first[1]].number
                self.table.error(position, meaning, f"Row {number} gives another figure for this.")
        return {service: self._record(bounds) for service, bounds in given.items()}

    def _cells(self, rows: list[int]) -> Iterator[tuple[int, str, str, str, Amount]]:
        for position in rows:
            for (bound, service), amounts in self.columns.items():
                if (amount := amounts[position]) is not None:
                    own = self.of_row[position] if service == PEOPLE else None
                    if own or position not in self.table.failed:
                        yield position, own or service, bound, f"{bound}:{service}", amount

    def _record(self, bounds: dict[str, tuple[Amount, int, str]]) -> LimitRecord:
        amounts = {bound: n for bound, (n, _, _) in bounds.items() if isinstance(n, int)}
        for lower, upper in (("minimum", "capacity"), ("round_minimum", "round_maximum")):
            if amounts.get(lower, 0) > amounts.get(upper, MAX_AMOUNT):
                above = f"the {BOUNDS[upper][0].lower()}, {amounts[upper]}"
                self.table.error(*bounds[lower][1:], f"{amounts[lower]} is above {above}.")
        return LimitRecord(**amounts, lifted=tuple(b for b in bounds if b not in amounts))
