"""Place a past year again in every scenario of the paper, and compare it with what happened.

Exits 0 when done, even if some scenarios are infeasible; 2 on bad input.
"""

import argparse
import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from annie_site.on_files import BadInput, options
from annie_site.on_files.inputs import Inputs
from annie_site.on_files.outputs import check_out, print_warnings, write_file, write_table
from annie_site.on_files.past_year import read_year
from placement.engine.solution import Status
from placement.files.writing import workbook_bytes
from scoring.backtest.capacities import try_capacities
from scoring.backtest.result import Result, sign
from scoring.backtest.run import run_backtest
from scoring.backtest.study import Study
from scoring.backtest.tables import NAMES, make_table
from scoring.backtest.year import Year
from scoring.learning.model import SCORING_METHODS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_file_arguments(parser)
    add = parser.add_argument_group("back-test").add_argument
    add("--history", type=Path, metavar="F", help="past outcomes to learn from, for --scores")
    add("--method", choices=SCORING_METHODS, default=SCORING_METHODS[0], help="with --history")
    add("--seed", type=_parse_count, default=0, help="of every random draw (default: 0)")
    add(
        "--try-capacity",
        action="append",
        default=[],
        type=_parse_capacity,
        metavar="AFFILIATE=PEOPLE",
        help="also place the year with this capacity; repeatable",
    )
    add("--table", choices=NAMES, default="scenarios", help="the one in a CSV; an xlsx has all")
    options.add_solver_arguments(parser)
    options.add_output_arguments(parser)


def run(args: argparse.Namespace) -> int:
    check_out(args)
    inputs = Inputs(args)
    year = read_year(inputs)
    tried = _resolve(dict(args.try_capacity), year)
    study = Study(year=year, options=options.get_solve_options(args), seed=args.seed)
    if sys.stderr.isatty():
        study.report = lambda percent, step: print(f"{percent:3}% {step}", file=sys.stderr)
    result = Result(run_backtest(study))
    trial = try_capacities(study, tried) if tried else None

    if args.out and args.out.suffix.lower() == ".xlsx":
        write_file(args.out, workbook_bytes(make_table(result, name) for name in NAMES))
    elif args.out or not args.json:
        name, header, rows = make_table(result, args.table)
        write_table(args.out, header, rows, name)
    warnings = [*inputs.warnings, *result.warnings]
    if args.json:
        print(json.dumps({**result.data, **_total(result), "trial": trial, "warnings": warnings}))
    else:
        print_warnings(warnings)
        print(*_summarize(result, trial), sep="\n", file=sys.stdout if args.out else sys.stderr)
    return 0


def _total(result: Result) -> dict[str, Any]:
    """The keys that `place` and `simulate` have, for the placement week by week."""
    weekly = result.weekly
    return {
        "status": Status.TIME_LIMIT if result.count_cut_short() else Status.WITHIN_GAP,
        "expected_employed": weekly["expected_employed"],
        "bound": result.data["bound"],
        "people_placed": result.data["people"] - weekly["people_unplaced"],
        "people_unplaced": weekly["people_unplaced"],
    }


def _summarize(result: Result, trial: Mapping[str, Any] | None) -> list[str]:
    totals = {
        result.comparison_name: result.data["comparison"]["expected_employed"],
        "Week by week, without looking ahead": result.myopic["expected_employed"],
        "Week by week, looking ahead": result.weekly["expected_employed"],
        "The whole year at once": result.data["hindsight"],
    }
    lines = [result.answer, result.check, result.fairness, "Predicted to find work:"]
    lines += [f"  {name:<38}{total:>9,.1f}" for name, total in totals.items()]
    if trial:
        change = sign(trial["predicted_change"])
        lines.append(f"Predicted change with the capacities tried: {change}")
    return lines


def _resolve(capacities: Mapping[str, int], year: Year) -> dict[str, int]:
    names = {name.casefold(): name for name in year.capacities}
    for name in capacities:
        if name.casefold() not in names:
            raise BadInput(f"--try-capacity: The affiliates file has no “{name}”.")
    return {names[name.casefold()]: people for name, people in capacities.items()}


def _parse_count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of up to nine digits")
    return int(text)


def _parse_capacity(text: str) -> tuple[str, int]:
    name, _, people = text.rpartition("=")
    if not name.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not AFFILIATE=PEOPLE")
    return " ".join(name.split()), _parse_count(people.strip())
