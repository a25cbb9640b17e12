"""Place a year's cases round by round, in file order, and compare with hindsight.

Exits 0 if placed, 1 if a round is infeasible, 2 on bad input.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

from annie_site.on_files import BadInput
from annie_site.on_files.inputs import Inputs
from annie_site.on_files.options import add_place_arguments, get_rules, get_solve_options
from annie_site.on_files.outputs import check_out
from annie_site.on_files.results import report_placement
from placement.engine.lookahead.outlook import MOST_PEOPLE, Policy
from placement.engine.problem import Case
from placement.engine.solution import Solution, Status

_LOOKAHEAD_ONLY = ("expected_people", "past_cases", "spread_evenly")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_place_arguments(parser)
    add = parser.add_argument_group("the year").add_argument
    add("--rounds", type=_whole(1, 1000), metavar="N", required=True, help="52 for weekly rounds")
    add(
        "--policy",
        choices=[policy.value for policy in Policy],
        required=True,
        help="optimize each round alone, or keep scarce places for families still to come",
    )
    add = parser.add_argument_group("looking ahead").add_argument
    add(
        "--expected-people",
        type=_whole(1, MOST_PEOPLE),
        metavar="N",
        help="arrivals expected in the whole year (default: the approved capacity)",
    )
    add("--seed", type=_whole(0, 2**64), default=0, metavar="S", help="for sampling (default: 0)")
    add("--spread-evenly", action="store_true", help="keep each affiliate to an even pace")
    add("--past-cases", type=Path, metavar="F", help="cases from before the year, oldest first")
    add("--past-scores", type=Path, metavar="F", help="their scores at this year's affiliates")
    add("--past-compatibility", type=Path, metavar="F", help="which affiliate could serve them")


def run(args: argparse.Namespace) -> int:
    check_out(args)
    inputs, options, policy = Inputs(args), get_solve_options(args), Policy(args.policy)
    problem = inputs.read_problem(get_rules(args))
    past_cases, warnings = _read_past(inputs), inputs.warnings
    if policy is Policy.MYOPIC:
        unused = (name.replace("_", "-") for name in _LOOKAHEAD_ONLY if getattr(args, name))
        warnings += (f"--{name} has no effect with --policy myopic." for name in unused)
    # Bad input need not wait for the solvers to load.
    from placement.engine.lookahead.simulation import simulate, solve_in_hindsight

    result = simulate(
        problem,
        options,
        rounds=args.rounds,
        policy=policy,
        expected_people=args.expected_people,
        seed=args.seed,
        past_cases=past_cases,
        spread_evenly=args.spread_evenly,
    )
    best = solve_in_hindsight(problem, options, rounds=args.rounds)
    total, is_feasible = result.review.expected_employed, best.status is not Status.INFEASIBLE
    if not result.conflict:
        warnings += (f"At the year's end: {finding.message}" for finding in result.review.behind)
    return report_placement(
        args,
        problem,
        result,
        # A year that placed fewer people or missed a minimum is not held to hindsight's bound.
        bound=best.bound if best.bound is not None and best.bound >= total - 1e-9 else None,
        warnings=[*warnings, *_list_doubts(best)],
        columns={"round": result.round_of},
        totals={
            "hindsight": best.review.expected_employed if is_feasible else None,
            "unevenness": result.unevenness,
        },
        closing=_compare(total, best),
    )


def _read_past(inputs: Inputs) -> tuple[Case, ...]:
    args = inputs.args
    if args.past_cases and not args.past_scores:
        raise BadInput("--past-cases needs --past-scores: they show what later families may gain.")
    if not args.past_cases and (args.past_scores or args.past_compatibility):
        raise BadInput("--past-scores and --past-compatibility need --past-cases.")
    return inputs.read_cases("past-") if args.past_cases else ()


def _list_doubts(best: Solution) -> list[str]:
    if best.status is Status.INFEASIBLE:
        return ["Even in hindsight, no placement of the year meets every minimum."]
    if best.status is Status.TIME_LIMIT:
        return ["The time limit cut the search in hindsight short, so its total may be too low."]
    return []


def _compare(total: float, best: Solution) -> str:
    hindsight = best.review.expected_employed
    if best.status is Status.INFEASIBLE or not hindsight:
        return "There is no total in hindsight to compare with."
    share = total / hindsight
    return f"That is {share:.1%} of the {hindsight:,.2f} predicted with the whole year known."


def _whole(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and len(text) < 30 and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, {least} to {most}")
        return int(text)

    return parse
