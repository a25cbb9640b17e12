"""Words in cells: yes and no, not known, and lists."""

import re
import unicodedata
from collections.abc import Sequence

from placement.files.headers import word_key
from placement.files.reading import Question
from placement.files.report import BadValue, quote
from placement.files.table import Table

_MISSING = {"na", "nan", "null", "unknown", "unk", "notknown", "tbd", "notapplicable", "missing"}
_YES = {"y", "yes", "true", "t", "oui", "ja", "si", "wahr", "vrai", "verdadero"}
_NO = {"n", "no", "false", "f", "non", "nein", "falsch", "faux", "falso"}
_TICKS = {"✓", "✔", "✔️", "☑", "✅"}
_CROSSES = {"✗", "✘", "❌", "☐"}
_ONE_OR_ZERO = re.compile(r"([01])(?:[.,]0*)?(?:[eE]\+?0+)?")
DASHES = ("-", "--", "–", "—")


def is_missing(text: str) -> bool:
    """Whether the cell says that the value is not known."""
    return text in (*DASHES, "?", ".") or (len(text) < 20 and word_key(text) in _MISSING)


def is_nothing(text: str) -> bool:
    """Whether a cell that could list things says that it has none."""
    return is_missing(text) or text == "0" or word_key(text) in ("none", "nil", "no", "n", "false")


def as_yes_no(text: str) -> bool | None:
    """None if it is anything else."""
    if digit := _ONE_OR_ZERO.fullmatch(unicodedata.normalize("NFKC", text).removeprefix("'")):
        return digit[1] == "1"
    key = "" if "?" in text else word_key(text)
    if key in _YES or text in _TICKS:
        return True
    return False if key in _NO or text in _CROSSES else None


def parse_yes_no(text: str) -> bool | None:
    answer = as_yes_no(text)
    if answer is None and not is_missing(text):
        raise BadValue(f"{quote(text)} is not yes or no.")
    return answer


def read_flags(
    table: Table, indexes: Sequence[int], *, empty_matters: bool = True, na_is_empty: bool = False
) -> list[list[bool | None]]:
    """Yes-or-no columns. An X is a yes only where nothing else is used: beside ticks it is a no."""
    written = {cell for index in indexes for cell in table.cells(index)}
    marks = written - {""}
    if not marks or not (marks <= {"x", "X"} or marks <= _TICKS):
        return [table.read_at(index, parse_yes_no, na_is_empty=na_is_empty) for index in indexes]
    empty: bool | None = None
    if empty_matters and "" in written:
        question = Question(
            key="empty-cells",
            text="Some cells are marked and the rest are empty. Does an empty cell mean no?",
            options={"no": "Empty means no", "unknown": "Empty means not known"},
            suggestion="no",
        )
        answer = table.report.answer(question)
        if answer is None:
            table.report.ask(question, table.header_row, table.headers[indexes[0]])
        empty = False if answer == "no" else None
    return [[True if cell else empty for cell in table.cells(index)] for index in indexes]


def split_list(text: str, separators: str = ",;|\n") -> list[str]:
    """The values in one cell. A separator inside brackets belongs to its value."""
    parts = re.findall(rf"(?:\([^()]{{0,100}}\)|[^{separators}])+", text)
    return [part.strip() for part in parts if part.strip()]


def limited(text: str, most: int, what: str) -> str:
    if len(text) > most:
        raise BadValue(f"{quote(text)} is too long for {what}: {most} characters at most.")
    return text.replace("\n", " ")
