"""A report's plots as SVG coordinates. The templates put the same figures in tables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from scoring.learning.model import METHODS

LEFT, TOP, WIDTH, HEIGHT = 56, 10, 360, 220

Point = tuple[float, float]  # Each from 0 to 1.


@dataclass(frozen=True)
class Shape:
    style: str  # Its CSS class.
    points: str
    closed: bool = False


@dataclass(frozen=True, kw_only=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    shapes: list[Shape]
    dots: list[Point] = field(default_factory=list)
    x_end: int = 100

    @property
    def ticks(self) -> list[dict[str, str]]:
        shares = [step / 5 for step in range(6)]
        return [
            {
                "x": f"{LEFT + WIDTH * share:g}",
                "y": f"{TOP + HEIGHT * (1 - share):g}",
                "x_text": f"{self.x_end * share:g}" + ("%" if self.x_end == 100 else ""),
                "y_text": f"{share:.0%}",
            }
            for share in shares
        ]


def plot_roc(models: Mapping[str, Any]) -> Chart:
    return Chart(
        title="ROC curves of the five models",
        x_label="Wrongly expected to find work (false positives)",
        y_label="Rightly expected (true positives)",
        shapes=[
            trace(f"line {method}", [(0, 0), *((at / 50, rate) for at, rate in enumerate(roc))])
            for method in METHODS
            if (roc := models[method]["roc"])
        ],
    )


def tabulate_roc(models: Mapping[str, Any]) -> list[tuple[float, list[float]]]:
    if not models["constant"]["roc"]:
        return []
    return [(at / 50, [models[method]["roc"][at] for method in METHODS]) for at in range(0, 51, 5)]


def plot_calibration(figures: Mapping[str, Any], method: str) -> Chart:
    points = [(group["predicted"], group["actual"]) for group in figures["calibration"]]
    return Chart(
        title="Predicted chance against the share who found work",
        x_label="Predicted chance",
        y_label="Found work",
        shapes=[trace("line constant", [(0, 0), (1, 1)]), trace(f"line {method}", points)],
        dots=[_place(point) for point in points],
    )


def plot_intervals(bootstrap: Mapping[str, Any], method: str) -> Chart:
    bands = bootstrap["bands"]
    edges = {
        name: [((at + 0.5) / len(bands), band[name]) for at, band in enumerate(bands)]
        for name in ("low", "median", "high")
    }
    return Chart(
        title="Predicted chances with their 5th to 95th percentiles",
        x_label="People in the test, from lowest chance to highest",
        y_label="Predicted chance",
        shapes=[
            trace("area", [*edges["low"], *reversed(edges["high"])], closed=True),
            trace(f"line {method}", edges["median"]),
        ],
    )


def plot_widths(bootstrap: Mapping[str, Any]) -> Chart:
    """The last bar holds every range of 18 points or more."""
    counts = [each["people"] for each in bootstrap["interquartile_ranges"]]
    counts[9:] = [sum(counts[9:])]
    bars = []
    for at, count in enumerate(counts):
        start, end, height = (at + 0.05) / 10, (at + 0.95) / 10, count / sum(counts)
        corners = [(start, 0.0), (start, height), (end, height), (end, 0.0)]
        bars.append(trace("bar", corners, closed=True))
    return Chart(
        title="How wide people’s interquartile ranges are",
        x_label="Interquartile range in points (last bar: 18 or more)",
        y_label="Share of people",
        shapes=bars,
        x_end=20,
    )


def _place(point: Point) -> Point:
    return round(LEFT + WIDTH * point[0], 1), round(TOP + HEIGHT * (1 - point[1]), 1)


def trace(style: str, points: Iterable[Point], *, closed: bool = False) -> Shape:
    return Shape(style, " ".join(f"{x},{y}" for x, y in map(_place, points)), closed)
