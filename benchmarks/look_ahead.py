"""What looking ahead gains over a year, and what it costs a round.

Every year is placed in 52 rounds at 110% fill, with no past cases unless said. A share is the
predicted total over that of the best placement with the whole year known. On fy17 the estimate is
the year's 839 people and the seeds are 0 to 4. The made-up years (330 cases, 20 affiliates) are
other years than those on which the method's constants were chosen. The added time is that of
pricing one round of 100 cases at 80 affiliates from a full history, the slowest of five seeds.
"""

import argparse
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from statistics import fmean
from typing import Any

from annie_site.on_files.inputs import Inputs
from annie_site.on_files.options import add_file_arguments
from benchmarks.figures import Figure, at_least, at_most
from benchmarks.generated import generate_year
from placement.engine.lookahead.outlook import RECENT_CASES, Outlook, sum_capacity
from placement.engine.lookahead.prices import compute_prices
from placement.engine.lookahead.simulation import Policy, Simulation, simulate, solve_in_hindsight
from placement.engine.problem import ADULTS, CHILDREN, PEOPLE, Limit, Problem, Rules
from placement.engine.verify import list_faults

ROUNDS = 52
RULES = Rules(max_fill=Fraction(110), whole_year=True)
SEEDS = range(5)


class Years:
    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems = problems
        self._best = [solve_in_hindsight(each, rounds=ROUNDS).review for each in problems]

    def place(self, policy: Policy = Policy.LOOKAHEAD, **options: Any) -> list[Simulation]:
        return [simulate(each, rounds=ROUNDS, policy=policy, **options) for each in self.problems]

    def find_share(self, results: Sequence[Simulation]) -> float:
        pairs = zip(results, self._best, strict=True)
        return 100 * fmean(own.review.expected_employed / b.expected_employed for own, b in pairs)

    def report(self, name: str, results: Sequence[Simulation]) -> Figure:
        return Figure(
            name,
            f"{self.find_share(results):.1f}% of hindsight, {_count_unplaced(results):.1f} people"
            f" unplaced, unevenness {fmean(each.unevenness for each in results):.2f}",
        )


def run(data: Path) -> Iterator[Figure]:
    yield from _measure_real_year(data / "fy17")
    yield from _measure_made_up_years()
    yield from _measure_added_time()


def _measure_real_year(folder: Path) -> Iterator[Figure]:
    parser = argparse.ArgumentParser()
    add_file_arguments(parser)
    names = ("cases", "affiliates", "scores", "compatibility")
    args = parser.parse_args([f"--{name}={folder / name}.csv" for name in names])
    year = Years([Inputs(args).read_problem(RULES)])
    people = sum(case.size for case in year.problems[0].cases)

    myopic = year.place(Policy.MYOPIC)
    yield year.report("fy17, each round alone", myopic)
    runs = [year.place(expected_people=people, seed=seed)[0] for seed in SEEDS]
    shares = [year.find_share([each]) for each in runs]
    yield at_least("fy17, looking ahead: mean share of hindsight", fmean(shares), 96.5, "%", 2)
    yield Figure("fy17, looking ahead: by seed", ", ".join(f"{share:.1f}%" for share in shares))
    yield at_most("fy17: people unplaced", _count_unplaced(runs), _count_unplaced(myopic), "")
    faults = sum(len(list_faults(year.problems[0], each.placement)) for each in runs)
    yield at_most("fy17: rules broken", faults, 0, "", 0)
    yield year.report("fy17, looking ahead, seed 0", runs[:1])
    yield year.report("fy17, spread evenly", year.place(expected_people=people, spread_evenly=True))
    for name, factor in (("half", 0.5), ("twice", 2)):
        results = year.place(expected_people=round(factor * people))
        yield year.report(f"fy17, expecting {name} the people who came", results)


def _measure_made_up_years() -> Iterator[Figure]:
    years = Years([generate_year(seed, rules=RULES) for seed in SEEDS])
    yield years.report("Five made-up years, each round alone", years.place(Policy.MYOPIC))
    yield years.report("The same, looking ahead", years.place())
    yield years.report("The same, spread evenly", years.place(spread_evenly=True))
    informed = [
        simulate(
            each,
            rounds=ROUNDS,
            policy=Policy.LOOKAHEAD,
            past_cases=generate_year(seed, year=1).cases,
        )
        for seed, each in zip(SEEDS, years.problems, strict=True)
    ]
    yield years.report("The same, with the cases of the year before", informed)

    # Ties stand even where an affiliate is full, so a policy can gain by overfilling it.
    tied = Years([generate_year(seed, rules=RULES, tied=2 / 3) for seed in SEEDS])
    for name, policy in (("each round alone", Policy.MYOPIC), ("looking ahead", Policy.LOOKAHEAD)):
        results = tied.place(policy)
        figure = tied.report(f"Five made-up years, two cases in three tied, {name}", results)
        over = fmean(map(_count_overfill, results))
        yield replace(figure, measured=f"{figure.measured}, {over:.1f} people over capacity")


def _measure_added_time() -> Iterator[Figure]:
    rules = replace(RULES, whole_year=False, year_elapsed=Fraction(1, ROUNDS))
    year = generate_year(0, cases=100 * ROUNDS, affiliates=80, rules=rules)
    week = replace(year, cases=year.cases[:100])
    outlook = Outlook(recent_cases=year.cases[-RECENT_CASES:], rounds_left=ROUNDS - 1)
    yield _time_round("Added to a weekly round", week, outlook)

    affiliates = []
    for affiliate in week.affiliates:
        half = Limit(capacity=sum_capacity([affiliate]) // 2)
        limits = {PEOPLE: affiliate.limits[PEOPLE], CHILDREN: half, ADULTS: half}
        affiliates.append(replace(affiliate, limits=limits))
    rules = replace(rules, min_fill=Fraction(90), min_average_size=Fraction(5, 2))
    yield _time_round(
        "The same, with limits by age, minimums, an average size and even spreading",
        replace(week, affiliates=tuple(affiliates), rules=rules),
        replace(outlook, spread_evenly=True),
    )


def _time_round(name: str, week: Problem, outlook: Outlook) -> Figure:
    seconds = []
    for seed in SEEDS:
        started = time.perf_counter()
        compute_prices(week, replace(outlook, seed=(seed,)))
        seconds.append(time.perf_counter() - started)
    return at_most(name, max(seconds), 1, " s", 2)


def _count_unplaced(results: Sequence[Simulation]) -> float:
    return fmean(each.review.people_unplaced for each in results)


def _count_overfill(result: Simulation) -> int:
    loads = (services[PEOPLE] for services in result.review.loads.values())
    return sum(max(0, load.placed - load.room) for load in loads if load.room is not None)
