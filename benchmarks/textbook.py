"""The product beside the textbook model, given to CBC and to HiGHS.

Each solves the paper's 24 scenarios on fy17 and four made-up years, one after another in this
process, with priority `outcome`, a 0.1% gap and a 30 s limit. A time-out counts as 30 s. Times
include building the model; the product's also include verifying the placement and explaining
an infeasible scenario. On fy17 each result is held against the proved optimum in optima.csv, and
on the made-up years against the best that any of the three found.
"""

import argparse
import csv
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from annie_site.on_files.inputs import Inputs
from annie_site.on_files.options import add_place_arguments, get_rules
from benchmarks.figures import Figure, at_least
from benchmarks.generated import generate_year
from benchmarks.refmatch import Result, solve_textbook
from placement.engine.problem import Priority, Problem, Rules
from placement.engine.solution import Solution, SolveOptions, Solver, Status
from placement.engine.solve import solve

_OPTIONS = SolveOptions(gap=0.001, time_limit=30)
_BASELINES = {Solver.CBC: "CBC", Solver.HIGHS: "HiGHS"}
_TARGETS = {Solver.CBC: 10, Solver.HIGHS: 5}
_ROUNDING = 1e-4  # optima.csv has four decimals.
# Maximum fill, minimum fill and minimum average size.
_MADE_UP = (("100", "0", "0"), ("110", "0", "2.5"), ("110", "90", "2"), ("100", "0", "3"))


@dataclass(frozen=True)
class _Race:
    solution: Solution
    seconds: float
    baselines: dict[Solver, Result]
    best: float | None  # None for an infeasible scenario.

    def is_close(self, total: float | None, is_infeasible: bool) -> bool:
        if self.best is None:
            return is_infeasible
        return total is not None and total >= self.best * (1 - _OPTIONS.gap) - _ROUNDING

    @property
    def is_proved(self) -> bool:
        status, bound = self.solution.status, self.solution.bound
        if not self.is_close(self.solution.total, status is Status.INFEASIBLE):
            return False
        if self.best is None:
            return True
        return status is not Status.TIME_LIMIT and (bound or 0) >= self.best - _ROUNDING


def run(data: Path) -> Iterator[Figure]:
    races = [replace(_race(problem), best=best) for problem, best in read_scenarios(data / "fy17")]
    yield from _report("fy17", races, has_targets=True)
    races = []
    for seed, settings in enumerate(_MADE_UP, start=1):
        most, least, size = map(Fraction, settings)
        rules = Rules(max_fill=most, min_fill=least, min_average_size=size, whole_year=True)
        races.append(_race(generate_year(seed, rules=replace(rules, priority=Priority.OUTCOME))))
    yield from _report("Made-up years", races, has_targets=False)


def read_scenarios(folder: Path) -> Iterator[tuple[Problem, float | None]]:
    """The paper's scenarios as `annie place` would read them, each with its optimum."""
    parser = argparse.ArgumentParser()
    add_place_arguments(parser)
    files = ("cases", "affiliates", "scores", "compatibility")
    with (folder / "optima.csv").open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        if (row["affiliates"], row["priority"]) == ("affiliates.csv", Priority.OUTCOME):
            words = [f"--{name}={folder / name}.csv" for name in files]
            for name in ("priority", "max_fill", "min_fill", "min_average_size"):
                words.append(f"--{name.replace('_', '-')}={row[name]}")
            args = parser.parse_args(words + ["--ignore-supports"] * (row["supports"] == "off"))
            optimum = None if row["optimum"] == "infeasible" else float(row["optimum"])
            yield Inputs(args).read_problem(get_rules(args)), optimum


def _race(problem: Problem) -> _Race:
    started = time.perf_counter()
    solution = solve(problem, _OPTIONS)
    seconds = time.perf_counter() - started
    baselines = {s: solve_textbook(problem, replace(_OPTIONS, solver=s)) for s in _BASELINES}
    totals = (solution.total, *(result.total for result in baselines.values()))
    best = max((total for total in totals if total is not None), default=None)
    return _Race(solution, seconds, baselines, best)


def _report(title: str, races: Sequence[_Race], *, has_targets: bool) -> Iterator[Figure]:
    count, proved = len(races), sum(race.is_proved for race in races)
    name = f"{title}: within 0.1% with a valid bound, or shown infeasible"
    yield Figure(name, f"{proved} of {count}", "all", proved == count > 0)
    seconds, slowest = sum(race.seconds for race in races), max(race.seconds for race in races)
    yield Figure(f"{title}: the product", f"{seconds:.1f} s; the slowest {slowest:.1f} s")
    for solver, label in _BASELINES.items():
        results = [(race, race.baselines[solver]) for race in races]
        total = sum(result.seconds for _, result in results)
        close = sum(race.is_close(own.total, own.is_infeasible) for race, own in results)
        measured = f"{total:.1f} s; {close} of {count} within 0.1% or shown infeasible"
        yield Figure(f"{title}: textbook {label}", measured)
        name, lead = f"{title}: lead over textbook {label}", total / seconds
        yield (
            at_least(name, lead, _TARGETS[solver], "×")
            if has_targets
            else Figure(name, f"{lead:.1f}×")
        )
