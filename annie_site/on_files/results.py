"""Telling a placement: its table, its totals and the exit status."""

import argparse
import json
import sys
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Protocol

from annie_site.on_files.outputs import print_warnings, write_table
from placement.engine.problem import Placement, Problem
from placement.engine.solution import Conflict, Review, Status
from placement.files.placements import HEADER, cells, list_rows
from placement.files.writing import Cell

_PROVED = {
    Status.OPTIMAL: "No better placement exists.",
    Status.WITHIN_GAP: "No placement is better by more than the gap.",
    Status.TIME_LIMIT: "The time limit cut the search short, so a better placement may exist.",
}


class Result(Protocol):
    @property
    def status(self) -> Status: ...
    @property
    def placement(self) -> Placement: ...
    @property
    def review(self) -> Review: ...
    @property
    def seconds(self) -> float: ...
    @property
    def conflict(self) -> Conflict | None: ...


def report_placement(
    args: argparse.Namespace,
    problem: Problem,
    result: Result,
    *,
    bound: float | None,
    warnings: Sequence[str],
    columns: Mapping[str, Mapping[str, Cell]] | None = None,
    totals: Mapping[str, object] | None = None,
    closing: str | None = None,
) -> int:
    """Returns the exit status.

    `columns` adds to the table, by header and then case, and `totals` to the JSON object.
    `closing` replaces the summary's sentence on what was proved.
    """
    review, is_feasible = result.review, result.status is not Status.INFEASIBLE
    breaches = [
        f"Case {finding.case}: {finding.message}" if finding.case else finding.message
        for finding in (review.findings if is_feasible else ())
    ]
    warnings = [*warnings, *review.warnings, *breaches]
    if is_feasible and (args.out or not args.json):
        added = columns or {}
        rows = (
            [*cells(row), *(column.get(row.case) for column in added.values())]
            for row in list_rows(problem, result.placement, review)
        )
        write_table(args.out, [*HEADER, *added], rows, "Placements")
    if args.json:
        summary = {
            "status": result.status,
            "expected_employed": round(review.expected_employed, 9),
            "bound": None if bound is None else round(bound, 9),
            "people_placed": review.people_placed,
            "people_unplaced": review.people_unplaced,
            "cases_placed_unscored": review.cases_placed_unscored,
            "seconds": round(result.seconds, 3),
            "warnings": warnings,
            "conflict": asdict(result.conflict) if result.conflict else None,
        }
        print(json.dumps({**summary, **(totals or {})}))
    else:
        print_warnings(warnings)
    if not is_feasible:
        print(_explain(result.conflict), file=sys.stderr)
        return 1
    if not args.json:
        lines = [*_summarize(problem, review), closing or _PROVED[result.status]]
        print(*lines, sep="\n", file=sys.stdout if args.out else sys.stderr)
    return 0


def _summarize(problem: Problem, review: Review) -> list[str]:
    cases, people = len(problem.cases), review.people_placed + review.people_unplaced
    lines = [
        f"Families placed: {cases - len(review.reasons):,} of {cases:,}",
        f"People placed: {review.people_placed:,} of {people:,}",
        f"Expected to find work: {review.expected_employed:,.2f}",
    ]
    if review.cases_placed_unscored:
        lines.append(f"Families placed without a score: {review.cases_placed_unscored:,}")
    return lines


def _explain(conflict: Conflict | None) -> str:
    lines = ["Infeasible: no placement meets every rule, so nothing was written."]
    if conflict:
        for title, items in (
            ("These rules are in conflict:", conflict.rules),
            ("Any one of these would be enough:", conflict.easings),
        ):
            lines += [title, *(f"  {item}" for item in items)] if items else []
    return "\n".join(lines)
