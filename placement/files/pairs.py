"""Tables with a value for each case at each affiliate: a grid, or one row per pair."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from placement.files.case_numbers import KnownCases, read_case_numbers
from placement.files.headers import AFFILIATE, CASE, Meaning, left_out
from placement.files.limits import MAX_SEQUENCE
from placement.files.lookups import Affiliates
from placement.files.numbers import read_whole_numbers
from placement.files.reader import Kind
from placement.files.reading import IGNORE, Question, Vocabulary
from placement.files.report import BadValue, Unreadable, Unsettled, quote, quote_some
from placement.files.table import Table
from placement.files.values import as_yes_no, is_missing

T = TypeVar("T")

GRID, PAIRS = "a column per affiliate", "one row per case and affiliate"
_AT = "affiliate:"


@dataclass
class Line(Generic[T]):
    """One case's values, or one member's, by affiliate."""

    position: int
    case: str
    sequence: int | None
    values: dict[str, T] = field(default_factory=dict)
    positions: dict[str, int] = field(default_factory=dict)  # Where each pair has its own row.

    def refuse(self, table: Table, affiliate: str, value: str, message: str) -> None:
        """An error at the cell of this affiliate. `value` is the meaning of a pair's column."""
        if table.layout == GRID:
            table.error(self.position, _AT + affiliate, message)
        else:
            table.error(self.positions[affiliate], value, message)


def pair_kind(name: str, vocabulary: Vocabulary, value: Meaning, *others: Meaning) -> Kind:
    spellings: dict[str, list[str]] = {}
    for other, affiliate in vocabulary.affiliates.items():
        spellings.setdefault(affiliate, [affiliate]).append(other)
    at = [Meaning(_AT + name, f"At {name}", tuple(names)) for name, names in spellings.items()]
    unused = left_out(
        "total, sum, average, mean, max, best, size, people, children, adults, seniors"
    )
    return Kind(
        name=name,
        meanings=[CASE, AFFILIATE, value, *others, *at, unused],
        key="case",
        fits=lambda found: (
            {"case", "affiliate", value.key} <= found or any(k.startswith(_AT) for k in found)
        ),
    )


def read_lines(
    table: Table,
    vocabulary: Vocabulary,
    value: str,
    read_values: Callable[[Sequence[int]], list[list[T | None]]],
) -> list[Line[T]]:
    """`read_values` reads the columns at these indexes."""
    affiliates = Affiliates(vocabulary, table.report)
    is_grid = not table.has("affiliate") or any(_is_at(key) for key in table.meanings)
    table.layout = GRID if is_grid else PAIRS
    if is_grid:
        columns = _grid_columns(table, affiliates)
        table.meanings = [IGNORE if key in ("affiliate", value) else key for key in table.meanings]
    else:
        table.require(value)
    cases = _read_cases(table, vocabulary)
    if table.has("sequence"):
        table.require_cells("sequence", "The member number is missing.")
    sequences = read_whole_numbers(table, "sequence", MAX_SEQUENCE)
    heads = [
        Line[T](position, case, sequences[position])
        for position, case in enumerate(cases)
        if case and position not in table.failed
    ]
    if is_grid:
        values = dict(zip(columns.values(), read_values(list(columns)), strict=True))
        return list(_grid_lines(table, heads, values))
    table.require_cells("affiliate", "The affiliate is missing.")
    names = table.read("affiliate", affiliates.parse)
    return _pair_lines(table, heads, names, read_values(table.indexes(value)[:1])[0])


def _is_at(meaning: str | None) -> bool:
    return bool(meaning and meaning.startswith(_AT))


