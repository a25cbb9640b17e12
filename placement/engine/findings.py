"""Every rule that a placement breaks, whoever caused it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from placement.engine.ledger import Ledger, Needs
from placement.engine.problem import CASES, PEOPLE, Affiliate, Case, Placement, Rules
from placement.engine.scores import lacks_score
from placement.engine.solution import Finding, Rule
from placement.engine.supports import unmet_supports
from placement.engine.wording import count_units, format_decimal, join_names


def check_pair(case: Case, affiliate: Affiliate, rules: Rules) -> Iterator[Finding]:
    """What speaks against this family at this affiliate, whatever the other cases do."""
    name = affiliate.name
    if name in case.ruled_out:
        yield _about(case, name, Rule.RULED_OUT, f"{name} is ruled out for this family.")
    yield from unmet_supports(case, affiliate, rules)
    if lacks_score(case, name):
        yield _about(case, name, Rule.NO_SCORE, f"This family has no score at {name}.")


def check_holds(case: Case, name: str | None) -> Iterator[Finding]:
    """The lock and the tie of a case that is at this affiliate, or unplaced."""
    for held_at, rule, verb in (
        (case.lock, Rule.LOCK, "locked at"),
        (case.tie, Rule.TIE, "tied to"),
    ):
        if held_at is None or held_at == name:
            continue
        message = f"This family is {verb} {held_at}"
        if held_at in case.ruled_out:
            message += ", which is ruled out for it"
        elif name is None:
            message += " and is not placed"
        elif rule is Rule.TIE and case.lock == name:
            message += f" but locked at {name}"
        yield _about(case, name, rule, f"{message}.")


def check_links(case: Case, group: Sequence[Case], placement: Placement) -> Iterator[Finding]:
    """Whether a case is apart from those it is cross-referenced with."""
    here = placement.get(case.number)
    others = {other.number: placement.get(other.number) for other in group}
    for member in group:
        others |= member.placed_links
    apart = [
        f"case {number} ({'not placed' if name is None else f'at {name}'})"
        for number, name in others.items()
        if name != here
    ]
    if apart:
        yield _about(case, here, Rule.LINK, f"This family belongs with {join_names(apart)}.")


def check_limits(ledger: Ledger, name: str) -> Iterator[Finding]:
    bounds, taken = ledger.bounds[name], ledger.taken[name]
    for service, room in bounds.room.items():
        if (over := taken.get(service, 0) - room) > 0:
            message = f"{name} has {count_units(room + over, service)}, with room for {room}."
            yield Finding(
                rule=Rule.CAPACITY, message=message, affiliate=name, subject=service, amount=over
            )
    yield from _check_minimums(ledger, name, bounds.minimums, "its minimum")
    if ledger.whole_year:
        yield from check_average(ledger, name)


def check_targets(ledger: Ledger, name: str) -> Iterator[Finding]:
    """Where a weekly round leaves the affiliate behind its targets, which breaks no rule."""
    if not ledger.whole_year:
        targets = ledger.bounds[name].targets
        yield from _check_minimums(ledger, name, targets, "its target for the year so far")
        yield from check_average(ledger, name)


def check_average(ledger: Ledger, name: str, added: Needs | None = None) -> Iterator[Finding]:
    if short := ledger.count_people_short(name, added):
        bounds, counts = ledger.bounds[name], (ledger.taken[name], added or {})
        people = bounds.past_people + sum(count.get(PEOPLE, 0) for count in counts)
        cases = bounds.past_cases + sum(count.get(CASES, 0) for count in counts)
        # Rounded down, so that it never reads the same as the minimum.
        average = format_decimal(Fraction(100 * people // cases, 100))
        message = (
            f"The average family size at {name} {'would be' if added else 'is'} {average}, "
            f"under its minimum of {format_decimal(bounds.average_size)}."
        )
        yield Finding(rule=Rule.AVERAGE_SIZE, message=message, affiliate=name, amount=short)


def _check_minimums(ledger: Ledger, name: str, wanted: Needs, label: str) -> Iterator[Finding]:
    for service, short in ledger.find_shortfall(name, wanted).items():
        message = f"{name} is {count_units(short, service)} short of {label}."
        yield Finding(
            rule=Rule.MINIMUM, message=message, affiliate=name, subject=service, amount=short
        )


def _about(case: Case, name: str | None, rule: Rule, message: str) -> Finding:
    return Finding(rule=rule, message=message, case=case.number, affiliate=name)
