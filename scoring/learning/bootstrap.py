"""How much the chances would differ had other families arrived: the paper's Figure 1."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from scoring.learning import estimators
from scoring.learning.estimators import Tuning
from scoring.learning.features import Floats
from scoring.learning.model import METHODS
from scoring.learning.predictors import Predictor
from scoring.learning.progress import Progress
from scoring.learning.sample import Sample

# Kept with the model, for the intervals of people yet to come. Trees take far more room.
KEPT = {"lasso": 200, "gbrt": 50}
_BANDS = 20
_WIDTH_EDGES = np.append(np.linspace(0, 0.2, 11), 1)


def resample_families(sample: Sample, rng: np.random.Generator) -> Sample:
    count = int(sample.family.max()) + 1
    draws = np.bincount(rng.integers(count, size=count), minlength=count)
    return sample.take(np.repeat(np.arange(len(sample)), draws[sample.family]))


def refit(
    method: str, tuning: Tuning, training: Sample, resamples: int, seed: int, progress: Progress
) -> Iterator[Predictor]:
    rng = np.random.default_rng(seed)
    for turn in range(resamples):
        progress.begin_fit(f"Resampling: {METHODS[method]}, {turn + 1:,} of {resamples:,}")
        yield estimators.fit(method, resample_families(training, rng), tuning)


def run_bootstrap(
    method: str,
    tuning: Tuning,
    training: Sample,
    test: Sample,
    *,
    resamples: int,
    seed: int,
    progress: Progress,
) -> tuple[list[Predictor], dict[str, Any]]:
    """The refitted models to keep, and a summary of the test people's intervals."""
    kept: list[Predictor] = []
    chances = np.empty((resamples, len(test)))
    for turn, predictor in enumerate(refit(method, tuning, training, resamples, seed, progress)):
        chances[turn] = test.predict(predictor)
        if turn < KEPT[method]:
            kept.append(predictor)
    return kept, _summarize(chances)


def _summarize(chances: Floats) -> dict[str, Any]:
    """In bands of people, so that the report holds nothing about any one of them."""
    low, lower, median, upper, high = np.percentile(chances, [5, 25, 50, 75, 95], axis=0)
    bands = np.array_split(np.argsort(median), min(_BANDS, len(median) // 5) or 1)
    counts, _ = np.histogram(upper - lower, _WIDTH_EDGES)
    return {
        "resamples": len(chances),
        "median_interquartile_range": float(np.median(upper - lower)),
        "interquartile_ranges": [
            {"from": float(start), "people": int(count)}
            for start, count in zip(_WIDTH_EDGES, counts, strict=False)
        ],
        "bands": [
            {
                "people": len(band),
                "low": float(low[band].mean()),
                "median": float(median[band].mean()),
                "high": float(high[band].mean()),
            }
            for band in bands
        ],
    }
