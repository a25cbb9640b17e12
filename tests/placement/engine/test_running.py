"""Choosing a solver, the deadline, cancelling, and what is left behind."""

import math
import multiprocessing
import os
import queue
import signal
import subprocess
import tempfile
import threading
import time
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest

from placement.engine.problem import Priority
from placement.engine.solution import Cancelled, SolveError, SolveOptions, Solver, Status
from placement.engine.solve import solve
from placement.engine.solvers import cbc, clock, highs_thread, runner
from placement.engine.solvers.highs import run_highs
from placement.engine.solvers.program import Answer, Method
from placement.engine.verify import list_faults
from tests.placement.engine.builders import family, office, round_of
from tests.placement.engine.random_problems import draw_plain_problem

BOTH = [Solver.CBC, Solver.HIGHS]
SMALL = draw_plain_problem(1, cases=12, affiliates=3)
LARGE = draw_plain_problem(1, cases=150, affiliates=18, slack=1.3)
# Far more than a test can prove optimal.
HARD = draw_plain_problem(
    2, cases=400, affiliates=40, whole_year=True, min_average_size=Fraction(14, 5)
)
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.fixture
def processes(monkeypatch):
    """Every process that the engine starts, once it has probed CBC."""
    assert cbc.can_run_cbc(cbc.CBC_PATH)
    started, popen = [], subprocess.Popen

    def start(*args, **kwargs):
        started.append(popen(*args, **kwargs))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", start)
    monkeypatch.setattr(runner, "OWN_PROCESS", 0)
    return started


@pytest.fixture
def temp_root(tmp_path, monkeypatch):
    folder = tmp_path / "with a space"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def is_running(process):
    return process.poll() is None


def test_auto_gives_weekly_rounds_to_cbc_and_harder_problems_to_highs():
    with_average = replace(SMALL, rules=replace(SMALL.rules, min_average_size=Fraction(2)))

    solvers = [solve(problem).solver for problem in (SMALL, with_average, LARGE)]

    assert solvers == [Solver.CBC, Solver.HIGHS, Solver.HIGHS]


def test_where_cbc_cannot_run_auto_turns_to_highs(monkeypatch, tmp_path):
    monkeypatch.setattr(cbc, "CBC_PATH", str(tmp_path / "missing"))

    assert solve(SMALL).solver is Solver.HIGHS
    with pytest.raises(SolveError, match="CBC does not run on this computer"):
        solve(SMALL, SolveOptions(solver=Solver.CBC))


def kill_newest(processes):
    def should_stop():
        if processes and is_running(processes[-1]):
            processes[-1].kill()
        return False

    return should_stop


def test_when_cbc_crashes_auto_goes_on_with_highs(processes, monkeypatch):
    monkeypatch.setattr(runner, "OWN_PROCESS", math.inf)  # So that only CBC is killed.

    solution = solve(SMALL, should_stop=kill_newest(processes))

    assert solution.solver is Solver.HIGHS
    assert solution.status in (Status.OPTIMAL, Status.WITHIN_GAP)


@pytest.mark.parametrize("solver", BOTH)
def test_the_crash_of_a_chosen_solver_is_an_error(solver, processes):
    with pytest.raises(SolveError, match=r"The solver failed.*ended with status"):
        solve(LARGE, SolveOptions(solver=solver), should_stop=kill_newest(processes))


def test_an_answer_that_breaks_the_model_is_refused(monkeypatch):
    def lie(*arguments):
        answer = run_highs(*arguments)
        return replace(answer, values=answer.values + 1)

    monkeypatch.setattr(highs_thread, "run_highs", lie)

    with pytest.raises(SolveError, match="breaks the model"):
        solve(SMALL, SolveOptions(solver=Solver.HIGHS))


@pytest.mark.parametrize("solver", BOTH)
@pytest.mark.parametrize("ending", [Cancelled, SystemExit])
def test_stopping_leaves_no_process_and_no_file(solver, ending, processes, temp_root):
    def should_stop():
        if ending is SystemExit and any(map(is_running, processes)):
            raise SystemExit  # As the time-out of a task does.
        return any(map(is_running, processes))

    with pytest.raises(ending):
        solve(HARD, SolveOptions(solver=solver, gap=0), should_stop=should_stop)

    assert [is_running(process) for process in processes] == [False]
    assert list(temp_root.iterdir()) == []


def test_highs_is_cancelled_in_mid_search_inside_this_process(monkeypatch):
    answers, searching = queue.SimpleQueue(), []
    problem = replace(HARD, rules=replace(HARD.rules, priority=Priority.OUTCOME))

    def record(request, *callbacks):
        searching.append(True)
        answers.put(answer := run_highs(request, *callbacks))
        return answer

    monkeypatch.setattr(runner, "LARGE", math.inf)
    monkeypatch.setattr(runner, "OWN_PROCESS", math.inf)
    monkeypatch.setattr(highs_thread, "run_highs", record)

    with pytest.raises(Cancelled):
        solve(problem, SolveOptions(gap=0), should_stop=lambda: any(searching))

    assert not answers.get(timeout=60).finished


