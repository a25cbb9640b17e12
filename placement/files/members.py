"""The people in a cases file that has one row, or several, for each."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from placement.files import codes
from placement.files.case_columns import EXTRA
from placement.files.dates import Dates, today
from placement.files.groups import agreed, gathered
from placement.files.headers import word_key
from placement.files.limits import MAX_AGE, MAX_CELL_LENGTH, MAX_SEQUENCE
from placement.files.names import name_key
from placement.files.numbers import Numbers, read_whole_numbers
from placement.files.reading import Question
from placement.files.records import MemberRecord
from placement.files.report import quote
from placement.files.speech import Speech
from placement.files.table import Table, is_error_cell
from placement.files.values import is_missing, is_nothing, split_list

_REPEATS = Question(
    key="repeated-rows",
    text="Some rows differ only in language, education or medical condition, and there is no "
    "column of member numbers. Are such rows one person, or several, as twins are?",
    options={"one": "One person", "several": "Several people"},
)
_AGE_WITH_UNIT = re.compile(
    r"([\d.,]{1,6}) ?(y|yo|y/o|yrs?|years?|mos?|mths?|months?|wks?|weeks?|days?)\.?(?: old)?", re.I
)
_PER_YEAR = {"y": 1, "m": 12, "w": 52, "d": 365}
_YOUNGEST_HEAD = 10  # A principal or spouse who is younger may have been born a century earlier.
_AGE_LEEWAY = 2  # A stated age may be as of another day.

People = dict[int, list[int]]  # A family's rows, by member number.


class Members:
    def __init__(
        self,
        table: Table,
        families: Mapping[str, list[int]],
        dates: Dates,
        speech: Speech,
        nationalities: Sequence[str | None],
        urgent: Sequence[bool | None],
    ) -> None:
        self.table, self.speech = table, speech
        self.nationalities, self.urgent = nationalities, urgent
        self.today = today()
        parts = table.read_all("name", lambda text: [text.replace("\n", " ")])
        self.names = [" ".join(name) or None for name in parts]
        self.relationships = table.read(
            "relationship", lambda text: codes.parse_relationship(text, table.report)
        )
        self.sexes = table.read("sex", codes.parse_sex)
        self.births = table.read("birth_date", dates.parse)
        self.ages = table.read("age", self._parse_age)
        self.education = table.read("education", codes.parse_education)
        self.employed = table.read("employed", codes.parse_employed)
        self.extra = {table.headers[index]: table.cells(index) for index in table.indexes(EXTRA)}
        if table.has("sequence"):
            table.require_cells("sequence", "The member number is missing.")
        self.sequences = read_whole_numbers(table, "sequence", MAX_SEQUENCE)
        self.people = {number: self._tell_apart(rows) for number, rows in families.items()}
        self.repeated = any(len(rows) > 1 for p in self.people.values() for rows in p.values())
        # Where each condition has its own row, a comma is part of its name.
        separators = ";|\n" if self.repeated else ",;|\n"
        self.medical = table.read_all(
            "medical", lambda text: [] if is_nothing(text) else split_list(text, separators)
        )

    def _parse_age(self, text: str) -> int | None:
        if is_missing(text):
            return None
        if word_key(text) in ("infant", "newborn", "baby", "under1") or text in ("<1", "< 1"):
            return 0
        per_year = 1
        if with_unit := _AGE_WITH_UNIT.fullmatch(text):
            text, per_year = with_unit[1], _PER_YEAR[with_unit[2][0].lower()]
        numbers = Numbers(self.table, self.table.meanings.index("age"), MAX_AGE * per_year)
        return int(numbers.decimal(text) / per_year)

    def _tell_apart(self, rows: list[int]) -> People:
        people: People = {}
        if self.table.has("sequence"):
            for position in rows:
                if (sequence := self.sequences[position]) is not None:
                    people.setdefault(sequence, []).append(position)
            return dict(sorted(people.items()))
        looks = {
            at: (self.births[at], self.ages[at], self.relationships[at], self.sexes[at])
            for at in rows
        }
        names = {at: name_key(self.names[at] or "") for at in rows}
        bearers = Counter(name for name, _ in {(names[at], looks[at]) for at in rows})
        seen: dict[object, int] = {}
        for at in rows:
            person = (names[at], looks[at])
            # A name that relatives share, such as a surname alone, does not tell twins apart.
            is_named = bool(names[at]) and bearers[names[at]] == 1
            if person not in seen or not self._is_repeat(people[seen[person]][0], at, is_named):
                seen[person] = len(people) + 1
            people.setdefault(seen[person], []).append(at)
        return people

    def _is_repeat(self, first: int, position: int, is_named: bool) -> bool:
        """An export's repeated rows always differ in something; twins' rows need not."""
        table = self.table
        if position in table.failed:
            return False
        varying = [i for key in ("language", "education", "medical") for i in table.indexes(key)]
        if all(table.cell(first, index) == table.cell(position, index) for index in varying):
            counted = "the same person" if is_named else "another person, such as a twin"
            message = f"This row is like row {table.rows[first].number}, and counts as {counted}."
            table.warn(position, "case", message, kind=counted)
            return is_named
        with table.asking(position, "case"):
            return is_named or table.report.require_answer(_REPEATS) == "one"
        return True

    def of(self, number: str, on: date) -> tuple[MemberRecord, ...]:
        """A family's members, with their ages on that day."""
        members = []
        principal = None
        for sequence, rows in self.people[number].items():
            member = self._member(sequence, rows, on)
            if member.relationship == "principal":
                if principal and self.table.failed.isdisjoint(rows):
                    message = f"Case {quote(number)} has a principal applicant in row {principal}."
                    self.table.error(rows[0], "relationship", f"{message} It can have only one.")
                principal = principal or member.row
            if member.relationship in ("principal", "spouse") and member.age < _YOUNGEST_HEAD:
                message = f"This {member.relationship} is aged {member.age}. Check the year."
                if self.table.failed.isdisjoint(rows):
                    self.table.warn(rows[0], "birth_date", message, kind="young head")
            members.append(member)
        return tuple(members)

    def _member(self, sequence: int, rows: list[int], on: date) -> MemberRecord:
        table = self.table
        birth, age = self._birth_and_age(rows, on)
        education = [level for position in rows if (level := self.education[position])]
        names = [self.names[position] or "" for position in rows]
        if len({name_key(name) for name in names if name}) > 1:
            agreed(table, "name", self.names, rows)
        return MemberRecord(
            row=table.rows[rows[0]].number,
            sequence=sequence,
            age=age,
            name=next(filter(None, names), ""),
            relationship=agreed(table, "relationship", self.relationships, rows) or "",
            sex=agreed(table, "sex", self.sexes, rows) or "",
            birth_date=birth,
            nationality=agreed(table, "nationality", self.nationalities, rows) or "",
            education=max(education, key=codes.education_rank, default=""),
            languages=self.speech.of(rows),
            medical_conditions=gathered(self.medical, rows),
            urgent=any(self.urgent[position] for position in rows),
            employed=agreed(table, "employed", self.employed, rows),
            extra=self._extra(rows),
        )

    def _extra(self, rows: list[int]) -> dict[str, str]:
        extra = {}
        for header, cells in self.extra.items():
            texts = {cells[at] for at in rows if cells[at] and not is_error_cell(cells[at])}
            if texts:
                extra[header] = "; ".join(sorted(texts))[:MAX_CELL_LENGTH]
        return extra

    def _birth_and_age(self, rows: list[int], on: date) -> tuple[date | None, int]:
        table = self.table
        written = agreed(table, "birth_date", self.births, rows)
        if written is None:
            age = agreed(table, "age", self.ages, rows)
            if age is None and table.failed.isdisjoint(rows):
                column = "birth_date" if table.has("birth_date") else "age"
                table.error(rows[0], column, "This person needs a date of birth or an age.")
            return None, age or 0
        # A baby may be born between allocation and arrival.
        latest = max(on, min(on + timedelta(days=365), self.today))
        birth = written.latest_by(latest)
        age = on.year - birth.year - ((on.month, on.day) < (birth.month, birth.day))
        stated = next((self.ages[at] for at in rows if self.ages[at] is not None), age) or 0
        if written.short_year and abs(stated - 100 - age) <= _AGE_LEEWAY and birth.year > 2000:
            birth, age = birth.replace(year=birth.year - 100), age + 100
        if abs(stated - age) > _AGE_LEEWAY:
            message = f"The date of birth makes this person {age}, not {stated}, and was used."
            table.warn(rows[0], "age", message, kind="other age")
        if birth > latest:
            table.error(rows[0], "birth_date", f"{birth} is after the allocation date, {on}.")
        elif age > MAX_AGE:
            table.error(rows[0], "birth_date", f"Born on {birth}, this person would be {age}.")
        elif birth > on:
            message = f"{birth} is after the allocation date, so this is counted as a newborn."
            table.warn(rows[0], "birth_date", message, kind="newborn")
        return birth, min(max(age, 0), MAX_AGE)
