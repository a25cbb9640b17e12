"""The language columns of a cases file, which together say who speaks what."""

from collections.abc import Sequence

from placement.engine.problem import ENGLISH
from placement.files.lookups import LEVELS, parse_languages, parse_level
from placement.files.reading import Vocabulary
from placement.files.table import Table
from placement.files.values import as_yes_no


class Speech:
    def __init__(self, table: Table, vocabulary: Vocabulary) -> None:
        def parse_native(text: str) -> bool | list[tuple[str, str | None]]:
            """Either says whether the row's language is native, or names one."""
            answer = as_yes_no(text)
            return parse_languages(text, vocabulary) if answer is None else answer

        self.listed = table.read_all("language", lambda text: parse_languages(text, vocabulary))
        self.levels = table.read("level", parse_level)
        self.native = table.read("native", parse_native)
        self.english = table.read("english", parse_level)
        # A language that is listed without a level is spoken, if perhaps not well.
        self.unstated = "some" if table.has("level") else "good"

    def of(self, rows: Sequence[int]) -> dict[str, str]:
        """Each language with the best level that these rows give it."""
        best: dict[str, str] = {}
        for position in rows:
            native = self.native[position]
            usual = self.levels[position] or ("good" if native is True else self.unstated)
            spoken = [(name, level or usual) for name, level in self.listed[position]]
            if isinstance(native, list):
                spoken += [(name, level or "good") for name, level in native]
            for name, level in spoken:
                best[name] = max(best.get(name, level), level, key=LEVELS.index)
        if english := [level for position in rows if (level := self.english[position])]:
            best.setdefault(ENGLISH, max(english, key=LEVELS.index))
        return dict(sorted(best.items()))
