"""HiGHS, through highspy: PuLP's wrapper has no warm start and cannot be interrupted."""

import math
from collections.abc import Callable

import highspy
import numpy as np

from placement.engine.solvers.diving import dive
from placement.engine.solvers.program import INFEASIBLE, Answer, Method, Request, SolverFailure

_Status = highspy.HighsModelStatus
_STOPPED = (_Status.kTimeLimit, _Status.kSolutionLimit, _Status.kInterrupt)


def run_highs(
    request: Request, should_stop: Callable[[], bool], on_improvement: Callable[[Answer], None]
) -> Answer:
    highs = _load(request)
    if request.method is Method.DIVE:
        return Answer(values=dive(highs, request, should_stop))
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(should_stop()))
    highs.cbMipImprovingSolution.subscribe(
        lambda event: on_improvement(Answer(values=np.array(event.data_out.mip_solution)))
    )
    highs.run()

    status = highs.getModelStatus()
    # Every column is bounded, so the program cannot be unbounded.
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        return INFEASIBLE
    finished, solution, info = status == _Status.kOptimal, highs.getSolution(), highs.getInfo()
    if request.method is Method.RELAX:
        # A search can do without prices, so no status is a failure here.
        prices, bound = -np.array(solution.row_dual), -info.objective_function_value
        return Answer(bound=bound, finished=True, prices=prices) if finished else Answer()
    if not finished and status not in _STOPPED:
        raise SolverFailure(f"HiGHS ended with status {highs.modelStatusToString(status)}")
    feasible = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    values = np.array(solution.col_value) if feasible else None
    # A search stopped before its first node has proved nothing, whatever the field holds.
    proved = (finished or info.mip_node_count >= 0) and math.isfinite(info.mip_dual_bound)
    bound = -info.mip_dual_bound if proved else math.inf
    return Answer(values=values, bound=bound, finished=finished)


def _load(request: Request) -> highspy.Highs:
    program, width = request.program.spell_out(), len(request.weights)
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = width, len(program.row_lower)
    model.col_cost_ = -request.weights
    model.col_lower_, model.col_upper_ = np.zeros(width), program.upper
    model.row_lower_, model.row_upper_ = program.row_lower, program.row_upper
    order = np.argsort(program.columns, kind="stable")
    model.a_matrix_.start_ = np.searchsorted(program.columns[order], np.arange(width + 1))
    model.a_matrix_.index_ = program.rows[order]
    model.a_matrix_.value_ = program.entries[order]
    if request.method is Method.SEARCH:
        model.integrality_ = [highspy.HighsVarType.kInteger] * width

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    # Never any other number: a process cannot change it, nor fork safely after using more.
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("time_limit", float(request.seconds))
    highs.setOptionValue("mip_rel_gap", float(request.gap.share))
    highs.setOptionValue("mip_abs_gap", max(1e-7, request.gap.amount))
    if request.method is not Method.SEARCH:
        highs.setOptionValue("presolve", "off")
    if request.nodes is not None:
        highs.setOptionValue("mip_max_nodes", request.nodes)
    if highs.passModel(model) == highspy.HighsStatus.kError:
        raise SolverFailure("HiGHS refused the model")
    if request.start is not None:
        highs.setSolution(width, np.arange(width, dtype=np.int32), request.start)
    return highs
