"""A result as tables, for downloads and the command line."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from placement.files.writing import Cell, Sheet
from scoring.backtest.result import Result, Row

_GAIN = (
    "expected_employed",
    "predicted_gain",
    "predicted_gain_share",
    "held_out_estimate",
    "held_out_low",
    "held_out_high",
    "resampled_expected_employed",
    "resampled_low",
    "resampled_high",
    "cases_unplaced",
    "people_unplaced",
)
_SPREAD = (
    "average_size_deviation",
    "affiliates_under_90",
    "cases_unsupported",
    "people_unsupported",
    "cases_unsupported_share",
    "people_unsupported_share",
)
SERIES = ("comparison", "optimized", "balanced")
SIZES = ("1", "2", "3", "4", "5", "6+")


def _list_summary(result: Result) -> Iterator[Row]:
    comparison = result.data["comparison"]
    yield {"item": "Answer", "value": result.answer}
    yield {"item": "Check against outcomes", "value": result.check}
    yield {"item": "Who gains", "value": result.fairness}
    yield {"item": "Compared with", "value": result.comparison_name}
    yield {"item": "Predicted to find work there", "value": comparison["expected_employed"]}
    yield {"item": "Predicted to find work with Annie", "value": result.weekly["expected_employed"]}
    yield from ({"item": "Note", "value": warning} for warning in result.warnings)
    if result.weekly["held_out"]:
        for assumption in result.data["model"]["assumptions"]:
            yield {"item": "The check assumes", "value": assumption}


def _list_scenarios(result: Result) -> Iterator[Row]:
    for row in result.data["scenarios"]:
        yield row | {"supports": "on" if row["supports"] else "off"}


def _list_groups(result: Result) -> Iterator[Row]:
    for grouping in result.data["groups"]:
        for row in grouping["groups"]:
            chances = {f"{key}_chance": row[key] for key in SERIES[:2]}
            yield row | chances | {"by": grouping["by"], "group": row["name"]}


def _list_capacities(result: Result) -> Iterator[Row]:
    for row in result.data["capacities"]:
        yield row | {"affiliate": row["name"], "predicted_gain_from_10_more": row["gain"]}


def list_chance_shares(result: Result) -> Iterator[Row]:
    chances = result.data["figures"]["chances"]
    steps = len(chances["comparison"]) - 1
    for step in range(steps + 1):
        yield {"chance_at_most": step / steps} | {key: chances[key][step] for key in SERIES}


def _list_affiliates(result: Result) -> Iterator[Row]:
    for row in result.data["figures"]["affiliates"]:
        for key in SERIES:
            sizes = zip(SIZES, row[key]["sizes"] or (), strict=False)
            counts = {f"cases_of_{size}": count for size, count in sizes}
            yield row[key] | counts | {"affiliate": row["name"], "placement": key}


_TABLES: Mapping[str, tuple[Callable[[Result], Iterable[Row]], tuple[str, ...]]] = {
    "summary": (_list_summary, ("item", "value")),
    "scenarios": (
        _list_scenarios,
        (
            *("max_fill", "min_fill", "min_average_size", "supports", "status"),
            *(*_GAIN, *_SPREAD, "bound", "seconds"),
        ),
    ),
    "rounds": (
        lambda result: result.data["rounds"],
        ("rounds", "look_ahead", "spread_evenly", *_GAIN, "share_of_hindsight", "unevenness"),
    ),
    "objectives": (
        lambda result: result.data["objectives"],
        ("objective", *_GAIN, "families_with_work"),
    ),
    "groups": (
        _list_groups,
        ("by", "group", "adults", "comparison_chance", "optimized_chance", "worse"),
    ),
    "capacities": (_list_capacities, ("affiliate", "capacity", "predicted_gain_from_10_more")),
    "chances": (list_chance_shares, ("chance_at_most", *SERIES)),
    "affiliates": (
        _list_affiliates,
        ("affiliate", "placement", "chance", "average_size", *(f"cases_of_{s}" for s in SIZES)),
    ),
}
NAMES = tuple(_TABLES)


def make_table(result: Result, name: str) -> Sheet:
    list_rows, header = _TABLES[name]
    flat = map(_flatten, list_rows(result))
    return name, header, [[_round(row.get(column)) for column in header] for row in flat]


def _flatten(row: Row) -> dict[str, Any]:
    parts = ((key, row.get(key) or {}) for key in ("held_out", "resampled"))
    return {**row, **{f"{key}_{k}": value for key, part in parts for k, value in part.items()}}


def _round(cell: Cell) -> Cell:
    return round(cell, 4) if isinstance(cell, float) else cell
