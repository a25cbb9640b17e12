"""Who gains: the predicted chance of work by nationality, sex, family size and parenthood."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from placement.engine.problem import LARGE_FAMILY_SIZE, Case, Placement
from scoring.backtest.judging import MIN_FAMILIES, list_chances
from scoring.backtest.year import Year

UNKNOWN, OTHERS = "Not recorded", "All others"
_SEXES = {"F": "Women", "M": "Men", "X": "Another sex"}
_PARENTS = {True: "Single-parent families", False: "Other families", None: UNKNOWN}
_ROUNDING = 0.0005  # A smaller fall would read as "worse by 0.0 points".


@dataclass(frozen=True)
class _Adult:
    case: Case
    sex: str
    before: float
    after: float


def _name_size(size: int) -> str:
    if size >= LARGE_FAMILY_SIZE:
        return f"{LARGE_FAMILY_SIZE} or more people"
    return f"{size} people" if size > 1 else "1 person"


_GROUPINGS: dict[str, Callable[[_Adult], str]] = {
    "Nationality": lambda adult: adult.case.nationality or UNKNOWN,
    "Sex": lambda adult: _SEXES.get(adult.sex, UNKNOWN),
    "Family size": lambda adult: _name_size(adult.case.size),
    "Single parenthood": lambda adult: _PARENTS[adult.case.single_parent],
}


def compare_groups(
    year: Year, placement: Placement, comparisons: Sequence[Placement]
) -> list[dict[str, Any]]:
    """A grouping has no rows where it is not recorded, or would single out a few families."""
    adults = []
    for case in year.problem.cases:
        drawn = zip(*(list_chances(case, each[case.number]) for each in comparisons), strict=True)
        after = list_chances(case, placement[case.number])
        # A family's total, shared out evenly, says nothing about its women and its men.
        sexes = year.sexes.get(case.number) if case.member_scores else None
        for sex, before, chance in zip(sexes or [""] * len(after), drawn, after, strict=True):
            adults.append(_Adult(case, sex, fmean(before), chance))
    groupings = []
    for title, name_group in _GROUPINGS.items():
        groups = defaultdict(list)
        for adult in adults:
            groups[name_group(adult)].append(adult)
        shown = _merge_small(groups)
        rows = [_describe(*group) for group in shown.items()] if len(shown) > 1 else []
        groupings.append({"by": title, "recorded": set(groups) != {UNKNOWN}, "groups": rows})
    return groupings


def _merge_small(groups: Mapping[str, list[_Adult]]) -> dict[str, list[_Adult]]:
    """Leaving a small group out would not do: the total less the rest would give it away."""
    kept, others = dict(groups), list[_Adult]()
    for name in sorted(groups, key=lambda name: _count_families(groups[name])):
        if (
            _count_families(groups[name]) < MIN_FAMILIES
            or 0 < _count_families(others) < MIN_FAMILIES
        ):
            others += kept.pop(name)
    names = sorted(kept, key=lambda name: (name == UNKNOWN, name))
    return {name: kept[name] for name in names} | ({OTHERS: others} if others else {})


def _count_families(adults: Sequence[_Adult]) -> int:
    return len({adult.case.number for adult in adults})


def _describe(name: str, adults: Sequence[_Adult]) -> dict[str, Any]:
    before, after = fmean(a.before for a in adults), fmean(a.after for a in adults)
    return {
        "name": name,
        "adults": len(adults),
        "comparison": before,
        "optimized": after,
        "worse": after < before - _ROUNDING,
    }
