"""Show how a cases file is understood, one row per case. Exits 0 if read, 2 on bad input."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from annie_site.on_files.inputs import Inputs
from annie_site.on_files.options import add_reading_arguments
from annie_site.on_files.outputs import check_out, print_warnings, write_table
from placement.engine.anchors import anchor_cases
from placement.engine.eligibility import is_eligible
from placement.engine.problem import LARGE_FAMILY_SIZE, Problem
from placement.files.cases import read_cases
from placement.files.problem import describe_cases
from placement.files.reading import Reading
from placement.files.records import CaseRecord
from placement.files.writing import Cell

_HEADER = (
    *("case", "size", "children", "adults", "seniors", "nationality", "single_parent"),
    *("large_family", "tied_to", "eligible_affiliates", "languages", "urgent"),
    *("cross_references", "affiliate", "allocation_date", "arrival_date"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--cases", type=Path, metavar="F", required=True, help="a CSV, TSV or xlsx file")
    add("--affiliates", type=Path, metavar="F", help="to check ties and list who can serve a case")
    add("--out", type=Path, metavar="F.csv|F.xlsx", help="where to write the table")
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    check_out(args)
    inputs = Inputs(args)
    affiliates = inputs.read_affiliates(need_capacity=False) if args.affiliates else ()
    reading = inputs.read("cases", read_cases, inputs.vocabulary)
    eligible = _find_eligible(Problem(cases=describe_cases(reading.records), affiliates=affiliates))
    services, supports = inputs.vocabulary.services, inputs.vocabulary.supports
    header = [*_HEADER, *(f"needs {name}" for name in (*services, *supports))]
    rows = (
        [
            *_cells(case, eligible[case.number]),
            *(case.service_needs.get(name, 0) for name in services),
            *(name in case.support_needs for name in supports),
        ]
        for case in reading.records
    )
    write_table(args.out, header, rows, "Cases")
    print(*_describe(reading), sep="\n", file=sys.stdout if args.out else sys.stderr)
    print_warnings(inputs.warnings)
    return 0


def _find_eligible(problem: Problem) -> dict[str, list[str]]:
    """Where each case may go, room aside."""
    anchoring = anchor_cases(problem)
    eligible = {case.number: [case.tie] if case.tie else [] for case in problem.cases}
    eligible |= {number: [anchor.affiliate] for number, anchor in anchoring.anchors.items()}
    for group in anchoring.free_groups:
        names = sorted(a.name for a in problem.affiliates if is_eligible(group, a, problem.rules))
        eligible |= {case.number: names for case in group}
    return eligible


def _cells(case: CaseRecord, eligible: Sequence[str]) -> list[Cell]:
    size = case.children + case.adults + case.seniors
    return [
        *(case.number, size, case.children, case.adults, case.seniors, case.nationality),
        *(case.single_parent, size >= LARGE_FAMILY_SIZE, case.tie, ";".join(eligible)),
        *(";".join(case.languages or ()), case.urgent, ";".join(case.links), case.affiliate),
        *(case.allocated_on, case.arrived_on),
    ]


def _describe(reading: Reading[CaseRecord]) -> Iterator[str]:
    yield f"Families: {len(reading.records):,} ({reading.layout})"
    for column in reading.columns:
        yield f"  {column.header}: {reading.meanings[column.meaning]}"
    for question in reading.settled:
        yield f"{question.text} {question.options[question.suggestion or '']}"
