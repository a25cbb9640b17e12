"""Scores and compatibility."""

import math
from collections.abc import Iterator, Mapping, Sequence

from placement.files.headers import SEQUENCE, meaning
from placement.files.limits import MAX_SCORE
from placement.files.numbers import Numbers
from placement.files.pairs import GRID, Line, pair_kind, read_lines
from placement.files.reader import read_file
from placement.files.reading import Reading, Source, Vocabulary
from placement.files.records import CompatibilityRecord, ScoreRecord
from placement.files.report import BadValue, quote
from placement.files.table import Table
from placement.files.values import is_missing, read_flags

_SCORE = meaning(
    "score",
    "Score",
    "score, scores, expected employed, expected employment, employment score, probability,"
    "expected to find work",
    weak="value",
)
_COMPATIBLE = meaning(
    "compatible",
    "Can serve the case",
    "compatible, compatibility, eligible, can serve, feasible, allowed",
    weak="value, ok",
)
_ROUNDING = 0.01


def read_scores(
    source: Source, vocabulary: Vocabulary, answers: Mapping[str, str]
) -> Reading[ScoreRecord]:
    """With a column of member numbers, each row is one working-age member's chance."""
    kind = pair_kind("scores", vocabulary, _SCORE, SEQUENCE)
    return read_file(source, kind, answers, lambda table: _scores(table, vocabulary))


def read_compatibility(
    source: Source, vocabulary: Vocabulary, answers: Mapping[str, str]
) -> Reading[CompatibilityRecord]:
    kind = pair_kind("compatibility", vocabulary, _COMPATIBLE)
    return read_file(source, kind, answers, lambda table: _compatibility(table, vocabulary))


def _compatibility(table: Table, vocabulary: Vocabulary) -> list[CompatibilityRecord]:
    lines = read_lines(
        table, vocabulary, "compatible", lambda at: read_flags(table, at, na_is_empty=True)
    )
    if lines and all(all(line.values.values()) for line in lines) and not table.report.errors:
        unsaid = "An empty cell" if table.layout == GRID else "A pair that is not listed"
        table.report.warn(f"Nothing here says no, so it restricts nothing. {unsaid} is not known.")
    return [
        CompatibilityRecord(
            row=table.rows[line.position].number, case=line.case, compatible=line.values
        )
        for line in lines
    ]


def _scores(table: Table, vocabulary: Vocabulary) -> Iterator[ScoreRecord]:
    def read_columns(indexes: Sequence[int]) -> list[list[float | None]]:
        return [_read_column(table, index) for index in indexes]

    lines = read_lines(table, vocabulary, "score", read_columns)
    if table.has("sequence"):
        families: dict[str, list[Line[float]]] = {}
        for line in lines:
            families.setdefault(line.case, []).append(line)
        for case, members in families.items():
            yield _from_members(table, members, vocabulary.cases[case])
        return
    for line in lines:
        adults, best = vocabulary.cases[line.case], max(line.values.values(), default=0)
        people = vocabulary.sizes.get(line.case, MAX_SCORE)
        if best > people + _ROUNDING:
            _refuse_impossible(table, line, people)
        elif best > adults + _ROUNDING:
            message = (
                f"Case {quote(line.case)} scores {best:g}, which is more than its {adults} of "
                "working age. A score is the number expected to find work."
            )
            table.warn(line.position, "score", message, kind="above adults")
        yield ScoreRecord(row=table.rows[line.position].number, case=line.case, scores=line.values)


def _refuse_impossible(table: Table, line: Line[float], people: int) -> None:
    for affiliate, score in line.values.items():
        if score > people + _ROUNDING:
            message = (
                f"Case {quote(line.case)} cannot score {score:g}: a score is the number expected "
                f"to find work, and it is a family of {people}. If this is a percentage, write "
                f"{score:g}% or {score / 100:g}."
            )
            line.refuse(table, affiliate, "score", message)


def _read_column(table: Table, index: int) -> list[float | None]:
    numbers, of_members = Numbers(table, index, MAX_SCORE), table.has("sequence")

    def parse(text: str) -> float | None:
        if not text[0].isdigit() and is_missing(text):
            return None
        score = numbers.share(text)
        if of_members and score > 1:
            raise BadValue(f"{quote(text)} is not one person's chance, from 0 to 1.")
        return score

    return table.read_at(index, parse, na_is_empty=True)


def _from_members(table: Table, lines: list[Line[float]], adults: int) -> ScoreRecord:
    first = lines[0]
    scored = sorted((line for line in lines if line.values), key=lambda line: line.sequence or 0)
    case = f"Case {quote(first.case)}"
    if scored and len(scored) != adults and table.failed.isdisjoint(m.position for m in lines):
        message = f"{case} has {adults} of working age, but scores for {len(scored)}."
        table.error(first.position, "sequence", message)
    member_scores = {}
    for name in dict.fromkeys(name for line in scored for name in line.values):
        if all(name in line.values for line in scored):
            member_scores[name] = tuple(line.values[name] for line in scored)
        else:
            message = f"{case} has no score at {quote(name)}, since a member has none there."
            table.warn(first.position, "sequence", message, kind="partly scored")
    return ScoreRecord(
        row=table.rows[first.position].number,
        case=first.case,
        scores={name: math.fsum(each) for name, each in member_scores.items()},
        member_scores=member_scores,
    )
