"""Score a round if a model is active, price its places, solve it, and store the result."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from accounts.writes import Refused
from placement.actions.optimization import BoardChanged, apply_solution, pose_problem
from placement.actions.positions import load_draft
from placement.actions.scores import list_unscored_by_file, store_model_scores
from placement.engine.solution import SolveOptions, Solver
from placement.engine.solve import solve
from placement.jobs.looking_ahead import look_ahead
from placement.jobs.runner import Run
from placement.models import Affiliate, Round
from placement.queries.look_ahead import record_pricing
from placement.queries.round_state import load_round
from placement.scorer import request_scores

# Solving holds no lock, so staff can change the board meanwhile. It is then solved again.
ATTEMPTS = 5


def optimize(run: Run) -> None:
    for _ in range(ATTEMPTS):
        round_ = load_draft(run.job.round_id or 0)
        details = _score(run, round_)
        state = load_round(round_)
        if pricing := look_ahead(run, state):
            details["look_ahead"] = record_pricing(pricing, state.affiliates)
        problem = replace(pose_problem(state, run.job), prices=pricing.prices if pricing else None)
        options = SolveOptions(
            solver=Solver(round_.solver), gap=round_.gap, time_limit=round_.time_limit
        )
        solution = solve(problem, options, on_progress=run.report, should_stop=run.should_stop)
        with suppress(BoardChanged):
            apply_solution(
                job=run.job,
                seen_version=round_.version,
                problem=problem,
                solution=solution,
                details=details,
            )
            return
    raise Refused("The board kept changing during the search. Try again when it is quiet.")


def _score(run: Run, round_: Round) -> dict[str, Any]:
    if assignments := list_unscored_by_file(round_):
        run.report(0, "Predicting employment")
        if scores := request_scores(assignments, list(Affiliate.objects.filter(active=True))):
            store_model_scores(job=run.job, scores=scores)
            return {"score_warnings": list(scores.warnings)}
    return {}
