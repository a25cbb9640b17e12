"""Several rows about one family or one person."""

from collections.abc import Sequence
from typing import TypeVar

from placement.files.report import quote
from placement.files.table import Table

T = TypeVar("T")


def agreed(table: Table, meaning: str, values: Sequence[T | None], rows: Sequence[int]) -> T | None:
    """The one value that these rows give. Some may leave it out, but none may differ."""
    first = None
    for position in rows:
        if values[position] is None:
            continue
        if first is None:
            first = position
        elif values[position] != values[first]:
            index = table.meanings.index(meaning)
            here, there = (quote(table.cell(at, index)) for at in (position, first))
            number = table.rows[first].number
            table.error(position, meaning, f"{here} disagrees with {there} in row {number}.")
    return None if first is None else values[first]


def gathered(values: Sequence[Sequence[T]], rows: Sequence[int]) -> tuple[T, ...]:
    """All that these rows list, each once."""
    return tuple(dict.fromkeys(value for position in rows for value in values[position]))
