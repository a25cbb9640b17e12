"""The placements table: one row per case. `read_cases` reads it back as past placements."""

from dataclasses import dataclass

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
    ]
