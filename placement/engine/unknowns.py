"""Warnings about the input: one for each kind of gap, however many cases it touches."""

from collections.abc import Iterator, Sequence

from placement.engine.limits import round_room
from placement.engine.problem import (
    CASES,
    COMPATIBILITY,
    LANGUAGE,
    NATIONALITY,
    PEOPLE,
    SINGLE_PARENT,
    Limit,
    Objective,
    Problem,
)
from placement.engine.scores import find_unscored_affiliates
from placement.engine.supports import list_needs
from placement.engine.wording import count_units, join_names, name_cases


def list_warnings(problem: Problem) -> tuple[str, ...]:
    if not problem.cases:
        return ()
    return (*_warn_of_scores(problem), *_warn_of_limits(problem), *_warn_of_supports(problem))


def _warn_of_scores(problem: Problem) -> Iterator[str]:
    unscored = [case.number for case in problem.cases if not case.scores]
    if len(unscored) == len(problem.cases):
        yield "There are no scores, so families go to the affiliates with most room."
    elif unscored:
        yield (
            f"There is no score for {_name_families(problem, unscored)}. Families without one "
            "go to the affiliates with most room and are counted apart."
        )
    if names := find_unscored_affiliates(problem):
        has, takes = ("has", "it takes") if len(names) == 1 else ("have", "they take")
        yield (
            f"{join_names(names)} {has} no scores, "
            f"so {takes} no scored family and {has} no minimum."
        )
    if problem.rules.objective is not Objective.SUM:
        summed = [
            case.number
            for case in problem.cases
            if any(score and not case.member_scores.get(at) for at, score in case.scores.items())
        ]
        if summed:
            yield (
                f"Members' own scores are missing for {_name_families(problem, summed)}, "
                "so the family's total is optimized instead."
            )


def _warn_of_limits(problem: Problem) -> Iterator[str]:
    unlimited = [
        affiliate.name
        for affiliate in problem.affiliates
        if all(
            round_room(service, affiliate.limits.get(service, Limit()), problem.rules) is None
            for service in (PEOPLE, CASES)
        )
    ]
    if unlimited:
        yield f"No limit on people or families is set for {_name_affiliates(problem, unlimited)}."


def _warn_of_supports(problem: Problem) -> Iterator[str]:
    cases, affiliates = problem.cases, problem.affiliates
    unknown = {
        LANGUAGE: (
            [case.number for case in cases if case.languages is None],
            [affiliate.name for affiliate in affiliates if affiliate.languages is None],
        ),
        NATIONALITY: (
            [case.number for case in cases if case.nationality is None],
            [affiliate.name for affiliate in affiliates if affiliate.nationalities is None],
        ),
        SINGLE_PARENT: ([case.number for case in cases if case.single_parent is None], []),
    }
    for need in dict.fromkeys(need for case in cases for need in list_needs(case)):
        silent = [affiliate.name for affiliate in affiliates if need not in affiliate.offers]
        unknown[need] = (unknown.get(need, ([], []))[0], silent)
    for support, (numbers, names) in unknown.items():
        if support not in problem.rules.ignored_supports and (numbers or names):
            sides = [_name_families(problem, numbers)] if numbers else []
            sides += [_name_affiliates(problem, names)] if names else []
            yield (
                f"Nothing is recorded on “{support}” for {' or for '.join(sides)}, "
                "so it does not restrict placement there."
            )
    if COMPATIBILITY not in problem.rules.ignored_supports:
        yield from _warn_of_compatibility(problem)


def _warn_of_compatibility(problem: Problem) -> Iterator[str]:
    tables = [case.compatibility for case in problem.cases if case.compatibility]
    if not tables:
        return
    names = [affiliate.name for affiliate in problem.affiliates]
    listed = {name for name in names if any(name in table for table in tables)}
    gaps = []
    if numbers := [case.number for case in problem.cases if not case.compatibility]:
        gaps.append(_name_families(problem, numbers))
    if absent := [name for name in names if name not in listed]:
        gaps.append(_name_affiliates(problem, absent))
    if cells := sum(len(listed.difference(table)) for table in tables):
        gaps.append(f"{cells} {'pair' if cells == 1 else 'pairs'} of family and affiliate")
    if gaps:
        yield (
            f"The compatibility table has no entry for {' or for '.join(gaps)}, "
            "so it does not restrict placement there."
        )


def _name_families(problem: Problem, numbers: Sequence[str]) -> str:
    if len(numbers) == len(problem.cases) > 1:
        return "any family"
    if len(numbers) == 1:
        return name_cases(numbers)
    return f"{count_units(len(numbers), CASES)} ({name_cases(numbers)})"


def _name_affiliates(problem: Problem, names: Sequence[str]) -> str:
    return "any affiliate" if len(names) == len(problem.affiliates) > 1 else join_names(names)
