"""Does the held-out 95% interval hold the true gain? Made-up data, whose true chances are known.

Each seed makes 8 affiliates of unequal size, 1,200 families of earlier years and a year of 360.
LASSO is tuned on its short grid and fitted on the earlier years; an affiliate with 100 past people
has an effect of its own. The engine places the year's families by its scores, to a gap of 1%,
within the number of people that each affiliate really received. The true gain is that placement's
expected number in work less the actual placement's: zero where affiliates have no effect.

In odd seeds the actual placements are random. In even seeds staff steer families with an English
speaker toward other affiliates than the rest, which the estimate must learn from the year's
records. Each of 200 seeds is run without affiliate effects and with them.
"""

import random
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from statistics import fmean

from benchmarks.figures import Figure, at_least
from placement.engine.problem import PEOPLE, Affiliate, Case, Limit, Placement, Problem
from placement.engine.solution import SolveOptions, Solver
from placement.engine.solve import solve
from placement.files.records import CaseRecord
from scoring.learning.economy import Economy
from scoring.learning.honest_gain import Gain, HeldOut
from scoring.learning.made_up import World
from scoring.learning.model import Model
from scoring.learning.past_year import score_families, train_before
from scoring.learning.people import Person, describe_family
from scoring.learning.training import Options

SEEDS = 200
AFFILIATES = tuple("ABCDEFGH")
FIRST_DAY = date(2024, 10, 1)
OPTIONS = Options(min_affiliate_rows=100, resamples=0, quick=True)


@dataclass(frozen=True)
class Trial:
    gain: Gain
    truth: float

    @property
    def covers(self) -> bool:
        return self.gain.low <= self.truth <= self.gain.high


def run(data: Path) -> Iterator[Figure]:
    without, planted = zip(*map(run_trials, range(SEEDS)), strict=True)
    yield from _summarize("No affiliate effect (made-up data)", without)
    yield from _summarize("Planted effects (made-up data)", planted)


def run_trials(seed: int) -> list[Trial]:
    """The same families in a world without affiliate effects, and in one with them."""
    worlds = [World(AFFILIATES, seed=seed, affiliate_effects=each) for each in (False, True)]
    earlier = describe(_draw_families(worlds[0], 1200, FIRST_DAY - timedelta(days=365)))
    cases = _draw_families(worlds[0], 360, FIRST_DAY)
    later = describe(cases)
    rng, steered = random.Random(f"staff {seed}"), seed % 2 == 0
    trials = []
    for world in worlds:
        history, year = (settle(world, each, rng, steered=steered) for each in (earlier, later))
        model = train_before(history, FIRST_DAY, "lasso", OPTIONS)
        placement = place(model, "lasso", cases, year)
        gain = HeldOut(model, "lasso", year).estimate_gain(placement)
        trials.append(Trial(gain, measure_true_gain(world, year, placement)))
    return trials


def describe(cases: Sequence[CaseRecord]) -> list[Person]:
    return [person for case in cases for person in describe_family(case, None, Economy())]


def settle(
    world: World, people: Sequence[Person], rng: random.Random, *, steered: bool
) -> list[Person]:
    """Actual placements and outcomes. Steering sends English speakers to the first affiliates."""
    speaking = {p.family for p in people if steered and p.values["english"] != "none"}
    rising = range(1, len(world.affiliates) + 1)
    sent = {
        family: rng.choices(world.affiliates, rising[::-1] if family in speaking else rising)[0]
        for family in dict.fromkeys(person.family for person in people)
    }
    return [
        replace(
            person,
            affiliate=sent[person.family],
            employed=rng.random() < world.true_chance(person, sent[person.family]),
        )
        for person in people
    ]


def place(
    model: Model, method: str, cases: Sequence[CaseRecord], people: Sequence[Person]
) -> Placement:
    """By the model's scores, within the number of people that each affiliate really received."""
    went = {person.family: person.affiliate for person in people}
    received: Counter[str] = Counter()
    for case in cases:
        received[went[case.number]] += len(case.members)
    scores = score_families(model, method, people, list(received))
    problem = Problem(
        cases=tuple(_build_case(case, scores[case.number]) for case in cases),
        affiliates=tuple(
            Affiliate(name=name, limits={PEOPLE: Limit(capacity=count)})
            for name, count in received.items()
        ),
    )
    return solve(problem, SolveOptions(solver=Solver.HIGHS, gap=0.01)).placement


def measure_true_gain(world: World, people: Sequence[Person], placement: Placement) -> float:
    return sum(
        world.true_chance(person, placement[person.family] or person.affiliate)
        - world.true_chance(person, person.affiliate)
        for person in people
    )


def _draw_families(world: World, count: int, day: date) -> list[CaseRecord]:
    return [replace(world.draw_family(f"{day}/{n}", day), arrived_on=day) for n in range(count)]


def _build_case(case: CaseRecord, chances: Mapping[str, Sequence[float]]) -> Case:
    return Case(
        number=case.number,
        children=case.children,
        adults=case.adults,
        seniors=case.seniors,
        scores={affiliate: sum(members) for affiliate, members in chances.items()},
    )


def _summarize(name: str, trials: Sequence[Trial]) -> Iterator[Figure]:
    covered = 100 * fmean(trial.covers for trial in trials)
    yield at_least(f"{name}: seeds whose interval holds the true gain", covered, 90, "%")
    gains = [trial.gain for trial in trials]
    for label, values in (
        ("true gain", [trial.truth for trial in trials]),
        ("predicted gain", [gain.predicted for gain in gains]),
        ("held-out estimate", [gain.estimate for gain in gains]),
        ("half-width of the interval", [(gain.high - gain.low) / 2 for gain in gains]),
    ):
        yield Figure(f"{name}: mean {label}", f"{fmean(values):,.1f} people")
    found = fmean(gain.low > 0 for gain in gains)
    yield Figure(f"{name}: seeds whose interval is above zero", f"{found:.1%}")
