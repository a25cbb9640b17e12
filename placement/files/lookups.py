"""Names in cells, resolved to affiliates, countries and languages."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from placement.engine.problem import ENGLISH
from placement.files.countries import (
    FIPS,
    ISO,
    country_choices,
    country_name,
    find_by_two_letters,
    find_country,
)
from placement.files.headers import word_key
from placement.files.languages import is_known_language, language_name
from placement.files.limits import MAX_NAME_LENGTH
from placement.files.names import name_key
from placement.files.reading import IGNORE, Question, Vocabulary
from placement.files.report import BadValue, Report, quote
from placement.files.table import Table
from placement.files.values import as_yes_no, is_missing, is_nothing, limited, split_list

_SCHEMES = {FIPS: "FIPS 10-4: CG is DR Congo", ISO: "ISO 3166: CD is DR Congo"}
_LEVELS = {
    "none": "none no n 0 false nil",
    "some": "some basic limited fair little alittle poor beginner intermediate conversational",
    "good": "good fluent native excellent advanced verygood proficient yes y 1 true",
}
_LEVEL_BY_WORD = {word: level for level, words in _LEVELS.items() for word in words.split()}
LEVELS = tuple(_LEVELS)  # Lowest first.


def closest(text: str, names: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_key = {word_key(name): name for name in names}
    key = word_key(text)[:MAX_NAME_LENGTH]
    close = get_close_matches(key, by_key, n=1, cutoff=cutoff) or [
        other
        for other in by_key
        if min(len(key), len(other)) > 3 and (key in other or other in key)
    ]
    return by_key[close[0]] if close else None


def is_no_affiliate(text: str) -> bool:
    return is_nothing(text) or word_key(text) in ("unplaced", "notplaced", "unassigned", "free")


class Affiliates:
    def __init__(self, vocabulary: Vocabulary, report: Report) -> None:
        self.report, self.open = report, vocabulary.any_affiliate
        self.names = sorted(set(vocabulary.affiliates.values()), key=name_key)
        self.spellings = {**vocabulary.affiliates, **{name: name for name in self.names}}
        self._exact = {name_key(other): name for other, name in self.spellings.items()}
        self._loose: dict[str, set[str]] = {}
        for other, name in self.spellings.items():
            self._loose.setdefault(word_key(other), set()).add(name)

    def find_exactly(self, text: str) -> str | None:
        return self._exact.get(name_key(text))

    def find(self, text: str) -> str | None:
        """Punctuation may differ too, where that leaves no doubt."""
        loose = self._loose.get(word_key(text) or "?", ())
        return self.find_exactly(text) or (next(iter(loose)) if len(loose) == 1 else None)

    def parse(self, text: str) -> str | None:
        """None for no affiliate, or for one that the person chose to leave out."""
        if found := self.find(text):
            return found
        if is_no_affiliate(text):
            return None
        text = limited(text, MAX_NAME_LENGTH, "an affiliate's name")
        if self.open:
            return self._exact.setdefault(name_key(text), text)
        close = closest(text, self.spellings)
        suggestion = self.spellings[close] if close else None
        answer = self.report.require_answer(
            Question(
                key=f"affiliate:{text}",
                text=f"No affiliate is called {quote(text)}. "
                + (f"Is it {quote(suggestion)}?" if suggestion else "Which one is it?"),
                options={**{name: name for name in self.names}, IGNORE: "None: leave it out"},
                suggestion=suggestion,
            )
        )
        return None if answer == IGNORE else answer


class Countries:
    """Reads a table's nationalities, whose two-letter codes all follow one scheme."""

    def __init__(self, table: Table, meaning: str, *, asks_if_misspelt: bool = True) -> None:
        self.report, self.asks_if_misspelt = table.report, asks_if_misspelt
        self._proof: dict[str, str] = {}  # For each scheme, a code that only it has.
        for text in table.distinct(meaning):
            for code in [] if is_missing(text) else _country_parts(text[:2000]):
                schemes = find_by_two_letters(code) if len(code) == 2 else {}
                # People who use ISO codes write UK too.
                if len(schemes) == 1 and code.upper() != "UK":
                    self._proof.setdefault(next(iter(schemes)), code)

    def parse_one(self, text: str) -> str:
        """Of two nationalities, the first counts."""
        countries = self.parse_list(text)
        if len(countries) > 1:
            self.report.warn(f"Of {quote(text)}, only the first nationality counts.", kind="dual")
        return countries[0] if countries else ""

    def parse_list(self, text: str) -> list[str]:
        if is_missing(text) or word_key(text) == "none":
            return []
        return list(dict.fromkeys(self._parse(part) for part in _country_parts(text)))

    def _parse(self, text: str) -> str:
        if schemes := find_by_two_letters(text):
            return self._parse_code(text, schemes)
        if found := find_country(text):
            return found
        if word_key(text) in ("congo", "congolese", "thecongo"):
            return self.report.require_answer(
                Question(
                    key=f"nationality:{text}",
                    text=f"{quote(text)} could be either of two countries. Which is it?",
                    options={code: country_name(code) for code in ("COD", "COG")},
                )
            )
        close = closest(text, (name for _, name in country_choices()), cutoff=0.7)
        unknown = f"{quote(text)} is not a country that Annie knows."
        if close is None or not self.asks_if_misspelt:
            raise BadValue(f"{unknown} Give its name or its code.")
        return self.report.require_answer(
            Question(
                key=f"nationality:{text}",
                text=f"{unknown} Is it {quote(close)}?",
                options=dict(country_choices()),
                suggestion=find_country(close),
            )
        )

    def _parse_code(self, code: str, schemes: dict[str, str]) -> str:
        text = "Which scheme do the nationality codes follow?"
        question = Question(key="nationality-codes", text=text, options=_SCHEMES)
        if answer := self.report.answer(question):
            if answer not in schemes:
                raise BadValue(f"{quote(code)} is not a country in the {answer.upper()} codes.")
            return schemes[answer]
        if len(set(schemes.values())) == 1:
            return next(iter(schemes.values()))
        if len(self._proof) == 1:
            return schemes[self.report.settle(question, next(iter(self._proof)))]
        text = (
            f"{quote(code)} is {country_name(schemes[FIPS])} in the FIPS codes and "
            f"{country_name(schemes[ISO])} in the ISO codes. {text}"
        )
        return schemes[
            self.report.require_answer(Question(key=question.key, text=text, options=_SCHEMES))
        ]


