"""Asking for an optimization, and storing its result without overwriting anyone's work."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from accounts.audit import Event
from accounts.models import User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.jobs import enqueue_job, finish_job, give_up_if_silent
from placement.actions.locks import lock_cases
from placement.actions.positions import change_positions, load_draft
from placement.engine.problem import CASES, Problem
from placement.engine.review import review
from placement.engine.solution import Solution, Status
from placement.engine.wording import count_units
from placement.models import Assignment, Job, Position
from placement.queries.fingerprints import take_fingerprints
from placement.queries.round_state import RoundState, load_round

KIND = "optimization"


class BoardChanged(Exception):
    """The solution is for a problem that no longer stands."""


@action
def start_optimization(
    *, actor: User, round_id: int, lock_first: Mapping[int, int] | None = None
) -> Job:
    """`lock_first` is as for `lock_cases`. A second click gets the job that the first started."""
    require(actor, Permission.EDIT_ROUND)
    round_ = load_draft(round_id)
    if lock_first:
        if round_.assignments.filter(pk__in=lock_first).count() != len(lock_first):
            raise Refused("One of those families is no longer on this board.")
        lock_cases(actor=actor, seen_versions=lock_first)
    running = round_.jobs.filter(status__in=Job.ACTIVE).first()
    if running and give_up_if_silent(running).is_active and running.kind == KIND:
        return running
    versions = round_.assignments.filter(undecided=True).values_list("pk", "version")
    if not versions:
        raise Refused("This round has no families yet. Import or add some first.")
    return enqueue_job(
        actor=actor,
        kind=KIND,
        task="placement.tasks.optimize_round",
        round_=round_,
        parameters={"versions": {str(pk): version for pk, version in versions}},
    )


def pose_problem(state: RoundState, job: Job) -> Problem:
    """The round's problem, with whatever staff have touched since the job was asked for held."""
    cases = []
    for case in state.problem.cases:
        place = state.placement[case.number]
        if not _was_touched(state.assignments[case.number], job):
            cases.append(case)
        elif place is not None:
            cases.append(replace(case, lock=place))
    current = {case.number: state.placement[case.number] for case in cases}
    return replace(
        state.problem, cases=tuple(cases), current=current if any(current.values()) else None
    )


@action
def apply_solution(
    *, job: Job, seen_version: int, problem: Problem, solution: Solution, details: Mapping[str, Any]
) -> None:
    """`details` are kept with the result: what went into it beside the problem."""
    require(User.objects.get(pk=job.created_by_id), Permission.EDIT_ROUND)
    round_ = load_draft(job.round_id or 0)
    state = load_round(round_)
    standing = replace(pose_problem(state, job), prices=problem.prices)
    if round_.version != seen_version or standing != problem:
        raise BoardChanged
    if solution.status is Status.INFEASIBLE:
        _record_conflict(job, state, solution)
        return

    placement = {**state.placement, **solution.placement}
    positions = {}
    for case in problem.cases:
        assignment, name = state.assignments[case.number], placement[case.number]
        pk = state.affiliates[name].pk if name else None
        position = Position(affiliate_id=pk, recommended_id=pk)
        if not (case.lock and case.lock == name) and position != assignment.position:
            positions[assignment] = position
    moves = [
        {"case": number, "from": was, "to": placement[number]}
        for number, was in state.placement.items()
        if was != placement[number]
    ]
    result = {
        "status": solution.status.value,
        "solver": solution.solver.value,
        "seconds": round(solution.seconds, 3),
        "total": solution.total,
        "bound": solution.bound,
        "expected_before": state.review.expected_employed,
        "expected_employed": review(state.problem, placement).expected_employed,
        "first": problem.current is None,
        **details,
    }
    outcome = f"{'placed' if result['first'] else 'moved'} {count_units(len(moves), CASES)}"
    event = change_positions(
        job.created_by,
        Event.ROUND_OPTIMIZED,
        f"optimized round “{round_}”, which {outcome if moves else 'changed nothing'}",
        round_,
        positions,
        about=[job],
        before={"optimization": round_.optimization},
        after={"optimization": result} | ({} if positions else {"unchanged": True}),
    )
    held = take_fingerprints(round_, problem, placement)["locks"]
    held += sorted(placement.keys() - solution.placement.keys())
    fingerprints = take_fingerprints(round_, state.problem, placement) | {"locks": held}
    round_.optimization = result | {"event": event.number, "fingerprints": fingerprints}
    round_.save(update_fields=["optimization"])
    finish_job(job, {"event": event.number, "moves": moves, "undoable": bool(positions)})


def _record_conflict(job: Job, state: RoundState, solution: Solution) -> None:
    conflict = solution.conflict
    change_positions(
        job.created_by,
        Event.ROUND_OPTIMIZED,
        f"optimized round “{state.round}”, but no placement meets all its rules",
        state.round,
        {},
        about=[job],
        after={"optimization": {"status": solution.status.value}, "unchanged": True},
    )
    finish_job(
        job,
        {
            "conflict": list(conflict.rules) if conflict else [],
            "easings": list(conflict.easings) if conflict else [],
            "infeasible": True,
        },
    )


def _was_touched(assignment: Assignment, job: Job) -> bool:
    return bool(job.parameters["versions"].get(str(assignment.pk), 0) != assignment.version)
