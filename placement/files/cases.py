"""Cases: as head counts, as one row per member, or as an export that repeats members' rows."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

from placement.files import codes
from placement.files.case_columns import EXTRA, OF_MEMBER, OWN_EXPORT, case_meanings
from placement.files.case_numbers import KnownCases
from placement.files.dates import Dates, today
from placement.files.families import find_families
from placement.files.family import Summary, list_spoken, summarize
from placement.files.groups import agreed, gathered
from placement.files.limits import MAX_FAMILY_SIZE
from placement.files.lookups import Affiliates, Countries, is_no_affiliate
from placement.files.members import Members
from placement.files.needs import read_service_needs, read_support_needs
from placement.files.numbers import Numbers, read_whole_numbers
from placement.files.reader import Kind, read_file
from placement.files.reading import IGNORE, Reading, Source, Vocabulary
from placement.files.records import CaseRecord, MemberRecord
from placement.files.report import Unreadable, quote, quote_some
from placement.files.speech import Speech
from placement.files.table import Table
from placement.files.unused import warn_of_unknown
from placement.files.values import DASHES, as_yes_no, read_flags

HEAD_COUNTS, MEMBERS, EXPORT = "head counts", "one row per member", "repeated rows per member"
_AGE_GROUPS = ("children", "adults", "seniors")


def read_cases(
    source: Source, vocabulary: Vocabulary, answers: Mapping[str, str]
) -> Reading[CaseRecord]:
    kind = Kind(
        name="cases",
        meanings=case_meanings(vocabulary),
        key="case",
        fits=lambda found: "case" in found and bool(found & {"birth_date", "age", *_AGE_GROUPS}),
        own_export=OWN_EXPORT,
    )
    return read_file(source, kind, answers, lambda table: _Cases(table, vocabulary).records())


class _Cases:
    """Reads every column first, so that all problems are reported together."""

    def __init__(self, table: Table, vocabulary: Vocabulary) -> None:
        self.table, self.vocabulary = table, vocabulary
        by_member = _settle_layout(table, vocabulary)
        self.families = find_families(table, by_member=by_member)
        dates = Dates(table, "birth_date", "allocated_on", "arrived_on")
        self.allocated, self.arrived = dates.read("allocated_on"), dates.read("arrived_on")
        countries = Countries(table, "nationality")
        self.nationalities = table.read("nationality", lambda t: countries.parse_one(t) or None)
        self.speech = Speech(table, vocabulary)
        self.urgent = table.read("urgent", lambda text: codes.parse_urgency(text, table.report))
        flags = read_flags(table, table.indexes("single_parent"), empty_matters=False)
        self.single_parent = flags[0] if flags else [None] * len(table.rows)
        self.sizes = read_whole_numbers(table, "size", MAX_FAMILY_SIZE)
        self.counts = {group: self._read_counts(group) for group in _AGE_GROUPS}
        self.affiliates = Affiliates(vocabulary, table.report)
        self.placed = table.read("affiliate", self.affiliates.parse)
        self.ties = table.read("tie", self._parse_tie)
        self.pools = table.read("pool", str)
        self.links = table.read_all("links", KnownCases(self.families).parse_list)

        self.members = None
        people = {number: {1: rows} for number, rows in self.families.items()}
        if by_member:
            self.members = Members(
                table, self.families, dates, self.speech, self.nationalities, self.urgent
            )
            people = self.members.people
            table.layout = EXPORT if self.members.repeated else MEMBERS
        self.services = read_service_needs(table, vocabulary, people)
        self.supports = read_support_needs(table, vocabulary, self.families)

    def _read_counts(self, group: str) -> list[int | None]:
        if not self.table.has(group):
            return [None] * len(self.table.rows)
        index = self.table.meanings.index(group)
        numbers, cells = Numbers(self.table, index, MAX_FAMILY_SIZE), self.table.cells(index)
        if "" in cells and "0" in cells and self.table.layout == HEAD_COUNTS:
            message = "An empty cell was read as 0, although other rows say 0 here."
            self.table.warn(cells.index(""), group, message, kind=f"empty {group}")
        # The accounting format shows zero as a dash.
        return self.table.read(group, lambda text: 0 if text in DASHES else numbers.whole(text))

    def _parse_tie(self, text: str) -> str | bool | None:
        """The affiliate, or True for the one in the affiliate column."""
        if found := self.affiliates.find(text):
            return found
        answer = True if text in ("x", "X") else as_yes_no(text)
        return self.affiliates.parse(text) if answer is None else answer or None

    def records(self) -> Iterator[CaseRecord]:
        table = self.table
        for number, rows in self.families.items():
            allocated = agreed(table, "allocated_on", self.allocated, rows)
            arrived = agreed(table, "arrived_on", self.arrived, rows)
            members: tuple[MemberRecord, ...] = ()
            if self.members:
                members = self.members.of(number, allocated or self._day_for_ages(rows, arrived))
            family = self._from_members(members, rows) if self.members else self._from_row(rows[0])
            placed = agreed(table, "affiliate", self.placed, rows)
            tie = self._tie(rows, placed)
            self._check_size(number, family, rows)
            if not table.failed.isdisjoint(rows):
                continue
            yield CaseRecord(
                row=table.rows[rows[0]].number,
                number=number,
                members=members,
                tie=tie,
                affiliate=placed,
                links=tuple(link for link in gathered(self.links, rows) if link != number),
                service_needs=self.services[number],
                support_needs=self.supports[number],
                allocated_on=allocated,
                arrived_on=arrived,
                **vars(family),
            )

    def _day_for_ages(self, rows: list[int], arrived: date | None) -> date:
        day = self.vocabulary.allocated_on or today()
        if arrived and arrived < day:
            return arrived
        if not self.vocabulary.allocated_on and self.table.has("birth_date"):
            message = "This case has no allocation date, so its members' ages are as of today."
            self.table.warn(rows[0], "allocated_on", message)
        return day

    def _from_members(self, members: tuple[MemberRecord, ...], rows: list[int]) -> Summary:
        family = summarize(members)
        stated = agreed(self.table, "single_parent", self.single_parent, rows)
        return family if stated is None else replace(family, single_parent=stated)

    def _from_row(self, position: int) -> Summary:
        children, adults, seniors = (self.counts[group][position] or 0 for group in _AGE_GROUPS)
        if not self.table.has("adults"):
            adults = max((self.sizes[position] or 0) - children - seniors, 0)
        return Summary(
            children=children,
            adults=adults,
            seniors=seniors,
            nationality=self.nationalities[position] or "",
            languages=list_spoken([self.speech.of([position])]),
            single_parent=self.single_parent[position],
            urgent=bool(self.urgent[position]),
        )

    def _check_size(self, number: str, family: Summary, rows: list[int]) -> None:
        table = self.table
        stated = agreed(table, "size", self.sizes, rows)
        if not table.failed.isdisjoint(rows):
            return
        size = family.children + family.adults + family.seniors
        case = f"Case {quote(number)}"
        if stated is not None and stated != size:
            table.error(rows[0], "size", f"{case} should have {stated} people, but has {size}.")
        elif not 0 < size <= MAX_FAMILY_SIZE:
            column = "case" if self.members else "adults"
            table.error(rows[0], column, f"{case} has {size} people, not 1 to {MAX_FAMILY_SIZE}.")
        elif size == family.children:
            unchecked = ", so language is not checked for it" if family.languages is None else ""
            message = f"{case} has nobody aged 18 or over{unchecked}."
            table.warn(rows[0], "case", message, kind=f"no adult{unchecked}")
        for group in _AGE_GROUPS if self.members else ():
            stated = agreed(table, group, self.counts[group], rows)
            if stated not in (None, counted := getattr(family, group)):
                message = f"{case} should have {stated} {group}, but its rows give {counted}."
                table.error(rows[0], group, message)

    def _tie(self, rows: list[int], placed: str | None) -> str | None:
        table = self.table
        tie = agreed(table, "tie", self.ties, rows)
        if isinstance(tie, str):
            return tie
        cells = {table.cell(at, index) for index in table.indexes("affiliate") for at in rows}
        written = bool(placed) or not all(map(is_no_affiliate, cells - {""}))
        tied_by = "tie" if tie else ""
        for pool, position in {self.pools[at]: at for at in reversed(rows)}.items():
            # With no affiliate to be tied to, a pool that Annie does not know needs no question.
            if pool and (written or codes.is_known_pool(pool)):
                with table.asking(position, "pool"):
                    tied_by = "pool" if codes.is_tied_pool(pool, table.report) else tied_by
        if tied_by and not written:
            table.error(rows[0], tied_by, "This case is tied, but no affiliate is given.")
        return placed if tied_by else None


def _settle_layout(table: Table, vocabulary: Vocabulary) -> bool:
    """Whether rows are people. Leaves out the columns that the layout has no use for."""
    if not vocabulary.supports:
        table.reassign("needs", None)
    if not table.has("language"):
        table.reassign("level", None)
    numbers = [cell for cell in table.cells(table.meanings.index("case")) if cell]
    # Beside head counts, with no case repeated, a date of birth is the principal applicant's.
    counted = table.has("adults") and len(set(numbers)) == len(table.rows)
    if table.has("birth_date", "age") and not counted:
        table.layout = MEMBERS
        if not any(text[0].isdigit() for text in table.distinct("sequence")):
            named = table.header("sequence").casefold() in ("member", "person")
            table.reassign("sequence", "name" if named else IGNORE)
        _keep_further_columns(table)
        return True
    table.layout = HEAD_COUNTS
    if not table.has(*_AGE_GROUPS):
        table.report.error(
            "There are no columns for who is in each family. Give “children”, “adults” and "
            "“seniors”, or a row for each person with a “date of birth” or an “age”. "
            f"The columns found are {quote_some(table.headers)}.",
            table.header_row,
            key="column:",
        )
        raise Unreadable
    if not table.has("size"):
        table.require("children", "adults")
        if not table.has("seniors"):
            table.report.warn("There is no column for seniors, so nobody is counted as over 64.")
    elif not table.has("adults"):
        table.require("children")
    of_member = {meaning.key for meaning in OF_MEMBER}
    table.meanings = [IGNORE if key in of_member else key for key in table.meanings]
    return False


def _keep_further_columns(table: Table) -> None:
    kept = [i for i in table.indexes(None) if i not in table.unnamed and any(table.cells(i))]
    for index in kept:
        table.meanings[index] = EXTRA
    warn_of_unknown(table, [table.headers[index] for index in kept], "kept only as further details")
