"""What an optimized placement is held against: the agency's own, or else random ones."""

import random
from collections.abc import Sequence

from placement.engine.ledger import Ledger
from placement.engine.problem import PEOPLE, Placement, Problem
from scoring.backtest.households import Household, list_households
from scoring.backtest.scenarios import USUAL
from scoring.backtest.year import Year

DRAWS = 50


def list_comparisons(year: Year, seed: int) -> list[Placement]:
    """Every figure of the comparison is an average over these."""
    if year.actual is not None:
        return [year.actual]
    problem, rng = USUAL.pose(year), random.Random(seed)
    households = list_households(problem)
    return [_place_at_random(problem, households, rng) for _ in range(DRAWS)]


def _place_at_random(
    problem: Problem, households: Sequence[Household], rng: random.Random
) -> Placement:
    """Each family draws one of the free places that suit it.

    Those with the fewest choices draw first. Else many would find no room, which would flatter
    whatever is compared with this.
    """
    placement: dict[str, str | None] = dict.fromkeys(case.number for case in problem.cases)
    ledger, everyone = Ledger(problem, {}), sum(case.size for case in problem.cases)
    shuffled = rng.sample(households, len(households))
    for household in sorted(shuffled, key=lambda each: len(each.scores)):
        places = {
            name: ledger.bounds[name].room.get(PEOPLE, everyone) - ledger.taken[name][PEOPLE]
            for name in household.scores
            if ledger.fits(name, household.needs)
        }
        if places:
            name = rng.choices(list(places), list(places.values()))[0]
            ledger.add(name, household.needs)
            placement |= dict.fromkeys(household.numbers, name)
    return placement
