"""The placements table: one row per case. `read_cases` reads it back as past placements."""

from collections import defaultdict
from dataclasses import dataclass

from placement.engine.problem import Placement, Problem
from placement.engine.solution import Review
from placement.files.writing import Cell

HEADER = (
    "case",
    "affiliate",
    "score",
    "reason",
    "people",
    "children",
    "adults",
    "seniors",
    "warnings",
    "pooled",
)


@dataclass(frozen=True, kw_only=True)
class PlacementRow:
    case: str
    affiliate: str | None  # None while the case is unplaced.
    children: int
    adults: int
    seniors: int
    score: float | None = None  # Expected employed at that affiliate; None is not a zero.
    reason: str = ""  # Why it is unplaced.
    warnings: tuple[str, ...] = ()  # Rules that a tie or a lock breaks.
    pooled: bool = False  # Whether the score is one that small affiliates share.


def list_rows(problem: Problem, placement: Placement, review: Review) -> list[PlacementRow]:
    warnings = defaultdict(list)
    for finding in review.findings:
        warnings[finding.case].append(finding.message)
    return [
        PlacementRow(
            case=case.number,
            affiliate=(affiliate := placement[case.number]),
            children=case.children,
            adults=case.adults,
            seniors=case.seniors,
            score=case.scores.get(affiliate or ""),
            reason=review.reasons.get(case.number, ""),
            warnings=tuple(warnings[case.number]),
        )
        for case in problem.cases
    ]


def cells(row: PlacementRow) -> list[Cell]:
    """In the order of HEADER."""
    return [
        row.case,
        row.affiliate or "",
        None if row.score is None else round(row.score, 9),
        row.reason,
        row.children + row.adults + row.seniors,
        row.children,
        row.adults,
        row.seniors,
        "; ".join(row.warnings),
        row.pooled,
    ]
