"""From the files named on the command line to the engine's cases and affiliates."""

import argparse
import re
import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from annie_site.on_files import BadInput
from placement.engine.problem import Affiliate, Case, Problem, Rules
from placement.files.affiliates import read_affiliates
from placement.files.case_columns import EXTRA
from placement.files.cases import read_cases
from placement.files.limits import MAX_BYTES
from placement.files.names import name_key
from placement.files.problem import describe_affiliate, describe_cases
from placement.files.reading import IGNORE, Issue, Question, Reading, RecordT, Source, Vocabulary
from placement.files.records import CaseRecord
from placement.files.report import quote, quote_some
from placement.files.scores import read_compatibility, read_scores

_MOST_OPTIONS_SHOWN = 6
_OWN_OPTIONS = ("dates", "nationality-codes")


class Inputs:
    """Reads the files of one command. Each method raises BadInput with all of a file's errors."""

    def __init__(self, args: argparse.Namespace) -> None:
        if both := set(map(name_key, args.service)) & set(map(name_key, args.support)):
            raise BadInput(f"{quote(min(both))} cannot be both a service and a support.")
        self.args = args
        self.warnings: list[str] = []
        self.case_records: dict[str, tuple[CaseRecord, ...]] = {}  # By option, such as "cases".
        self.vocabulary = Vocabulary(
            services=tuple(dict.fromkeys(args.service)),
            supports=tuple(dict.fromkeys(args.support)),
            allocated_on=args.allocated_on,
            any_affiliate=True,
        )

    def read_problem(self, rules: Rules) -> Problem:
        affiliates = self.read_affiliates()
        return Problem(cases=self.read_cases(), affiliates=affiliates, rules=rules)

    def read_affiliates(self, *, need_capacity: bool = True) -> tuple[Affiliate, ...]:
        """Comes first: the other files' names are resolved against it."""
        reading = self.read("affiliates", read_affiliates, self.vocabulary)
        records = reading.records
        if need_capacity and not any(record.limits for record in records):
            found = quote_some(column.header for column in reading.columns)
            raise BadInput(
                f"{self.args.affiliates}: No affiliate has a capacity. Give each one a figure in "
                f"a column named “capacity”. The columns found are {found}."
            )
        names = {other: r.name for r in records for other in (r.name, *r.aliases)}
        self.vocabulary = replace(self.vocabulary, affiliates=names, any_affiliate=False)
        return tuple(map(describe_affiliate, records))

    def read_cases(self, prefix: str = "") -> tuple[Case, ...]:
        """With scores and compatibility. The prefix "past-" reads --past-cases and so on."""
        records = self.read(f"{prefix}cases", read_cases, self.vocabulary).records
        self.case_records[f"{prefix}cases"] = records
        self._warn_of_outside_links(f"{prefix}cases", records)
        vocabulary = replace(
            self.vocabulary,
            cases={r.number: r.adults for r in records},
            sizes={r.number: r.children + r.adults + r.seniors for r in records},
        )
        scores = self.read(f"{prefix}scores", read_scores, vocabulary)
        compatibility = self.read(f"{prefix}compatibility", read_compatibility, vocabulary)
        return describe_cases(records, scores.records, compatibility.records)

    def read(
        self,
        option: str,
        reader: Callable[[Source, Vocabulary, Mapping[str, str]], Reading[RecordT]],
        vocabulary: Vocabulary,
    ) -> Reading[RecordT]:
        """The file of this option; no records if it was not given."""
        path = self._path(option)
        if path is None:
            return Reading()
        reading = reader(load_source(path), vocabulary, self._answers(option))
        if reading.errors:
            questions = {question.key: question for question in reading.questions}
            lines = (f"{e}{_advise(option, e, questions)}" for e in reading.errors)
            raise BadInput("\n".join(lines))
        self.warnings += map(str, reading.warnings)
        self._warn_of_undeclared(path, reading)
        return reading

    def _path(self, option: str) -> Path | None:
        return getattr(self.args, option.replace("-", "_"), None)

    def _answers(self, option: str) -> dict[str, str]:
        """An answer is for every file, unless its key starts as in "cases.sheet"."""
        flags = {key: getattr(self.args, key.replace("-", "_")) for key in _OWN_OPTIONS}
        given = dict(self.args.answer)
        own = {k.removeprefix(f"{option}."): v for k, v in given.items() if k.startswith(option)}
        return {key: value for key, value in flags.items() if value} | given | own

    def _warn_of_undeclared(self, path: Path, reading: Reading[RecordT]) -> None:
        """With no database, only the options can say which services and supports there are."""
        unused = (column.header for column in reading.columns if column.meaning in (IGNORE, EXTRA))
        if found := [h for h in unused if re.match(r"(needs|offers|capacity)[ _]", h, re.I)]:
            self.warnings.append(
                f"{path}: To use {quote_some(found)}, give each service or support's name with "
                "--service NAME or --support NAME."
            )

    def _warn_of_outside_links(self, option: str, records: Sequence[CaseRecord]) -> None:
        numbers = {record.number for record in records}
        if outside := sorted({link for record in records for link in record.links} - numbers):
            self.warnings.append(
                f"{self._path(option)}: Cross-references to cases that are not in the file were "
                f"left out: {quote_some(outside)}."
            )


def load_source(path: Path) -> Source:
    try:
        with path.open("rb") as file:
            return Source(str(path), file.read(MAX_BYTES + 1))  # The reader refuses the excess.
    except OSError as error:
        raise BadInput(f"{path}: It cannot be read: {error.strerror}.") from error


def _advise(option: str, error: Issue, questions: Mapping[str, Question]) -> str:
    """The options that would settle an error, ready to paste."""
    key = error.answer_key
    if key == "column:":
        return (
            f"\n  To say what a column is, add --answer '{option}.column:ITS NAME=USUAL NAME'."
            f"\n  To leave one out, add --answer '{option}.column:ITS NAME=ignore'."
        )
    if key not in questions:
        return ""
    question = questions[key]
    answers = list(question.options)
    if len(answers) > _MOST_OPTIONS_SHOWN:
        answers = list(dict.fromkeys([question.suggestion or answers[0], answers[-1]]))
    lines = ["", "  Add one of these:"]
    for answer in answers:
        pair = shlex.quote(f"{option}.{key}={answer}")
        flag = f"--{key} {answer}" if key in _OWN_OPTIONS else f"--answer {pair}"
        label = question.options[answer]
        lines.append(f"    {flag}" + (f"   ({label})" if label != answer else ""))
    if len(answers) < len(question.options):
        others = (other for other in question.options if other not in answers)
        lines.append(f"    or in place of {quote(answers[0])}: {quote_some(others)}")
    return "\n".join(lines)
