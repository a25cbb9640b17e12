"""Time and memory on made-up years up to a national scheme, the time limit, and a weekly round.

Each year is solved in a fresh process, to a 0.1% gap, with supports. Time is the whole of
`solve`, with building the model and verifying the result. Memory is that process's peak, the
input included, plus the peak of its solver process (read from /proc, so Linux only). Capacities
add up to exactly the people, or to 95% of them. The time limit is tried on problems that cannot
be proved optimal in it, once with the solver's process frozen. The weekly round is the median of
seven runs of `annie place` as a whole process.
"""

import csv
import multiprocessing
import os
import re
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from benchmarks.figures import Figure, at_most
from benchmarks.generated import generate_year
from placement.engine.problem import PEOPLE, Priority, Rules
from placement.engine.solution import SolveOptions, Solver, Status
from placement.engine.solve import solve

_GROWTH = ((330, 20), (1_000, 40), (2_500, 60), (10_000, 200))
# Cases, affiliates, seconds and GB.
_TARGETS = ((5_000, 100, 10, 1), (20_000, 300, 120, 4))
_YEAR = Rules(whole_year=True)


@dataclass(frozen=True)
class _Trial:
    cases: int
    affiliates: int
    options: SolveOptions
    rules: Rules = _YEAR
    room: float = 1.0
    freezes_solver: bool = False

    def __str__(self) -> str:
        return f"{self.cases:,} × {self.affiliates}"


@dataclass(frozen=True)
class _Outcome:
    seconds: float
    gigabytes: float
    gap: float
    status: Status

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.gigabytes:.2f} GB, gap {self.gap:.3%}"


def run(data: Path) -> Iterator[Figure]:
    for cases, affiliates in _GROWTH:
        trial = _Trial(cases, affiliates, SolveOptions(time_limit=120))
        yield Figure(f"{trial}, priority people, 100% room", str(_run_apart(trial)))
    for cases, affiliates, seconds, gigabytes in _TARGETS:
        options = SolveOptions(time_limit=max(60, seconds))
        for priority, room in (
            (Priority.PEOPLE, 1),
            (Priority.PEOPLE, 0.95),
            (Priority.OUTCOME, 1),
        ):
            trial = _Trial(cases, affiliates, options, replace(_YEAR, priority=priority), room)
            outcome = _run_apart(trial)
            is_met = outcome.seconds <= seconds and outcome.gigabytes <= gigabytes
            yield Figure(
                f"{trial}, priority {priority}, {room:.0%} room",
                str(outcome),
                f"≤ {seconds} s, {gigabytes} GB, 0.1%",
                is_met and outcome.status is not Status.TIME_LIMIT,
            )
    for size in ("2.5", "3"):  # These years' families average just over three people.
        rules = replace(_YEAR, min_average_size=Fraction(size))
        trial = _Trial(5_000, 100, SolveOptions(time_limit=60), rules)
        name = f"{trial}, priority people, minimum average size {size}, 60 s limit"
        yield Figure(name, str(_run_apart(trial)))
    yield from _try_time_limits()
    yield at_most("`annie place`, 30 cases × 20, whole process", _time_weekly_round(), 1, " s", 2)


def _try_time_limits() -> Iterator[Figure]:
    exact, hard = SolveOptions(gap=0, time_limit=5), replace(_YEAR, min_average_size=Fraction(3))
    cbc = replace(exact, solver=Solver.CBC)
    for label, trial in (
        ("HiGHS", _Trial(1_000, 40, exact, hard)),
        ("CBC", _Trial(1_000, 40, cbc, hard)),
        ("CBC frozen", _Trial(1_000, 40, cbc, freezes_solver=True)),
        ("HiGHS frozen", _Trial(5_000, 100, replace(exact, time_limit=10), freezes_solver=True)),
        ("HiGHS", _Trial(20_000, 300, replace(exact, time_limit=20))),
    ):
        outcome, limit = _run_apart(trial), trial.options.time_limit
        name = f"Time limit of {limit:g} s, {trial}, {label}"
        yield Figure(name, str(outcome), f"≤ {limit + 2:g} s", outcome.seconds <= limit + 2)


def _run_apart(trial: _Trial) -> _Outcome:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, trial).result()


def _measure(trial: _Trial) -> _Outcome:
    problem = generate_year(
        1, cases=trial.cases, affiliates=trial.affiliates, room=trial.room, rules=trial.rules
    )
    me, solver_peak = os.getpid(), 0.0

    def watch() -> bool:
        nonlocal solver_peak
        for child in Path(f"/proc/{me}/task/{me}/children").read_text().split():
            with suppress(OSError):
                solver_peak = max(solver_peak, _read_peak(int(child)))
                # Not at once, or it would catch the test of whether CBC runs at all.
                if trial.freezes_solver and time.perf_counter() - started > 1:
                    os.kill(int(child), signal.SIGSTOP)
        return False

    started = time.perf_counter()
    solution = solve(problem, trial.options, should_stop=watch)
    seconds = time.perf_counter() - started
    if solution.total is None or solution.bound is None:
        raise RuntimeError(f"The made-up year of {trial} has no placement.")
    gap = 1 - solution.total / solution.bound
    return _Outcome(seconds, _read_peak(me) + solver_peak, gap, solution.status)


def _read_peak(pid: int) -> float:
    found = re.search(r"VmHWM:\s+(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) * 1024 / 1e9 if found else 0


def _time_weekly_round() -> float:
    year = generate_year(1, cases=30, affiliates=20, room=1.5)
    names = [affiliate.name for affiliate in year.affiliates]
    tables: dict[str, list[list[object]]] = {
        "cases": [["case", "number of children", "number of adults", "number of seniors"]],
        "affiliates": [["affiliate", "capacity"]],
        "scores": [["case", *names]],
    }
    for case in year.cases:
        tables["cases"].append([case.number, case.children, case.adults, case.seniors])
        tables["scores"].append([case.number, *case.scores.values()])
    tables["affiliates"] += [[a.name, a.limits[PEOPLE].capacity] for a in year.affiliates]
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "annie_site", "place", f"--out={folder}/placed.csv"]
        for name, rows in tables.items():
            with Path(folder, f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(rows)
            command.append(f"--{name}={file.name}")
        times = []
        for _ in range(7):
            started = time.perf_counter()
            subprocess.run(command, check=True, capture_output=True)
            times.append(time.perf_counter() - started)
    return statistics.median(times)
