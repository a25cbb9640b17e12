"""What a column can be, and the names that people give it."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from placement.files.names import name_key
from placement.files.reading import IGNORE

# Remarks that leave the meaning as it is: "(under 18)", "(Y/N)", "(optional)", "FY26", "2026".
_REMARK = re.compile(
    r"[(\[][^()\[\]]*(?:[\d/%]|optional|required|years|yy)[^()\[\]]*[)\]]"
    r"|\bfy ?(?:\d{4}|\d\d)\b|\b20\d\d\b",
    re.IGNORECASE,
)
_MAX_HEADER_LENGTH = 200


@dataclass(frozen=True)
class Meaning:
    key: str
    label: str
    names: tuple[str, ...] = ()
    weak_names: tuple[str, ...] = ()  # Count only where no column has one of the others.
    repeats: bool = False  # Several columns may have it, as in "Language 1" and "Language 2".


def meaning(key: str, label: str, names: str, weak: str = "", *, repeats: bool = False) -> Meaning:
    """With the names separated by commas."""
    return Meaning(key, label, tuple(names.split(",")), tuple(weak.split(",")), repeats)


def word_key(text: str) -> str:
    """The same whatever the letter case, spacing, punctuation and accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def left_out(names: str = "") -> Meaning:
    """Columns that are never kept: free text must not become a feature of a model."""
    usual = "note, notes, comment, comments, remarks, row, index, unnamed 0"
    return meaning(IGNORE, "Leave out", f"{usual},{names}", repeats=True)


CASE = meaning(
    "case",
    "Case number",
    "case, case number, case num, case no, case nr, case id, case ref, case reference, case code,"
    "family number, family no, family id, household id, household number, file number, file no",
    weak="id, family, household, number, no, ref, reference, cases",
)
SEQUENCE = meaning(
    "sequence",
    "Member number",
    "seq, sequence, seq no, sequence number, sequence no, member number, member no, member seq,"
    "person number, person no",
    weak="member, person",
)
AFFILIATE = meaning(
    "affiliate",
    "Affiliate",
    "affiliate, affiliate name, affiliates, placed at, assigned affiliate, assigned to, placement",
    weak="office, local office, site, location, locality, agency, affiliate code, affiliate id",
)
EMPLOYED = meaning(
    "employed",
    "Working at 90 days",
    "employed, employed at 90 days, 90 day employment, employment, employment status, working,"
    "working at 90 days, found work, has work, outcome",
)


class Headers:
    """Finds the meaning of a header. Earlier meanings win a name that two of them have."""

    def __init__(self, meanings: Iterable[Meaning], answers: Mapping[str, str]) -> None:
        self.meanings = {m.key: m for m in meanings}
        self._exact: dict[str, str] = {}
        self._loose: dict[str, set[str]] = {}
        self._weak: dict[str, str] = {}
        for m in self.meanings.values():
            for name in filter(str.strip, m.names):
                self._exact.setdefault(name_key(name), m.key)
                self._loose.setdefault(word_key(name), set()).add(m.key)
            self._weak |= {word_key(name): m.key for name in m.weak_names if word_key(name)}
        self.find = lru_cache(maxsize=2**14)(self._find)
        self._chosen = {
            name_key(key.removeprefix("column:")): self._as_key(answer)
            for key, answer in answers.items()
            if key.startswith("column:")
        }

    def _as_key(self, answer: str) -> str:
        """An answer gives a meaning's key, or any header that has the meaning."""
        found = None if answer in self.meanings else self.find(answer)
        return found[0] if found else answer

    def chosen(self, header: str) -> str | None:
        """What the person said it is; perhaps a meaning that this kind of file does not have."""
        return self._chosen.get(name_key(header)) if self._chosen else None

    def _find(self, header: str) -> tuple[str, bool] | None:
        """The meaning, and whether the name is a weak one."""
        if len(header) > _MAX_HEADER_LENGTH:
            return None
        if exact := self._exact.get(name_key(header)):
            return exact, False
        plain = _REMARK.sub("", header)
        for text in (header.replace("#", "number"), header, plain.replace("#", "number"), plain):
            key = word_key(text)
            if key and len(found := self._loose.get(key, ())) == 1:
                return next(iter(found)), False
            if key in self._weak and word_key(header):
                return self._weak[key], True
        stem = word_key(plain).rstrip("0123456789")
        numbered = [self._weak[stem]] if stem in self._weak else [*self._loose.get(stem, ())]
        if len(numbered) == 1 and stem != word_key(plain) and self.meanings[numbered[0]].repeats:
            return numbered[0], False
        return None

    def known(self, cells: list[str]) -> set[str]:
        """The meanings that this row would give as a header."""
        found = set()
        for cell in filter(None, cells):
            if (chosen := self.chosen(cell)) in self.meanings:
                found.add(str(chosen))
            elif match := self.find(cell):
                found.add(match[0])
        return found - {IGNORE}

    def rate(self, cells: list[str]) -> tuple[int, int]:
        """How much a row looks like the header. A data row may hold a word such as "Adult"."""
        known = len(self.known(cells))
        numbers = sum(cell[:1].isdigit() and not self.find(cell) for cell in cells)
        return known if known > numbers else 0, sum(map(bool, cells))
