"""Whether a board is still the one that the optimizer left."""

import hashlib
import json
from dataclasses import is_dataclass
from enum import StrEnum
from typing import Any

from placement.engine.problem import Placement, Problem
from placement.models import Round
from placement.queries.round_state import RoundState


class Freshness(StrEnum):
    NEVER_OPTIMIZED = "never"
    OPTIMIZED = "optimized"
    CHANGED = "changed"  # By a move or an unlock.
    OUT_OF_DATE = "outdated"  # Capacities, cases, scores or options have changed.


def take_fingerprints(round_: Round, problem: Problem, placement: Placement) -> dict[str, Any]:
    """Part of `Round.optimization`."""
    return {"inputs": digest_inputs(round_, problem), **_describe_positions(problem, placement)}


def digest_inputs(round_: Round, problem: Problem) -> str:
    """No move or lock changes it."""
    cases = [vars(case) | {"lock": None} for case in problem.cases]
    # Prices are a result, not an input: they follow from these options and the year so far.
    outlook = round_.looks_ahead and [round_.expected_people, round_.spread_evenly]
    return _digest([cases, problem.affiliates, problem.rules, outlook])


def _describe_positions(problem: Problem, placement: Placement) -> dict[str, Any]:
    return {
        "placement": _digest(dict(placement)),
        "locks": [case.number for case in problem.cases if case.lock],
    }


def judge_freshness(state: RoundState, inputs: str = "") -> Freshness:
    """`inputs` is their digest, if the caller has it already."""
    if not (optimization := state.round.optimization):
        return Freshness.NEVER_OPTIMIZED
    then = optimization["fingerprints"]
    if then["inputs"] != (inputs or digest_inputs(state.round, state.problem)):
        return Freshness.OUT_OF_DATE
    now = _describe_positions(state.problem, state.placement)
    # A further lock takes nothing from a board that was the best without it.
    if then["placement"] != now["placement"] or not set(then["locks"]) <= set(now["locks"]):
        return Freshness.CHANGED
    return Freshness.OPTIMIZED


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=_plain).encode()).hexdigest()


def _plain(value: Any) -> Any:
    if isinstance(value, frozenset):
        return sorted(value)
    return vars(value) if is_dataclass(value) else str(value)
