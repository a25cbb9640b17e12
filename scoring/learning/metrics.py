"""How good predicted chances are. Every result is plain data; None cannot be measured."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scoring.learning.features import Floats, Ints

Bools = NDArray[np.bool_]

THRESHOLD = 0.5
MIN_SHOWN_ROWS = 10  # A smaller group's outcomes could be traced to its members.
Z_95 = 1.96


def measure_auc(employed: Bools, chances: Floats) -> float | None:
    positives, negatives = int(employed.sum()), int((~employed).sum())
    if not positives or not negatives:
        return None
    _, place, counts = np.unique(chances, return_inverse=True, return_counts=True)
    ranks = (counts.cumsum() - (counts - 1) / 2)[place]
    return float(ranks[employed].sum() - positives * (positives + 1) / 2) / (positives * negatives)


def measure_misclassification(employed: Bools, chances: Floats) -> float:
    return float(np.mean((chances > THRESHOLD) != employed))


def measure(employed: Bools, chances: Floats) -> dict[str, Any]:
    called = chances > THRESHOLD
    hits = int((called & employed).sum())
    return {
        "misclassification": measure_misclassification(employed, chances),
        "recall": hits / int(employed.sum()) if employed.any() else None,
        "precision": hits / int(called.sum()) if called.any() else None,
        "auc": measure_auc(employed, chances),
        "brier": float(np.mean((chances - employed) ** 2)),
        "predicted_employed": float(chances.sum()),
        "actual_employed": int(employed.sum()),
    }


def trace_roc(employed: Bools, chances: Floats) -> list[float]:
    """The true positive rate at false positive rates of 0%, 2%, 4% and so on to 100%."""
    if employed.all() or not employed.any():
        return []
    _, place = np.unique(-chances, return_inverse=True)
    true, false = (
        np.append(0, np.bincount(place, weights=side).cumsum() / side.sum())
        for side in (employed, ~employed)
    )
    return [float(rate) for rate in np.interp(np.linspace(0, 1, 51), false, true)]


def calibrate(employed: Bools, chances: Floats) -> list[dict[str, Any]]:
    """Up to ten equal groups, from the lowest chances to the highest."""
    count = min(10, len(chances) // (2 * MIN_SHOWN_ROWS)) or 1
    edges = np.quantile(chances, np.linspace(0, 1, count + 1)[1:-1])
    bins = np.searchsorted(edges, chances)
    return [
        _compare(employed[bins == each], chances[bins == each])
        for each in np.unique(bins)
        if (bins == each).sum() >= MIN_SHOWN_ROWS
    ]


def calibrate_by(employed: Bools, chances: Floats, groups: Sequence[str]) -> list[dict[str, Any]]:
    """Small groups are counted together with the unknown, under the empty name."""
    names, place, counts = np.unique(groups, return_inverse=True, return_counts=True)
    merged = np.where(counts >= MIN_SHOWN_ROWS, names, "")[place]
    return [
        {"group": str(name), **_compare(employed[merged == name], chances[merged == name])}
        for name in sorted(set(merged), key=lambda name: (not name, name))
        if (merged == name).sum() >= MIN_SHOWN_ROWS
    ]


def compare_brier(
    employed: Bools, chances: Floats, rival: Floats, families: Ints
) -> dict[str, Any]:
    """How much lower the Brier score is than the rival's. Relatives count as one observation."""
    gains = (rival - employed) ** 2 - (chances - employed) ** 2
    gain = float(gains.mean())
    count = len(np.unique(families))
    if count < 2:
        return {"gain": gain, "margin": None, "measurable": False}
    by_family = np.bincount(families, weights=gains - gain)
    margin = Z_95 * float(np.sqrt((by_family**2).sum() * count / (count - 1))) / len(gains)
    return {"gain": gain, "margin": margin, "measurable": gain - margin > 1e-6}


def _compare(employed: Bools, chances: Floats) -> dict[str, Any]:
    noise = Z_95 * float(np.sqrt((chances * (1 - chances)).sum()))
    return {
        "people": len(chances),
        "predicted": float(chances.mean()),
        "actual": float(employed.mean()),
        "beyond_chance": abs(float(chances.sum() - employed.sum())) > noise + 0.5,
    }
