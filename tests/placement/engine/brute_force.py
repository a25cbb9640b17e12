"""The placement rules once more, by enumeration. Shares only the input types with the engine."""

import itertools
import math
from fractions import Fraction

HEAD_COUNTS = ("people", "cases", "children", "adults", "seniors")


def need(case, service):
    people = case.children + case.adults + case.seniors
    counts = (people, 1, case.children, case.adults, case.seniors)
    return dict(zip(HEAD_COUNTS, counts, strict=True), **case.service_needs).get(service, 0)


def value(case, name, objective):
    chances = case.member_scores.get(name)
    if objective == "sum" or not chances:
        return case.scores.get(name, 0)
    return {
        "maximum": max(chances),
        "minimum": min(chances),
        "mean": sum(chances) / len(chances),
        "at_least_one": 1 - math.prod(1 - chance for chance in chances),
    }[objective]


def may_go(case, affiliate, rules):
    refused = {
        "language": None not in (case.languages, affiliate.languages)
        and not case.languages & (affiliate.languages | {"English"}),
        "nationality": None not in (case.nationality, affiliate.nationalities)
        and case.nationality not in affiliate.nationalities,
        "large family": need(case, "people") > 5 and not affiliate.offers.get("large family", True),
        "single parent": case.single_parent and not affiliate.offers.get("single parent", True),
        "compatibility": not case.compatibility.get(affiliate.name, True),
    } | {support: not affiliate.offers.get(support, True) for support in case.support_needs}
    return (
        affiliate.name not in case.ruled_out
        and (affiliate.name in case.scores or not case.scores)
        and not any(no for support, no in refused.items() if support not in rules.ignored_supports)
    )


def relatives(case, cases):
    numbers = {case.number}
    for _ in cases:
        for other in cases:
            if other.number in numbers or other.links & numbers:
                numbers |= {other.number, *other.links}
    return [other for other in cases if other.number in numbers]


def held_at(case, cases):
    def first_allowed(member, names):
        return next((name for name in names if name and name not in member.ruled_out), None)

    group = relatives(case, cases)
    locks = [first_allowed(m, [m.lock]) for m in group]
    ties = [first_allowed(m, [m.tie]) for m in group if not first_allowed(m, [m.lock])]
    earlier = [name for m in group for name in m.placed_links.values()]
    return first_allowed(case, [case.lock, case.tie, *locks, *ties, *earlier])


class BruteForce:
    def __init__(self, problem):
        self.problem, self.rules, self.cases = problem, problem.rules, problem.cases
        self.held = {c.number: name for c in self.cases if (name := held_at(c, self.cases))}
        self.groups = []
        for case in self.cases:
            group = [c for c in relatives(case, self.cases) if c.number not in self.held]
            if group and group not in self.groups:
                self.groups.append(group)
        self.options = [
            [a.name for a in problem.affiliates if all(may_go(c, a, self.rules) for c in group)]
            for group in self.groups
        ]
        everything = (
            {c.number: name for g, name in zip(self.groups, names, strict=True) for c in g}
            | self.held
            for names in itertools.product(*([*names, None] for names in self.options))
        )
        self.valid = [placement for placement in everything if self.keeps_limits(placement)]

    def load(self, placement, affiliate, service):
        return sum(
            need(c, service) for c in self.cases if placement.get(c.number) == affiliate.name
        )

    def has_minimums(self, affiliate):
        scored = {name for case in self.cases for name in case.scores}
        return affiliate.name in scored or not scored

    def room(self, service, limit):
        if limit.adjusted is not None:
            return limit.adjusted
        fill = self.rules.max_fill / 100 if service in HEAD_COUNTS else 1
        year = math.inf if limit.capacity is None else math.floor(limit.capacity * fill)
        return min(
            year - limit.used, math.inf if limit.round_maximum is None else limit.round_maximum
        )

    def yearly_minimum(self, service, limit):
        share = self.rules.min_fill / 100 if service == "people" else 0
        return max(limit.minimum, math.ceil((limit.capacity or 0) * share))

    def average_lack(self, placement, affiliate):
        size = affiliate.min_average_size
        size = Fraction(self.rules.min_average_size if size is None else size)
        people, cases = (
            affiliate.limits[service].used + self.load(placement, affiliate, service)
            for service in ("people", "cases")
        )
        return max(0, math.ceil(size * cases - people))

    def keeps_limits(self, placement):
        for affiliate in self.problem.affiliates:
            for service, limit in affiliate.limits.items():
                load = self.load(placement, affiliate, service)
                if load > max(self.room(service, limit), self.load(self.held, affiliate, service)):
                    return False
                yearly = self.yearly_minimum(service, limit) if self.rules.whole_year else 0
                lacking = load < limit.round_minimum or load + limit.used < yearly
                if lacking and self.has_minimums(affiliate):
                    return False
            forced = self.average_lack(self.held, affiliate)
            if self.rules.whole_year and self.average_lack(placement, affiliate) > forced:
                return False
        return True

    def lag(self, placement):
        """How far a weekly round is behind its targets."""
        if self.rules.whole_year:
            return 0
        lag = sum(self.average_lack(placement, a) for a in self.problem.affiliates)
        for affiliate in filter(self.has_minimums, self.problem.affiliates):
            for service, limit in affiliate.limits.items():
                target = math.floor(self.yearly_minimum(service, limit) * self.rules.year_elapsed)
                lag += max(0, target - limit.used - self.load(placement, affiliate, service))
        return lag

    def placed(self, placement):
        return {number for number, name in placement.items() if name}

    def precedence(self, placement):
        """What ranks above targets and scores."""
        lack = sum(self.average_lack(placement, a) for a in self.problem.affiliates)
        ranks = [-lack if self.rules.whole_year else 0]
        if self.rules.priority == "people":
            placed = [case for case in self.cases if placement[case.number]]
            ranks += [sum(c.urgent for c in placed), sum(c.carried_over for c in placed)]
            ranks += [sum(need(c, "people") for c in placed)]
        return tuple(ranks)

    def score(self, placement):
        objective = self.rules.objective
        return round(sum(value(c, placement[c.number], objective) for c in self.cases), 9)

    def adjusted(self, placement):
        charges = (
            need(case, service) * price
            for case in self.cases
            for service, price in self.problem.prices.get(placement[case.number], {}).items()
        )
        return round(self.score(placement) - sum(charges), 7)

    def people(self, placement):
        return sum(need(case, "people") for case in self.cases if placement[case.number])

    def stays(self, placement):
        return sum(placement[n] == name for n, name in (self.problem.current or {}).items() if name)

    def can_add(self, placement):
        """Whether an unplaced group fits somewhere without deepening any breach."""
        for group, names in zip(self.groups, self.options, strict=True):
            for affiliate in self.problem.affiliates:
                if placement[group[0].number] is None and affiliate.name in names:
                    more = placement | {case.number: affiliate.name for case in group}
                    worse = self.average_lack(more, affiliate) > self.average_lack(
                        placement, affiliate
                    )
                    if self.keeps_limits(more) and not (worse and self.rules.whole_year):
                        return True
        return False
