"""What every reader takes and gives, whatever the kind of file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Generic, TypeVar

RecordT = TypeVar("RecordT")

IGNORE = "ignore"  # The answer that leaves out a column, or an affiliate that is not known.
NEW = "new"  # The answer that a name in an affiliates file is not an existing affiliate's.


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes


@dataclass(frozen=True, kw_only=True)
class Vocabulary:
    """What the agency already has, against which a file's names are resolved."""

    affiliates: Mapping[str, str] = field(default_factory=dict)  # Name or alias to name.
    services: tuple[str, ...] = ()  # Added ones.
    supports: tuple[str, ...] = ()  # Added ones.
    language_synonyms: Mapping[str, str] = field(default_factory=dict)  # Added ones.
    # The cases that a scores or compatibility file may name, with their number of adults.
    cases: Mapping[str, int] = field(default_factory=dict)
    sizes: Mapping[str, int] = field(default_factory=dict)  # Their numbers of people.
    allocated_on: date | None = None  # For ages, where the file has no allocation date.
    any_affiliate: bool = False  # Takes a case's affiliate as written, with no list to check.


@dataclass(frozen=True, kw_only=True)
class Issue:
    """Something wrong or worth knowing, and where in the file it is."""

    file: str
    message: str
    row: int | None = None  # As the spreadsheet numbers it.
    column: str = ""
    answer_key: str = ""  # The answer that would settle it; "column:" stands for any column.

    def __str__(self) -> str:
        where = [self.file]
        if self.row is not None:
            where.append(f"row {self.row}")
        if self.column:
            where.append(f"column “{self.column}”")
        return f"{', '.join(where)}: {self.message}"


@dataclass(frozen=True, kw_only=True)
class Question:
    """An ambiguity that only the person can settle. The answer goes into `answers[key]`."""

    key: str  # Such as sheet, dates, nationality-codes, decimal or affiliate:<name as written>.
    text: str
    options: Mapping[str, str]  # Answer to label.
    suggestion: str | None = None


@dataclass(frozen=True, kw_only=True)
class Column:
    """How a column was understood. `answers["column:" + header]` changes it."""

    header: str
    meaning: str  # A key of Reading.meanings; "ignore" when it is left out.


@dataclass(frozen=True, kw_only=True)
class Reading(Generic[RecordT]):
    """A reader never raises on bad input. The records count only when there is no error."""

    records: tuple[RecordT, ...] = ()
    errors: tuple[Issue, ...] = ()  # Every open question has an error too.
    warnings: tuple[Issue, ...] = ()
    questions: tuple[Question, ...] = ()
    # What the file itself or an answer settled, with the answer in force as the suggestion.
    settled: tuple[Question, ...] = ()
    layout: str = ""  # In words, such as "one row per member".
    columns: tuple[Column, ...] = ()
    meanings: Mapping[str, str] = field(default_factory=dict)  # What a column can be, with labels.
