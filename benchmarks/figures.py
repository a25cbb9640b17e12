"""What a benchmark reports."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Figure:
    name: str
    measured: str  # With its unit.
    target: str = ""
    met: bool | None = None  # None when there is no target.

    def as_row(self) -> str:
        verdict = {True: "met", False: "**missed**", None: ""}[self.met]
        return f"| {self.name} | {self.measured} | {self.target} | {verdict} |"


def at_most(name: str, measured: float, limit: float, unit: str, digits: int = 1) -> Figure:
    return Figure(name, f"{measured:,.{digits}f}{unit}", f"≤ {limit:,g}{unit}", measured <= limit)


def at_least(name: str, measured: float, limit: float, unit: str, digits: int = 1) -> Figure:
    return Figure(name, f"{measured:,.{digits}f}{unit}", f"≥ {limit:,g}{unit}", measured >= limit)


def p95(values: Sequence[float]) -> float:
    return float(np.percentile(values, 95))
