"""The options that say which files to read, and by which rules to place."""

import argparse
import math
from collections.abc import Callable
from datetime import date
from fractions import Fraction
from pathlib import Path

from annie_site.on_files import BadInput
from placement.engine.problem import BUILT_IN_SUPPORTS, HEAD_COUNTS, Priority, Rules
from placement.engine.solution import SolveOptions, Solver
from placement.files.names import name_key

_DEFAULTS = SolveOptions()


def add_place_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add_rule_arguments(parser)
    add_solver_arguments(parser)
    add_output_arguments(parser)


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("files (CSV, TSV or xlsx)").add_argument
    add("--cases", type=Path, metavar="F", required=True, help="the families to place")
    add("--affiliates", type=Path, metavar="F", required=True, help="affiliates and capacities")
    add("--scores", type=Path, metavar="F", help="expected employed, by case and affiliate")
    add("--compatibility", type=Path, metavar="F", help="which affiliate can serve which case")
    add_reading_arguments(parser)


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("how the files are read").add_argument
    add("--nationality-codes", choices=("fips", "iso"), help="the scheme of two-letter codes")
    add("--dates", choices=("mdy", "dmy"), help="whether the month or the day comes first")
    add(
        "--allocated-on",
        type=parse_day,
        metavar="YYYY-MM-DD",
        help="the day for ages, where a case has no allocation date (default: today)",
    )
    for option, example in (("--service", "school seats"), ("--support", "wheelchair access")):
        text = f"a further {option[2:]} that the files name, such as '{example}'; repeatable"
        add(option, action="append", default=[], type=_parse_name, metavar="NAME", help=text)
    add(
        "--answer",
        action="append",
        default=[],
        type=_parse_answer,
        metavar="KEY=VALUE",
        help="settle a question about a file, as its message shows; repeatable",
    )


def add_rule_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("rules").add_argument
    for option, default, most, metavar, text in (
        ("--max-fill", 100, 1000, "PERCENT", "the most of its capacity that an affiliate takes"),
        ("--min-fill", 0, 1000, "PERCENT", "the least of its capacity that an affiliate takes"),
        ("--min-average-size", 0, 99, "M", "the least people per case at each affiliate"),
    ):
        text += " (default: %(default)s)"
        add(option, type=_exact(most), default=Fraction(default), metavar=metavar, help=text)
    add("--ignore-supports", action="store_true", help="place regardless of every support")
    add(
        "--priority",
        choices=[priority.value for priority in Priority],
        default=Priority.PEOPLE.value,
        help="place the most people first, or only maximize the score (default: %(default)s)",
    )


def add_solver_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("search").add_argument
    add("--solver", choices=[solver.value for solver in Solver], default=Solver.AUTO.value)
    add(
        "--gap",
        type=_real(lambda gap: 0 <= gap < 1, "from 0 to under 1"),
        default=_DEFAULTS.gap,
        help="stop within this share of the best possible (default: %(default)s)",
    )
    add(
        "--time-limit",
        type=_real(lambda seconds: 0 < seconds <= 1e6, "above 0, up to 1000000"),
        default=_DEFAULTS.time_limit,
        metavar="SECONDS",
        help="for each search (default: %(default)s)",
    )


def add_output_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--out", type=Path, metavar="F.csv|F.xlsx", help="where to write the table")
    add("--json", action="store_true", help="print the totals as one JSON object")


def get_rules(args: argparse.Namespace) -> Rules:
    """The files are a whole year, so yearly minimums and the average size are hard."""
    if args.min_fill > args.max_fill:
        least, most = float(args.min_fill), float(args.max_fill)
        raise BadInput(f"--min-fill {least:g} is above --max-fill {most:g}.")
    ignored = (*BUILT_IN_SUPPORTS, *args.support) if args.ignore_supports else ()
    return Rules(
        max_fill=args.max_fill,
        min_fill=args.min_fill,
        min_average_size=args.min_average_size,
        ignored_supports=frozenset(ignored),
        priority=Priority(args.priority),
        whole_year=True,
    )


def get_solve_options(args: argparse.Namespace) -> SolveOptions:
    return SolveOptions(solver=Solver(args.solver), gap=args.gap, time_limit=args.time_limit)


def _real(is_allowed: Callable[[float], bool], allowed: str) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not is_allowed(value):
            raise argparse.ArgumentTypeError(f"{text!r} is not a number {allowed}")
        return value

    return parse


def _exact(most: int) -> Callable[[str], Fraction]:
    """As written: in floats, 110% of 10 is a little over 11."""
    parse = _real(lambda value: 0 <= value <= most, f"from 0 to {most}")
    return lambda text: Fraction(f"{parse(text.removesuffix('%')):.6f}")


def parse_day(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        day = date.min
    if not 1900 <= day.year < 2200:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date like 2026-01-31")
    return day


def _parse_name(text: str) -> str:
    if not any(map(str.isalpha, text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a name")
    if name_key(text) in (*HEAD_COUNTS, *BUILT_IN_SUPPORTS):
        raise argparse.ArgumentTypeError(f"{text!r} is built in, and needs no option")
    return " ".join(text.split())


def _parse_answer(text: str) -> tuple[str, str]:
    key, _, value = text.rpartition("=")
    if not key.strip() or not value.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not KEY=VALUE")
    return key.strip(), value.strip()
