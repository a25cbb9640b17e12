"""Affiliates, with what they offer and their limits. A sheet may give the limits alone."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import TypeVar

from placement.engine.problem import PEOPLE
from placement.files.affiliate_columns import affiliate_meanings
from placement.files.capacities import Capacities
from placement.files.groups import agreed, gathered
from placement.files.headers import word_key
from placement.files.limits import MAX_NAME_LENGTH
from placement.files.lookups import Affiliates, Countries, closest, parse_languages
from placement.files.misspellings import warn_of_misspelt_languages
from placement.files.names import name_key
from placement.files.numbers import Numbers
from placement.files.offers import Offers
from placement.files.reader import Kind, read_file
from placement.files.reading import NEW, Question, Reading, Source, Vocabulary
from placement.files.records import AffiliateRecord, LimitRecord
from placement.files.report import BadValue, Unreadable, quote
from placement.files.table import Table
from placement.files.values import is_missing, is_nothing, limited

T = TypeVar("T")

_ANY = ("any", "all", "nolimit", "norestriction", "norestrictions")
_MAX_AVERAGE_SIZE = 99
# A comma parts two names, unless a state follows it, as in "Springfield, IL".
_BETWEEN_ALIASES = re.compile(r"[;|\n]|,(?! ?[A-Z]{2}\b)")


def read_affiliates(
    source: Source, vocabulary: Vocabulary, answers: Mapping[str, str]
) -> Reading[AffiliateRecord]:
    kind = Kind(
        name="affiliates",
        meanings=affiliate_meanings(vocabulary),
        key="affiliate",
        fits=lambda found: "affiliate" in found and len(found) > 1,
    )
    return read_file(source, kind, answers, lambda table: _records(table, vocabulary))


def _records(table: Table, vocabulary: Vocabulary) -> Iterator[AffiliateRecord]:
    table.layout = "one row per affiliate" + (" and service" if table.has("service") else "")
    year = _keep_one_year(table)
    names = _Names(table, vocabulary)
    capacities = Capacities(table, vocabulary)
    countries = Countries(table, "nationalities")
    languages = table.read_all(
        "languages",
        lambda text: [] if _is_any(text) else [n for n, _ in parse_languages(text, vocabulary)],
    )
    warn_of_misspelt_languages(table, vocabulary, "languages")
    nationalities = table.read_all(
        "nationalities", lambda text: [] if _is_any(text) else countries.parse_list(text)
    )
    offers = Offers(table, vocabulary)
    sizes = table.read("min_average_size", lambda text: _parse_average_size(table, text))

    for name, rows in names.rows.items():
        record = AffiliateRecord(
            row=table.rows[rows[0]].number,
            name=name,
            aliases=names.aliases_of(name),
            limits=capacities.of(rows),
            languages=_listed(table, "languages", languages, rows),
            nationalities=_listed(table, "nationalities", nationalities, rows),
            offers=offers.of(rows),
            min_average_size=agreed(table, "min_average_size", sizes, rows),
            lifted=tuple(
                key
                for key in ("languages", "nationalities")
                if any(map(_is_any, _written(table, key, rows)))
            ),
            fiscal_year=year,
        )
        if table.failed.isdisjoint(rows):
            people = record.limits.get(PEOPLE, LimitRecord())
            is_given = people.capacity is not None or "capacity" in people.lifted
            if table.has(f"capacity:{PEOPLE}") and not is_given:
                message = f"No capacity in people is given for {quote(name)}."
                table.warn(rows[0], f"capacity:{PEOPLE}", message, kind="no capacity")
            yield record


def _is_any(text: str) -> bool:
    return word_key(text) in _ANY


def _written(table: Table, meaning: str, rows: list[int]) -> list[str]:
    return [table.cell(position, index) for index in table.indexes(meaning) for position in rows]


def _listed(
    table: Table, meaning: str, values: Sequence[Sequence[T]], rows: list[int]
) -> tuple[T, ...] | None:
    """An empty cell is "not given"; only the word "none" is an empty list."""
    written = _written(table, meaning, rows)
    if any(map(_is_any, written)):
        return None
    return gathered(values, rows) or (() if "none" in map(word_key, written) else None)


def _parse_average_size(table: Table, text: str) -> Decimal | None:
    if is_missing(text):
        return None
    numbers = Numbers(table, table.meanings.index("min_average_size"), _MAX_AVERAGE_SIZE)
    size = numbers.decimal(text)
    if round(size, 3) != size:
        table.report.warn(f"The average size {quote(text)} was rounded to {round(size, 3)}.")
    return Decimal(f"{round(size, 3).normalize():f}")


def _parse_year(text: str) -> int:
    if year := re.fullmatch(r"(?:fy ?)?'?(?:20)?(\d\d)(?:\.0)?", text, re.IGNORECASE | re.ASCII):
        return 2000 + int(year[1])
    raise BadValue(f"{quote(text)} is not a fiscal year. Write it like 2026.")


def _keep_one_year(table: Table) -> int | None:
    years = table.read("fiscal_year", _parse_year)
    found = sorted(set(filter(None, years)))
    if len(found) < 2:
        return found[0] if found else None
    question = Question(
        key="fiscal-year",
        text="The file has several fiscal years. Which one should be read?",
        options={str(year): f"FY{year}" for year in found},
    )
    answer = table.report.answer(question)
    if answer is None:
        table.report.ask(question, table.header_row, table.header("fiscal_year"))
    table.require_cells("fiscal_year", "The fiscal year is missing.")
    if answer is None or table.failed:
        raise Unreadable
    table.rows = [row for row, year in zip(table.rows, years, strict=True) if year == int(answer)]
    return int(answer)


class _Names:
    """Each affiliate's rows, under the agency's own spelling where it has one."""

    def __init__(self, table: Table, vocabulary: Vocabulary) -> None:
        self.table = table
        self.known = Affiliates(vocabulary, table.report)
        listed = {self.known.find(text) for text in table.distinct("affiliate")}
        self._unlisted = [name for name in self.known.names if name not in listed]
        self._owners: dict[str, str] = {}  # By the key of a name or an alias.
        self._misspelt: dict[str, str] = {}
        table.require_cells("affiliate", "The affiliate's name is missing.")
        self.rows: dict[str, list[int]] = {}
        for position, written in enumerate(table.read("affiliate", self._parse)):
            if written is None:
                continue
            name = self._owners.setdefault(name_key(written), written)
            if name in self.rows and not table.has("service"):
                first = table.rows[self.rows[name][0]].number
                table.error(position, "affiliate", f"{quote(name)} is also in row {first}.")
            else:
                self.rows.setdefault(name, []).append(position)
        self._warn_of_alike()
        self._aliases = table.read_all("aliases", _parse_aliases)

    def _warn_of_alike(self) -> None:
        firsts: dict[str, str] = {}
        for name, rows in self.rows.items():
            first = firsts.setdefault(word_key(name), name)
            if first != name:
                message = f"{quote(name)} and {quote(first)} were read as two affiliates."
                self.table.warn(rows[0], "affiliate", message)

    def _parse(self, text: str) -> str:
        if found := self.known.find(text):
            return found
        if is_missing(text):
            raise BadValue(f"{quote(text)} is not a name.")
        text = limited(text, MAX_NAME_LENGTH, "an affiliate's name")
        close = closest(text, self._unlisted, cutoff=0.8)
        question = Question(
            key=f"affiliate:{text}",
            text=f"Is {quote(text)} a new affiliate, or another name for {quote(close or '')}?",
            options={**{name: name for name in self.known.names}, NEW: "A new affiliate"},
            suggestion=close,
        )
        report = self.table.report
        answer = report.require_answer(question) if close else report.answer(question)
        if answer in (None, NEW):
            return text
        self._misspelt[str(answer)] = text
        return str(answer)

    def aliases_of(self, name: str) -> tuple[str, ...]:
        rows = self.rows[name]
        aliases = {}
        for alias in filter(None, (*gathered(self._aliases, rows), self._misspelt.get(name))):
            key = name_key(alias)
            owner = self.known.find_exactly(alias) or self._owners.setdefault(key, name)
            if owner != name:
                message = f"{quote(alias)} is already a name of {quote(owner)}."
                self.table.error(rows[0], "aliases", message)
            elif key != name_key(name):
                aliases[key] = alias
        return tuple(aliases.values())


def _parse_aliases(text: str) -> list[str]:
    parts = [] if is_nothing(text) else map(str.strip, _BETWEEN_ALIASES.split(text))
    return [limited(part, MAX_NAME_LENGTH, "an affiliate's name") for part in parts if part]
