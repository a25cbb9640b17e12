"""Made-up problems: small ones that mix every rule, and larger plain ones."""

import random
from dataclasses import replace
from fractions import Fraction

from placement.engine.problem import (
    BUILT_IN_SUPPORTS,
    Affiliate,
    Case,
    Limit,
    Objective,
    Priority,
    Problem,
    Rules,
)

LANGUAGES = ("English", "Arabic", "Swahili", "Dari")
COUNTRIES = ("Syria", "Somalia", "Ukraine")


class Dice(random.Random):
    def chance(self, probability):
        return self.random() < probability

    def maybe(self, probability, value, otherwise=None):
        return value if self.chance(probability) else otherwise

    def some(self, items, probability):
        return frozenset(item for item in items if self.chance(probability))


def draw_small_problem(seed):
    dice = Dice(seed)
    names = ["Ash", "Bay", "Cove"][: dice.choice([2, 3, 3])]
    numbers = [f"c{index}" for index in range(dice.randint(4, 6))]
    scored = dice.choice([names] * 6 + [names[1:], []])
    # Coarse scores make many placements equally good.
    steps = dice.choice([4, 1000])
    problem = Problem(
        cases=tuple(_draw_case(dice, number, numbers, names, scored, steps) for number in numbers),
        affiliates=tuple(_draw_affiliate(dice, name) for name in names),
        rules=Rules(
            max_fill=Fraction(dice.choice([100, 100, 110, 85])),
            min_fill=Fraction(dice.choice([0, 0, 30, 60])),
            min_average_size=Fraction(dice.choice(["0", "0", "2", "2.5", "2.3333334", "3"])),
            ignored_supports=dice.some([*BUILT_IN_SUPPORTS, "ramp"], 0.15),
            priority=dice.choice(list(Priority)),
            objective=dice.maybe(0.4, dice.choice(list(Objective)), Objective.SUM),
            whole_year=dice.chance(0.45),
            year_elapsed=Fraction(dice.randint(1, 4), 4),
        ),
    )
    # So many rules at once leave few placements, so some problems are loosened.
    if dice.chance(0.5):
        cases = (*map(_set_free, problem.cases[:4]), *problem.cases[4:])
        problem = replace(problem, cases=cases, affiliates=tuple(map(_open_up, problem.affiliates)))
    board = {number: dice.choice([*names, *names, None]) for number in numbers}
    return replace(problem, current=dice.maybe(0.5, board))


def _set_free(case):
    return replace(case, tie=None, lock=None, links=frozenset(), placed_links={}, compatibility={})


def _open_up(affiliate):
    limits = {
        service: replace(limit, capacity=limit.capacity and limit.capacity + 4)
        for service, limit in affiliate.limits.items()
        if service in ("people", "cases")
    }
    return replace(affiliate, limits=limits, languages=None, nationalities=None)


def add_prices(problem, seed):
    """Some negative, and some above any score."""
    dice, services = Dice(seed), ("people", "people", "cases", "homes")
    prices = {
        affiliate.name: {s: dice.randint(-4, 12) / 16 for s in services if dice.chance(0.5)}
        for affiliate in problem.affiliates
        if dice.chance(0.9)
    }
    return replace(problem, prices=prices)


def _draw_case(dice, number, numbers, names, scored, steps):
    adults = dice.choice([0, 1, 1, 2, 2])
    members = {
        name: tuple(dice.randint(0, steps) / steps for _ in range(adults))
        for name in dice.maybe(0.88, scored, [])
        if dice.chance(0.93)
    }
    return Case(
        number=number,
        children=dice.choice([0, 0, 0, 1, 2, 4]),
        adults=adults,
        seniors=dice.chance(0.15) + (adults == 0),
        service_needs=dice.maybe(0.4, {"homes": dice.randint(0, 2)}, {}),
        support_needs=dice.some(["ramp"], 0.15),
        languages=dice.maybe(0.6, dice.some(LANGUAGES, 0.5)),
        nationality=dice.maybe(0.6, dice.choice(COUNTRIES)),
        single_parent=dice.choice([None, False, False, True]),
        compatibility={name: dice.chance(0.85) for name in names if dice.chance(0.4)},
        scores={name: sum(chances) for name, chances in members.items()},
        member_scores=dice.maybe(0.85, members, {}),
        tie=dice.maybe(0.1, dice.choice(names)),
        lock=dice.maybe(0.08, dice.choice(names)),
        ruled_out=dice.some(names, 0.08),
        links=dice.some([other for other in numbers if other != number], 0.04),
        placed_links=dice.maybe(0.04, {"earlier": dice.choice(names)}, {}),
        urgent=dice.chance(0.15),
        carried_over=dice.chance(0.2),
    )


def _draw_affiliate(dice, name):
    def draw_limit(most, used=0):
        return Limit(
            capacity=dice.maybe(0.85, dice.randint(most // 4, most)),
            minimum=dice.maybe(0.1, dice.randint(1, 1 + most // 3), 0),
            used=used,
            round_maximum=dice.maybe(0.12, dice.randint(0, most)),
            round_minimum=dice.maybe(0.06, dice.randint(1, 2), 0),
            adjusted=dice.maybe(0.08, dice.randint(0, most)),
        )

    past_cases = dice.choice([0, 0, 1, 2])
    limits = {
        "people": draw_limit(13, used=past_cases * dice.randint(1, 3)),
        "cases": dice.maybe(0.3, draw_limit(5, past_cases), Limit(used=past_cases)),
    }
    for service in ("children", "adults", "seniors", "homes"):
        if dice.chance(0.2):
            limits[service] = draw_limit(4, used=dice.randint(0, 1))
    supports = ("large family", "single parent", "ramp")
    return Affiliate(
        name=name,
        limits=limits,
        languages=dice.maybe(0.6, dice.some(LANGUAGES[1:], 0.7)),
        nationalities=dice.maybe(0.5, dice.some(COUNTRIES, 0.85)),
        offers={support: dice.chance(0.7) for support in supports if dice.chance(0.6)},
        min_average_size=dice.maybe(0.15, Fraction(dice.choice(["0", "1.5", "3"]))),
    )


def draw_plain_problem(seed, *, cases, affiliates, slack=1.0, **rules):
    """Scores and capacities only, the capacities adding up to `slack` times the people."""
    dice = Dice(seed)
    quality = {f"Office {index}": dice.uniform(0.2, 0.7) for index in range(affiliates)}
    drawn = []
    for index in range(cases):
        adults, talent = dice.choice([1, 1, 2, 2, 3]), dice.uniform(0.4, 1.1)
        drawn.append(
            Case(
                number=f"c{index}",
                adults=adults,
                children=dice.choice([0, 0, 0, 1, 2, 4]),
                scores={
                    n: adults * talent * q * dice.uniform(0.8, 1.2) for n, q in quality.items()
                },
            )
        )
    share = slack * sum(case.size for case in drawn) / affiliates
    limits = [Limit(capacity=round(share * dice.uniform(0.6, 1.4))) for _ in quality]
    return Problem(
        cases=tuple(drawn),
        affiliates=tuple(
            Affiliate(name=name, limits={"people": limit})
            for name, limit in zip(quality, limits, strict=True)
        ),
        rules=Rules(**rules),
    )
