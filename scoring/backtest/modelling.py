"""Score a year by a model that has seen nothing of it, and keep what can check those scores."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from placement.engine.problem import Case, Placement, Problem
from scoring.backtest.year import Evidence, Year, list_sexes, select_year
from scoring.learning.features import Floats
from scoring.learning.honest_gain import ASSUMPTIONS, CannotEstimate, HeldOut
from scoring.learning.model import METHODS, Model
from scoring.learning.past_year import resample_scores, score_families, train_before
from scoring.learning.people import Person
from scoring.learning.progress import Progress
from scoring.learning.training import Options

RESAMPLES = 50
NO_OUTCOMES = "Where the families really went is not known, so outcomes cannot check the gain."


@dataclass(frozen=True, kw_only=True)
class Records:
    """What an agency knows about a year. Affiliates go by name throughout."""

    problem: Problem  # Cases in order of arrival.
    placed_at: Mapping[str, str]
    first_day: date
    people: Sequence[Person]  # The working-age members of the year's cases and the past ones.
    history: Sequence[Person]  # Outcomes of any time. Only earlier ones are learned from.
    past_cases: Sequence[Case] = ()


def score_year(records: Records, method: str, options: Options, progress: Progress) -> Year:
    """Raises `CannotTrain` or `CannotTest`."""
    numbers = {case.number for case in records.problem.cases}
    # By number as well as by date, in case a family of the year has a wrong date in the history.
    history = [person for person in records.history if person.family not in numbers]
    model = train_before(history, records.first_day, method, options, progress)
    names = [affiliate.name for affiliate in records.problem.affiliates]
    chances = score_families(model, method, records.people, names)

    def score(case: Case) -> Case:
        members = chances.get(case.number, {} if case.adults else dict.fromkeys(names, ()))
        totals = {name: math.fsum(each) for name, each in members.items()}
        return replace(case, scores=totals, member_scores=members)

    cases = tuple(map(score, records.problem.cases))
    year = select_year(replace(records.problem, cases=cases), records.placed_at)
    tested = {case.number for case in year.problem.cases}
    people = [person for person in records.people if person.family in tested]
    estimate_gain, why_not = _prepare_estimate(year, model, method, people)
    evidence = Evidence(
        model={
            "method": METHODS[method],
            "trained_before": records.first_day.isoformat(),
            "resamples": options.resamples,
            "pooled": [name for name in names if model.groups.is_pooled(name)],
            "affiliates_told_apart": len(model.groups.own),
            "assumptions": list(ASSUMPTIONS),
            "why_no_estimate": why_not,
        },
        resampled=_resample(year.problem, model, method, people),
        estimate_gain=estimate_gain,
        past_cases=[scored for case in records.past_cases if (scored := score(case)).scores],
    )
    return replace(year, sexes=list_sexes(people), evidence=evidence)


def _prepare_estimate(
    year: Year, model: Model, method: str, people: Sequence[Person]
) -> tuple[Callable[[Placement], Mapping[str, Any] | None], str]:
    if year.actual is None:
        return lambda _: None, NO_OUTCOMES
    try:
        held_out = HeldOut(model, method, people)
    except CannotEstimate as lack:
        return lambda _: None, str(lack)

    def estimate(placement: Placement) -> Mapping[str, Any]:
        gain = held_out.estimate_gain(placement)
        return asdict(gain) | {"verdict": gain.verdict}

    return estimate, ""


def _resample(problem: Problem, model: Model, method: str, people: Sequence[Person]) -> Floats:
    names = [affiliate.name for affiliate in problem.affiliates]
    grids = np.zeros((len(model.resampled.get(method, ())), len(problem.cases), len(names)))
    for grid, chances in zip(grids, resample_scores(model, method, people, names), strict=True):
        for row, case in enumerate(problem.cases):
            if members := chances.get(case.number):
                grid[row] = [sum(members[name]) for name in names]
    return grids
