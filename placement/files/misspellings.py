"""Tells of languages that look misspelt. No affiliate speaks one, so its family fits nowhere."""

from collections.abc import Iterator
from difflib import get_close_matches

from placement.files.headers import word_key
from placement.files.languages import list_spellings
from placement.files.limits import MAX_CELL_LENGTH, MAX_ERRORS
from placement.files.lookups import parse_languages
from placement.files.reading import Vocabulary
from placement.files.report import BadValue, quote
from placement.files.table import Table


def warn_of_misspelt_languages(table: Table, vocabulary: Vocabulary, *meanings: str) -> None:
    """Only a warning, and only near a known name: no list has every language."""
    spellings = list_spellings(vocabulary.language_synonyms)
    by_key = {word_key(other): name for other, name in spellings.items()}
    known, checked = set(spellings.values()), set[str]()
    for index in (index for meaning in meanings for index in table.indexes(meaning)):
        for row, name in _list_languages(table, index, vocabulary):
            if name in known or name in checked:
                continue
            checked.add(name)
            if len(checked) > MAX_ERRORS:
                return
            if close := get_close_matches(word_key(name), by_key, n=1, cutoff=0.75):
                message = (
                    f"{quote(name)} is not a language that Annie knows, and matches only the same "
                    f"spelling. If it means {quote(by_key[close[0]])}, correct the file."
                )
                table.report.warn(message, row, table.headers[index])


def _list_languages(table: Table, index: int, vocabulary: Vocabulary) -> Iterator[tuple[int, str]]:
    seen = {""}
    for row, text in zip(table.rows, table.cells(index), strict=True):
        if text not in seen and len(text) <= MAX_CELL_LENGTH:
            seen.add(text)
            try:
                spoken = parse_languages(text, vocabulary)
            except BadValue:  # Reported where the column is read, unless it is a yes or no.
                continue
            yield from ((row.number, name) for name, _ in spoken)
