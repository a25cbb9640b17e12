"""Place cases from files, as one whole year. Exits 0 if placed, 1 if infeasible, 2 on bad input."""

import argparse

from annie_site.on_files.inputs import Inputs
from annie_site.on_files.options import add_place_arguments, get_rules, get_solve_options
from annie_site.on_files.outputs import check_out
from annie_site.on_files.results import report_placement
from placement.files.report import quote_some


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_place_arguments(parser)


def run(args: argparse.Namespace) -> int:
    check_out(args)
    inputs = Inputs(args)
    problem = inputs.read_problem(get_rules(args))
    if named := [c.number for c in inputs.case_records["cases"] if c.affiliate and not c.tie]:
        inputs.warnings.append(
            f"{args.cases}: These cases name an affiliate but are not tied to it, so they were "
            f"placed afresh: {quote_some(named)}."
        )
    from placement.engine.solve import solve  # Bad input need not wait for the solvers to load.

    solution = solve(problem, get_solve_options(args))
    return report_placement(args, problem, solution, bound=solution.bound, warnings=inputs.warnings)
