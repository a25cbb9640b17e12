"""Who had work 90 days after arriving."""

from collections.abc import Iterator, Mapping

from placement.files.case_numbers import KnownCases, read_case_numbers
from placement.files.codes import parse_employed
from placement.files.groups import agreed
from placement.files.headers import CASE, EMPLOYED, SEQUENCE, left_out
from placement.files.limits import MAX_SEQUENCE
from placement.files.numbers import read_whole_numbers
from placement.files.reader import Kind, read_file
from placement.files.reading import Reading, Source, Vocabulary
from placement.files.records import OutcomeRecord
from placement.files.table import Table

_KIND = Kind(
    name="outcomes",
    meanings=[CASE, SEQUENCE, EMPLOYED, left_out("name, affiliate, age, arrival date, due")],
    key="case",
    fits=lambda found: {"case", "employed"} <= found,
)


def read_outcomes(
    source: Source, vocabulary: Vocabulary, answers: Mapping[str, str]
) -> Reading[OutcomeRecord]:
    """A case that `vocabulary.cases` does not have is given as written."""
    return read_file(source, _KIND, answers, lambda table: _records(table, vocabulary))


def _records(table: Table, vocabulary: Vocabulary) -> Iterator[OutcomeRecord]:
    table.layout = "one row per member"
    table.require("sequence", "employed")
    known = KnownCases(vocabulary.cases)
    cases = read_case_numbers(table)
    table.require_cells("sequence", "The member number is missing.")
    sequences = read_whole_numbers(table, "sequence", MAX_SEQUENCE)
    employed = table.read("employed", parse_employed)
    people: dict[tuple[str, int], list[int]] = {}
    for position, (case, sequence) in enumerate(zip(cases, sequences, strict=True)):
        if case and sequence is not None:
            people.setdefault((known.find(case) or case, sequence), []).append(position)
    for (case, sequence), rows in people.items():
        yield OutcomeRecord(
            row=table.rows[rows[0]].number,
            case=case,
            sequence=sequence,
            employed=agreed(table, "employed", employed, rows),
        )
