"""Five-fold cross-validation on AUC. Relatives are alike, so a family stays in one fold."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from scoring.learning import estimators
from scoring.learning.estimators import Tuning
from scoring.learning.features import Floats
from scoring.learning.metrics import Bools, measure_auc
from scoring.learning.model import METHODS
from scoring.learning.progress import Progress
from scoring.learning.sample import Sample

FOLDS = 5
# The useful penalty grows with the root of the row count, so C is these over that root.
_LASSO_STRENGTHS = (1.0, 1.6, 2.5, 4.0, 6.3, 10.0, 16.0, 25.0)
# Learning rate and depth. The number of trees is read off along the way.
_TREE_SHAPES = ((0.1, 2), (0.04, 2), (0.1, 4), (0.04, 4))
_MOST_TREES, _FEWEST_TREES, _TREE_STEP = 160, 30, 10


def split_folds(sample: Sample, seed: int) -> list[Bools]:
    """The rows that each fold holds out. Families with work are dealt out evenly."""
    working = np.bincount(sample.family, weights=sample.employed)
    order = np.lexsort((np.random.default_rng(seed).random(len(working)), working))
    fold = np.argsort(order) % FOLDS
    return [fold[sample.family] == each for each in range(FOLDS)]


def list_candidates(method: str, rows: int, *, quick: bool) -> list[Tuning]:
    if method == "lasso":
        strengths = _LASSO_STRENGTHS[1:6:2] if quick else _LASSO_STRENGTHS
        return [{"c": round(strength / rows**0.5, 5)} for strength in strengths]
    if quick:
        return [{"learning_rate": 0.15, "depth": 3, "trees": _FEWEST_TREES + _TREE_STEP}]
    return [
        {"learning_rate": rate, "depth": depth, "trees": _MOST_TREES}
        for rate, depth in _TREE_SHAPES
    ]


def tune(
    method: str,
    sample: Sample,
    folds: Sequence[Bools],
    candidates: Sequence[Tuning],
    progress: Progress,
) -> dict[str, Any]:
    """The candidate with the best mean AUC. Of equals, the first, which is the simplest."""
    areas: dict[tuple[tuple[str, Any], ...], list[float]] = defaultdict(list)
    for candidate in candidates:
        for held_out in folds:
            progress.begin_fit(f"Tuning: {METHODS[method]}")
            fitting, judging = sample.take(~held_out), sample.take(held_out)
            if fitting.has_both_outcomes and judging.has_both_outcomes:
                for tried, chances in _try(method, fitting, judging, candidate):
                    area = measure_auc(judging.employed, chances)
                    areas[tuple(tried.items())].append(area or 0.0)
    if not areas:
        return {**candidates[0], "auc": None}
    best = max(areas, key=lambda tried: sum(areas[tried]))
    return {**dict(best), "auc": float(np.mean(areas[best]))}


def predict_held_out(
    method: str, sample: Sample, folds: Sequence[Bools], tuning: Tuning, progress: Progress
) -> Floats:
    """Each person's chance, from a fit that saw nobody of their family."""
    chances = np.zeros(len(sample))
    for held_out in folds:
        progress.begin_fit("Checking what the affiliate adds")
        predictor = estimators.fit(method, sample.take(~held_out), tuning)
        chances[held_out] = sample.take(held_out).predict(predictor)
    return chances


def _try(
    method: str, fitting: Sample, judging: Sample, candidate: Tuning
) -> Iterator[tuple[Tuning, Floats]]:
    if method == "lasso":
        yield candidate, judging.predict(estimators.fit(method, fitting, candidate))
        return
    trees = estimators.fit_trees(fitting, candidate)
    stages = trees.staged_decision_function(estimators.mark_groups(judging))
    for count, odds in enumerate(stages, start=1):
        if count >= _FEWEST_TREES and count % _TREE_STEP == 0:
            yield {**candidate, "trees": count}, odds.ravel().copy()
