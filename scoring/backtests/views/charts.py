"""A result's figures as SVG coordinates. The templates put the same numbers in tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from scoring.backtest.figures import MIN_FAMILIES_AT_AFFILIATE
from scoring.backtest.result import Result, Row
from scoring.backtest.tables import SERIES, SIZES, list_chance_shares
from scoring.views.charts import Chart, trace

LEFT, WIDTH, TOP, ROW_HEIGHT = 130, 330, 26, 19


@dataclass(frozen=True)
class Mark:
    style: str  # Its CSS class.
    x: float
    width: float = 0


@dataclass(frozen=True, kw_only=True)
class RowChart:
    """One row for each affiliate, along one scale."""

    title: str
    rows: list[tuple[str, int, list[Mark]]]  # Name, y and marks.
    ticks: list[tuple[float, str]]

    @property
    def height(self) -> int:
        return TOP + ROW_HEIGHT * len(self.rows)


def compare_totals(result: Result) -> list[Row]:
    data = result.data
    totals = [
        (result.comparison_name, "comparison", data["comparison"]["expected_employed"]),
        ("Annie, each week on its own", "other", result.myopic["expected_employed"]),
        ("Annie, weekly and looking ahead", "optimized", result.weekly["expected_employed"]),
        ("The whole year known in advance", "other", data["hindsight"]),
    ]
    most = max(total for *_, total in totals) or 1
    return [{"name": n, "style": s, "total": t, "width": 100 * t / most} for n, s, t in totals]


def scale_gains(rows: Sequence[Row]) -> list[Row]:
    most = max((row["gain"] for row in rows), default=0) or 1
    return [{**row, "width": 100 * row["gain"] / most} for row in rows]


def draw_figures(result: Result) -> dict[str, Any]:
    figures = result.data["figures"]
    size = figures["balanced"]["min_average_size"]
    series = {
        "comparison": result.comparison_name,
        "optimized": "Optimized",
        "balanced": "Optimized, average family size at least "
        + ("as it really was" if result.is_actual else size),
    }
    shown = [row for row in figures["affiliates"] if any(row[k]["average_size"] for k in SERIES)]
    return {
        "series": series,
        "sizes": SIZES,
        "affiliates": shown,
        "min_families": MIN_FAMILIES_AT_AFFILIATE,
        "likely": [(name, _share_likely(figures["chances"][key])) for key, name in series.items()],
        "chance_rows": list(list_chance_shares(result)),
        "distribution": _plot_distribution(figures["chances"]),
        "chances": _plot_dots("Average predicted chance of work", shown, "chance"),
        "averages": _plot_dots("Average family size", shown, "average_size"),
        "mixes": [
            (series[key], _plot_sizes(shown, key), [(r["name"], r[key]["sizes"]) for r in shown])
            for key in SERIES[1:]
        ],
    }


def _share_likely(shares: Sequence[float]) -> float:
    """Of those with a better than even chance."""
    return 1 - shares[len(shares) // 2]


def _plot_distribution(shares: Row) -> Chart:
    steps = len(shares[SERIES[0]]) - 1
    return Chart(
        title="Share of working-age people with at most each predicted chance of work",
        x_label="Predicted chance of work",
        y_label="People with this chance or less",
        shapes=[
            trace(f"line {key}", ((at / steps, share) for at, share in enumerate(shares[key])))
            for key in SERIES
        ],
    )


def _plot_dots(title: str, rows: Sequence[Row], measure: str) -> RowChart:
    values = [{k: row[k][measure] for k in SERIES if row[k][measure] is not None} for row in rows]
    ticks = _choose_ticks(max((v for each in values for v in each.values()), default=1))
    marks = []
    for each in values:
        dots = [Mark(key, _place(value, ticks)) for key, value in each.items()]
        xs = [dot.x for dot in dots]
        marks.append([Mark("span", min(xs), max(xs) - min(xs)), *dots] if dots else [])
    return _assemble(title, rows, marks, ticks, ".0%" if measure == "chance" else "g")


def _plot_sizes(rows: Sequence[Row], key: str) -> RowChart:
    """On the same scale for every placement."""
    totals = (sum(row[each]["sizes"] or ()) for row in rows for each in SERIES)
    ticks = _choose_ticks(max(totals, default=1))
    marks = []
    for row in rows:
        counts = row[key]["sizes"] or []
        marks.append(
            [
                Mark(f"size-{at + 1}", _place(sum(counts[:at]), ticks), WIDTH * count / ticks[-1])
                for at, count in enumerate(counts)
                if count
            ]
        )
    return _assemble("Families of each size", rows, marks, ticks, "g")


def _choose_ticks(most: float) -> list[float]:
    """From zero, in at most six round steps."""
    most = most or 1
    unit = 10.0 ** math.floor(math.log10(most / 6))
    step = next(unit * times for times in (1, 2, 5, 10) if 6 * unit * times >= most)
    return [step * count for count in range(math.ceil(most / step) + 1)]


def _place(value: float, ticks: Sequence[float]) -> float:
    return round(LEFT + WIDTH * value / ticks[-1], 1)


def _assemble(
    title: str, rows: Sequence[Row], marks: list[list[Mark]], ticks: Sequence[float], style: str
) -> RowChart:
    return RowChart(
        title=f"{title} at each affiliate",
        rows=[(row["name"], TOP + ROW_HEIGHT * at + 5, marks[at]) for at, row in enumerate(rows)],
        ticks=[(_place(tick, ticks), format(tick, style)) for tick in ticks],
    )