def _country_parts(text: str) -> list[str]:
    """A name may have a comma or an "and" of its own, as in "Congo, Dem. Rep."."""
    parts: list[str] = []
    for part in split_list(text, ",;|/\n"):
        if parts and len(parts[-1]) > 3 and find_country(joined := f"{parts[-1]}, {part}"):
            parts[-1] = joined
        elif find_country(part):
            parts.append(part)
        elif re.fullmatch(r"[A-Z]{2,3}(?: [A-Z]{2,3})+", part):
            parts += part.split()
        else:
            parts += filter(None, re.split(r"(?:^| )(?:and|&) ", part, flags=re.IGNORECASE))
    return parts


def parse_level(text: str) -> str | None:
    """How well a language is spoken."""
    if is_missing(text):
        return None
    if level := _LEVEL_BY_WORD.get(word_key(text)):
        return level
    raise BadValue(f"{quote(text)} is not a level of speaking. Write None, Some or Good.")


def parse_languages(text: str, vocabulary: Vocabulary) -> list[tuple[str, str | None]]:
    """Each language in a cell, with its level if it is written as in "Arabic (some)"."""
    found = []
    for part in [] if is_nothing(text) else _language_parts(text):
        for piece in filter(None, re.split(r"(?:^| )and ", part, flags=re.IGNORECASE)):
            name, level = limited(piece, MAX_NAME_LENGTH, "a language"), None
            if (graded := re.fullmatch(r"(.+?) ?[(:–-] ?([\w ]+)\)?", name)) and (
                level := _LEVEL_BY_WORD.get(word_key(graded[2]))
            ):
                name = graded[1]
            if not any(map(str.isalpha, name)) or as_yes_no(name) is not None:
                raise BadValue(f"{quote(text)} is not the name of a language.")
            language = language_name(name.rstrip("."), vocabulary.language_synonyms)
            found.append((ENGLISH if word_key(name) == "englishonly" else language, level))
    return found


def _language_parts(text: str) -> list[str]:
    """A name may have a comma of its own, as in "Karen, Sgaw"."""
    parts: list[str] = []
    for part in split_list(text, ",;|/\n&+"):
        if parts and is_known_language(joined := f"{parts[-1]}, {part}"):
            parts[-1] = joined
        else:
            parts.append(part)
    return parts
