"""The PuLP model, solved by CBC. No other module imports PuLP.

PuLP's own runner waits for CBC without a deadline and splits paths at spaces, so CBC is started
here, inside a folder that only this user can read.
"""

import functools
import math
import re
import subprocess
import tempfile
import threading
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from placement.engine.solvers.clock import GRACE_SECONDS, POLL_SECONDS, Clock
from placement.engine.solvers.program import (
    INFEASIBLE,
    Answer,
    Floats,
    Method,
    Program,
    Request,
    SolverFailure,
)

CBC_PATH: str = pulp.PULP_CBC_CMD.pulp_cbc_path
# Negative, because CBC can call a warm start optimal when it maximizes.
# Large, because its log gives the bound to three decimals.
_SCALE = -1000.0


@functools.cache
def can_run_cbc(path: str) -> bool:
    """Solve a tiny program, since the bundled binary does not run on every machine."""
    first = np.zeros(1, dtype=np.intp)
    program = Program(
        upper=np.array([5.0]),
        rows=first,
        columns=first,
        entries=np.array([2.0]),
        row_lower=np.array([-math.inf]),
        row_upper=np.array([7.0]),
        choice_of=first[:0],
        picks=np.zeros(0),
    )
    try:
        answer = run_cbc(Request(program=program, weights=np.ones(1), seconds=10), Clock(10), path)
    except SolverFailure:
        return False
    return answer.values is not None and answer.values.tolist() == [3]


def run_cbc(request: Request, clock: Clock, path: str) -> Answer:
    deadline = clock.elapsed + request.seconds
    try:
        # Writing the model out takes about as long again, and cannot be stopped.
        with clock.limit(request.seconds / 2):
            model, variables, row_names = _build_model(request, clock)
    except TimeoutError:
        return Answer()
    reader = pulp.COIN_CMD(path=path)
    try:
        with tempfile.TemporaryDirectory(prefix="annie-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            *names, _ = model.writeMPS(str(folder / "model.mps"), rename=True)
            if request.start is not None:
                reader.writesol(folder / "start.txt", model, *names)
            request = replace(request, seconds=max(0.0, deadline - clock.elapsed))
            if not _run_process([path, *_list_arguments(request)], folder, request.seconds, clock):
                return Answer()
            log = (folder / "log.txt").read_text(errors="replace")
            status, found, _, duals, _, quality = reader.readsol_MPS(
                folder / "solution.txt", model, *names
            )
    except (OSError, IndexError, ValueError) as error:
        raise SolverFailure(f"CBC gave no answer: {error}") from error

    values = np.array([found.get(variable.name, 0.0) for variable in variables])
    if status == pulp.LpStatusInfeasible:
        # Preprocessing that runs out of time reports infeasibility too.
        return Answer() if _ran_out_of_time(log, request) else INFEASIBLE
    if quality == pulp.LpSolutionOptimal and request.method is Method.RELAX:
        prices = np.array([sum(duals[name] for name in row) for row in row_names]) / _SCALE
        return Answer(bound=float(request.weights @ values), finished=True, prices=prices)
    # `status` reads "optimal" after a time limit too; only the solution's own status tells.
    if quality == pulp.LpSolutionOptimal:
        bound = _read_proved_bound(log, float(request.weights @ values))
        return Answer(values=values, bound=bound, finished=True)
    if request.method is Method.RELAX:
        return Answer()
    is_whole = quality == pulp.LpSolutionIntegerFeasible
    return Answer(values=values if is_whole else None, bound=_read_bound(log))


def _build_model(request: Request, clock: Clock) -> tuple[Any, list[Any], list[list[str]]]:
    program = request.program.spell_out()
    model = pulp.LpProblem("placement", pulp.LpMinimize)
    # Named by index: PuLP would turn "a-1" and "a_1" into one name.
    variables = [
        model.add_variable(f"x{index:07}", 0, upper, pulp.LpInteger)
        for index, upper in clock.watch(enumerate(program.upper.tolist()))
    ]
    costs: Floats = request.weights * _SCALE
    model.setObjective(pulp.LpAffineExpression(zip(variables, costs.tolist(), strict=True)))
    if request.start is not None:
        for variable, value in zip(variables, request.start.tolist(), strict=True):
            variable.setInitialValue(value)

    terms: list[list[tuple[Any, float]]] = [[] for _ in program.row_lower]
    cells = zip(
        program.rows.tolist(), program.columns.tolist(), program.entries.tolist(), strict=True
    )
    for row, column, entry in clock.watch(cells):
        terms[row].append((variables[column], entry))
    row_names: list[list[str]] = [[] for _ in terms]
    limits = zip(program.row_lower, program.row_upper, strict=True)
    for row, (lower, upper) in clock.watch(enumerate(limits)):
        sides = [(pulp.LpConstraintGE, lower), (pulp.LpConstraintLE, upper)]
        for sense, side in [(pulp.LpConstraintEQ, lower)] if lower == upper else sides:
            if math.isfinite(side):
                name = f"r{row}_{len(row_names[row])}"
                expression = pulp.LpAffineExpression(terms[row])
                model.addConstraint(pulp.LpConstraint(expression, sense, name, float(side)))
                row_names[row].append(name)
    return model, variables, row_names


def _list_arguments(request: Request) -> list[str]:
    arguments = ["model.mps", "-timeMode", "elapsed", "-seconds", f"{min(request.seconds, 1e8):f}"]
    arguments += ["-ratioGap", f"{request.gap.share:.12f}"]
    arguments += ["-allowableGap", f"{request.gap.amount * abs(_SCALE):.12f}"]
    if request.start is not None:
        arguments += ["-mipStart", "start.txt"]
    if request.nodes is not None:
        arguments += ["-maxNodes", str(request.nodes)]
    arguments.append("-initialSolve" if request.method is Method.RELAX else "-solve")
    return [*arguments, "-printingOptions", "all", "-solution", "solution.txt"]


def _run_process(command: list[str], folder: Path, seconds: float, clock: Clock) -> bool:
    """False if CBC had to be ended for overrunning its time."""
    deadline = clock.elapsed + seconds + GRACE_SECONDS
    with (folder / "log.txt").open("wb") as log:
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    try:
        # Popen.wait with a timeout sleeps in steps, which would be most of a small solve.
        waiter = threading.Thread(target=process.wait, daemon=True)
        waiter.start()
        while waiter.is_alive():
            clock.raise_if_cancelled()
            if clock.elapsed > deadline:
                return False
            waiter.join(POLL_SECONDS)
    finally:
        process.kill()
        process.wait()
    if process.returncode != 0:
        raise SolverFailure(f"CBC ended with status {process.returncode}")
    return True


def _read_bound(log: str) -> float:
    found = re.search(r"^Lower bound:\s+(-?\d+\.\d+)", log, re.MULTILINE)
    return (float(found[1]) - 0.0005) / _SCALE if found else math.inf


def _read_proved_bound(log: str, value: float) -> float:
    """After a stop at the gap CBC still says "optimal". Only its log gives what was left."""
    gaps = re.findall(r"Exiting as integer gap of (\S+)", log)
    return value + max([0.0, *map(float, gaps)]) / abs(_SCALE)


def _ran_out_of_time(log: str, request: Request) -> bool:
    found = re.search(r"Wallclock seconds\):\s+(\d+\.\d+)", log)
    return found is not None and float(found[1]) + 0.01 >= request.seconds
