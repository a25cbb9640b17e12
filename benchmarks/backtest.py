"""`annie backtest` on the real year, as a user runs it, against the proved optima beside it.

The command runs once with its defaults. A scenario agrees if it is infeasible where the optimum
is, and otherwise within the default gap below it and not above it.
"""

import csv
import json
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from benchmarks.figures import Figure, at_least
from scoring.backtest.result import Result

_FILES = ("cases", "affiliates", "scores", "compatibility")
_RULES = ("max_fill", "min_fill", "min_average_size")
_ROUNDING = 0.0001


def run(data: Path) -> Iterator[Figure]:
    folder = data / "fy17"
    files = [f"--{name}={folder / name}.csv" for name in _FILES]
    started = time.perf_counter()
    command = [sys.executable, "-m", "annie_site", "backtest", *files, "--json"]
    result = Result(json.loads(subprocess.run(command, capture_output=True, check=True).stdout))
    yield Figure("Whole back-test of fy17", f"{time.perf_counter() - started:.0f} s")

    with (folder / "optima.csv").open(encoding="utf-8-sig", newline="") as file:
        optima = {
            (*(row[key] for key in _RULES), row["supports"] == "on"): row["optimum"]
            for row in csv.DictReader(file)
            if (row["affiliates"], row["priority"]) == ("affiliates.csv", "outcome")
        }
    gap = result.data["search"]["gap"]
    agreeing = sum(
        _agrees(row, optima[(*(str(row[key]) for key in _RULES), row["supports"])], gap)
        for row in result.data["scenarios"]
    )
    yield at_least("Scenarios that agree with the proved optimum", agreeing, len(optima), "", 0)
    for name, total in (
        ("random placement", result.data["comparison"]["expected_employed"]),
        ("52 rounds without look-ahead", result.myopic["expected_employed"]),
        ("52 rounds with look-ahead", result.weekly["expected_employed"]),
        ("the whole year at once", result.data["hindsight"]),
    ):
        yield Figure(f"Predicted to find work at 110% fill: {name}", f"{total:.1f}")
    yield Figure("Predicted change from spreading evenly", f"{result.spreading_gain:+.1f}")


def _agrees(row: Mapping[str, Any], optimum: str, gap: float) -> bool:
    if optimum == "infeasible" or row["expected_employed"] is None:
        return bool(row["status"] == optimum)
    shortfall: float = float(optimum) - row["expected_employed"]
    return -_ROUNDING <= shortfall <= gap * float(optimum) + _ROUNDING