def _grid_columns(table: Table, affiliates: Affiliates) -> dict[int, str]:
    """The affiliate of each column that has one."""
    for index in table.indexes(None):
        header = table.headers[index]
        texts = [text for text in set(table.cells(index)) if text and not is_missing(text)]
        if not any(text.lstrip(".,")[:1].isdigit() or _is_mark(text) for text in texts):
            continue
        try:
            name = affiliates.parse(header)
        except Unsettled as unsettled:
            table.report.ask(unsettled.question, table.header_row, header)
            name = None
        except BadValue as fault:
            table.report.error(str(fault), table.header_row, header)
            name = None
        table.meanings[index] = _AT + name if name and _AT + name in table.known else IGNORE
        table.accounted_for.add(index)
    if not table.report.errors:
        table.refuse_doubles()
    columns = {k.removeprefix(_AT): i for i, k in enumerate(table.meanings) if k and _is_at(k)}
    if not columns and not table.report.errors:
        table.report.error(
            "No column is named after an affiliate, and there is no “affiliate” column. "
            f"The columns found are {quote_some(table.headers)}.",
            table.header_row,
            key="column:",
        )
    if not columns:
        raise Unreadable
    return {index: name for name, index in columns.items()}


def _is_mark(text: str) -> bool:
    return text in ("x", "X") or as_yes_no(text) is not None


def _read_cases(table: Table, vocabulary: Vocabulary) -> list[str | None]:
    """None for a case that is not among those being placed."""
    known = KnownCases(vocabulary.cases)
    written = read_case_numbers(table)
    found = {number: known.find(number) for number in dict.fromkeys(written) if number}
    for number, case in found.items():
        if case and case != number and case in found:
            found[number] = None  # The file has both spellings, so they are two cases.
        elif case and case != number:
            table.report.warn(f"Case {quote(number)} was read as {quote(case)}.", kind="respelt")
    others = [number for number, case in found.items() if case is None]
    covered = set(found.values())
    absent = [number for number in vocabulary.cases if number not in covered]
    if others:
        _leave_out(table, written.index(others[0]), others, absent, none=covered == {None})
    if absent and not table.report.errors:
        table.report.warn(f"These cases are not in the file: {quote_some(absent)}.")
    return [found[number] if number else None for number in written]


def _leave_out(
    table: Table, position: int, others: list[str], absent: list[str], *, none: bool
) -> None:
    """A file may cover more cases than are being placed; but a stranger may be a mistyped one."""
    strangers = f"Not among the cases being placed: {quote_some(others, 5)}."
    if none:
        table.error(position, "case", f"{strangers} None of this file's cases is.")
        return
    with table.asking(position, "case"):
        if absent:
            table.report.require_answer(
                Question(
                    key="other-cases",
                    text=f"{strangers} Missing from this file: {quote_some(absent, 5)}. "
                    "If a number is mistyped, correct it. Should those rows be left out?",
                    options={IGNORE: "Leave them out"},
                )
            )
        table.warn(position, "case", f"{strangers} Their rows were left out.")


def _grid_lines(
    table: Table, heads: list[Line[T]], values: dict[str, list[T | None]]
) -> Iterator[Line[T]]:
    seen: dict[tuple[str, int | None], int] = {}
    for line in heads:
        at = line.position
        first = seen.setdefault((line.case, line.sequence), at)
        if first != at:
            number = table.rows[first].number
            table.error(at, "case", f"Case {quote(line.case)} is also in row {number}.")
            continue
        line.values = {name: v for name, column in values.items() if (v := column[at]) is not None}
        yield line


def _pair_lines(
    table: Table, heads: list[Line[T]], names: list[str | None], values: list[T | None]
) -> list[Line[T]]:
    lines: dict[tuple[str, int | None], Line[T]] = {}
    seen: dict[tuple[str, int | None, str], int] = {}
    for head in heads:
        line = lines.setdefault((head.case, head.sequence), head)
        at = head.position
        if (name := names[at]) is None:
            continue
        first = seen.setdefault((head.case, head.sequence, name), at)
        if first != at:
            pair = f"Case {quote(head.case)} at {quote(name)}"
            table.error(at, "affiliate", f"{pair} is also in row {table.rows[first].number}.")
        elif (value := values[at]) is not None:
            line.values[name], line.positions[name] = value, at
    return list(lines.values())
