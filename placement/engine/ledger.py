"""A running count of what each affiliate has taken."""

from collections.abc import Mapping

from placement.engine.limits import compute_bounds, sum_needs
from placement.engine.problem import CASES, PEOPLE, Case, Placement, Problem

Needs = Mapping[str, int]


class Ledger:
    def __init__(self, problem: Problem, placement: Placement) -> None:
        self.whole_year = problem.rules.whole_year
        # Look-ahead prices take over the steering toward the year's targets.
        self.steers = not self.whole_year and problem.prices is None
        self.bounds = compute_bounds(problem)
        hosted: dict[str | None, list[Case]] = {}
        for case in problem.cases:
            hosted.setdefault(placement.get(case.number), []).append(case)
        self.taken = {name: sum_needs(hosted.get(name, ())) for name in self.bounds}

    def add(self, affiliate: str, needs: Needs, times: int = 1) -> None:
        taken = self.taken[affiliate]
        for service, amount in needs.items():
            taken[service] = taken.get(service, 0) + times * amount

    def remove(self, affiliate: str, needs: Needs) -> None:
        self.add(affiliate, needs, -1)

    def find_overflow(self, affiliate: str, needs: Needs) -> dict[str, int]:
        """How far over its room each service would be, of those that these cases need."""
        taken = self.taken[affiliate]
        return {
            service: over
            for service, room in self.bounds[affiliate].room.items()
            if needs.get(service) and (over := taken.get(service, 0) + needs[service] - room) > 0
        }

    def count_people_short(self, affiliate: str, needs: Needs | None = None) -> int:
        """How far the affiliate is from its average size, with these cases added if given."""
        people, cases = self.taken[affiliate][PEOPLE], self.taken[affiliate][CASES]
        if needs:
            people, cases = people + needs[PEOPLE], cases + needs[CASES]
        return self.bounds[affiliate].count_people_short(people, cases)

    def spoils_average(self, affiliate: str, needs: Needs) -> bool:
        """Whether these cases would break a hard average size, or deepen a breach of it."""
        return self.whole_year and (
            self.count_people_short(affiliate, needs) > self.count_people_short(affiliate)
        )

    def fits(self, affiliate: str, needs: Needs) -> bool:
        return not (self.find_overflow(affiliate, needs) or self.spoils_average(affiliate, needs))

    def find_shortfall(self, affiliate: str, wanted: Needs) -> dict[str, int]:
        taken = self.taken[affiliate]
        return {
            service: short
            for service, amount in wanted.items()
            if (short := amount - taken.get(service, 0)) > 0
        }
