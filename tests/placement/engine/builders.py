"""Short ways to write a made-up problem."""

from placement.engine.problem import Affiliate, Case, Limit, Problem, Rules
from placement.engine.solve import solve


def family(number, size=1, *, Ash=None, Bay=None, Cove=None, **fields):  # noqa: N803
    """`size` adults, with a score at each affiliate that is given one."""
    scores = {"Ash": Ash, "Bay": Bay, "Cove": Cove}
    fields = {name: frozenset(v) if isinstance(v, set) else v for name, v in fields.items()}
    scores = {name: score for name, score in scores.items() if score is not None}
    return Case(number=number, adults=size, scores=scores, **fields)


def office(name, people=None, *, limits=None, **fields):
    """`people` is a capacity or a whole Limit."""
    limit = people if isinstance(people, Limit) else Limit(capacity=people)
    fields = {name: frozenset(v) if isinstance(v, set) else v for name, v in fields.items()}
    return Affiliate(name=name, limits={"people": limit, **(limits or {})}, **fields)


def round_of(cases, affiliates, *, current=None, **rules):
    return Problem(
        cases=tuple(cases), affiliates=tuple(affiliates), rules=Rules(**rules), current=current
    )


def place(cases, affiliates, **rules):
    return solve(round_of(cases, affiliates, **rules)).placement


def list_broken(review):
    return [(finding.rule, finding.case, finding.affiliate) for finding in review.findings]
