"""The language columns of a cases file, which together say who speaks what."""

import re
from collections.abc import Sequence

from placement.engine.problem import ENGLISH
from placement.files.lookups import LEVELS, parse_languages, parse_level
from placement.files.misspellings import warn_of_misspelt_languages
from placement.files.reading import Vocabulary
from placement.files.table import Table
from placement.files.values import as_yes_no, is_missing, split_list

Spoken = list[tuple[str, str | None]]  # Languages, each with its level if one is given.


class Speech:
    def __init__(self, table: Table, vocabulary: Vocabulary) -> None:
        def parse_native(text: str) -> bool | Spoken:
            """Either says whether the row's language is native, or names one."""
            answer = as_yes_no(text)
            return parse_languages(text, vocabulary) if answer is None else answer

        self.table = table
        self.listed: list[Spoken] = [[] for _ in table.rows]
        for index, level_index in _pair_columns(table).items():
            column = table.read_at(index, lambda text: parse_languages(text, vocabulary))
            if level_index is not None:
                column = self._with_levels(column, level_index)
            for listed, spoken in zip(self.listed, column, strict=True):
                listed += spoken or ()
        self.native = table.read("native", parse_native)
        warn_of_misspelt_languages(table, vocabulary, "language", "native")
        self.english = table.read("english", parse_level)
        # A language that is listed without a level is spoken, if perhaps not well.
        self.unstated = "some" if table.has("level") else "good"

    def _with_levels(self, column: list[Spoken | None], index: int) -> list[Spoken | None]:
        """One level for all the languages in a cell, or one for each."""
        table = self.table
        graded: list[Spoken | None] = []
        given = table.read_at(index, _parse_levels)
        for position, (spoken, levels) in enumerate(zip(column, given, strict=True)):
            if spoken and levels and len(levels) not in (1, len(spoken)):
                message = f"There are {len(levels)} levels here, for {len(spoken)} language(s)."
                table.error_at(position, index, message)
            elif spoken and levels:
                each = levels * (len(spoken) // len(levels))
                spoken = [(n, own or level) for (n, own), level in zip(spoken, each, strict=True)]
            graded.append(spoken)
        return graded

    def of(self, rows: Sequence[int]) -> dict[str, str]:
        """Each language with the best level that these rows give it."""
        best: dict[str, str] = {}
        for position in rows:
            native = self.native[position]
            usual = "good" if native is True else self.unstated
            spoken = [(name, level or usual) for name, level in self.listed[position]]
            if isinstance(native, list):
                spoken += [(name, level or "good") for name, level in native]
            for name, level in spoken:
                best[name] = max(best.get(name, level), level, key=LEVELS.index)
        if english := [grade for position in rows if (grade := self.english[position])]:
            best.setdefault(ENGLISH, max(english, key=LEVELS.index))
        return dict(sorted(best.items()))


def _parse_levels(text: str) -> list[str | None]:
    return [] if is_missing(text) else [parse_level(part) for part in split_list(text)]


def _pair_columns(table: Table) -> dict[int, int | None]:
    """Each column of languages, with its column of levels."""
    languages, levels = table.indexes("language"), table.indexes("level")
    if len(languages) == len(levels):
        for indexes in (languages, levels):
            indexes.sort(key=lambda index: re.findall(r"\d+", table.headers[index]))
        return dict(zip(languages, levels, strict=True))
    pairs: dict[int, int | None] = dict.fromkeys(languages)
    for level in levels if languages else ():
        before = max((index for index in languages if index < level), default=languages[0])
        if pairs[before] is not None:
            message = "It is not clear which column of languages these levels are for."
            table.report.error(message, table.header_row, table.headers[level], key="column:")
        pairs[before] = level
    return pairs