def test_a_thread_that_ignores_its_time_limit_is_left_behind(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(highs_thread, "run_highs", lambda *_: released.wait())
    try:
        solution = solve(SMALL, SolveOptions(solver=Solver.HIGHS, time_limit=0.2))
    finally:
        released.set()

    assert solution.status is Status.TIME_LIMIT
    assert list_faults(SMALL, solution.placement) == []


@pytest.mark.parametrize("solver", BOTH)
def test_a_time_limit_gives_a_verified_placement_and_says_so(solver, processes):
    solution = solve(HARD, SolveOptions(solver=solver, gap=0, time_limit=1))

    assert solution.status is Status.TIME_LIMIT
    assert list_faults(HARD, solution.placement) == []
    assert 0 < solution.review.expected_employed < solution.bound < math.inf
    assert not any(map(is_running, processes))


@posix_only
@pytest.mark.parametrize("solver", BOTH)
def test_a_solver_that_ignores_its_time_limit_is_ended(solver, processes, monkeypatch):
    popen, frozen_at = subprocess.Popen, []

    def start_frozen(*args, **kwargs):
        process = popen(*args, **kwargs)
        process.send_signal(signal.SIGSTOP)
        frozen_at.append(time.monotonic())
        return process

    def read_time():
        """It stands still until the solver starts, however slow the machine."""
        return time.monotonic() - frozen_at[0] if frozen_at else 0

    monkeypatch.setattr(subprocess, "Popen", start_frozen)
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=read_time))

    solution = solve(LARGE, SolveOptions(solver=solver, time_limit=0.5))

    assert solution.status is Status.TIME_LIMIT
    assert solution.review.people_unplaced == 0
    assert [process.returncode for process in processes] == [-signal.SIGKILL]


def test_running_out_of_time_is_not_called_infeasible():
    problem = replace(LARGE, rules=replace(HARD.rules, min_fill=Fraction(60)))

    with pytest.raises(SolveError, match="The time ran out"):
        solve(problem, SolveOptions(time_limit=1e-9))


@posix_only
def test_cbc_works_in_a_private_folder_with_a_space_in_its_path(temp_root):
    modes = set()

    def look():
        modes.update(folder.stat().st_mode & 0o777 for folder in temp_root.iterdir())
        return False

    solve(SMALL, SolveOptions(solver=Solver.CBC), should_stop=look)

    assert modes == {0o700}
    assert list(temp_root.iterdir()) == []


def test_a_large_problem_is_solved_inside_a_daemonic_worker(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(Path(cbc.__file__).parents[3])

    with multiprocessing.get_context("spawn").Pool(1) as daemons:
        solution = daemons.apply(solve, (LARGE,))

    assert solution.placement == solve(LARGE).placement


def test_progress_only_rises_and_ends_at_100():
    steps = []

    solve(SMALL, on_progress=lambda percent, phrase: steps.append((percent, phrase)))

    assert len(steps) > 3
    assert steps == sorted(steps)
    assert steps[-1] == (100, "Done")


def test_names_that_pulp_would_confuse_stay_apart():
    cases = [family("a-1", Ash=1, Bay=0.1), family("a_1", Ash=0.9, Bay=0.8), family("a 1", Ash=2)]

    solution = solve(round_of(cases, [office("Ash", 2), office("Bay", 1)]))

    assert solution.placement == {"a-1": "Ash", "a_1": "Bay", "a 1": "Ash"}


@pytest.mark.parametrize(
    ("cases", "offices"), [([], []), ([], [office("Ash")]), ([family("1")], [])]
)
def test_an_empty_round_is_no_error(cases, offices):
    solution = solve(round_of(cases, offices))

    assert (solution.status, solution.review.people_placed) == (Status.OPTIMAL, 0)


@pytest.mark.parametrize(
    ("cases", "options", "message"),
    [
        ([family("1"), family("1")], {}, "Case 1 is listed 2 times"),
        ([family("1", 0)], {}, "Case 1 has no members"),
        ([family("1", Ash=math.nan)], {}, "Case 1 has a score that is negative or not a number"),
        ([], {"gap": 1}, "The gap must be"),
        ([], {"time_limit": math.nan}, "The time limit must be"),
    ],
)
def test_bad_input_is_named(cases, options, message):
    with pytest.raises(SolveError, match=message):
        solve(round_of(cases, [office("Ash")]), SolveOptions(**options))


def test_a_search_cut_short_falls_back_on_the_prices(monkeypatch):
    problem = draw_plain_problem(1, cases=300, affiliates=12, priority=Priority.OUTCOME)

    def only_relax(request, *callbacks):
        return run_highs(request, *callbacks) if request.method is Method.RELAX else Answer()

    monkeypatch.setattr(highs_thread, "run_highs", only_relax)
    solution = solve(problem)

    assert solution.status is Status.TIME_LIMIT
    assert 0.98 * solution.bound < solution.total < solution.bound
