"""The paper's five models: fitted by scikit-learn, and turned into plain numbers."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.ensemble import GradientBoostingClassifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression

from scoring.learning.features import Floats
from scoring.learning.predictors import Linear, Predictor, Trees
from scoring.learning.sample import Sample

Tuning = Mapping[str, Any]

# Next to no penalty: just enough for an answer when a feature separates the outcomes.
_LOGIT_C = 100.0
_MIN_LOGIT_ROWS = 20


def fit(method: str, sample: Sample, tuning: Tuning) -> Predictor:
    # A fold or a resample of a small history can hold one outcome only.
    if method == "constant" or not sample.has_both_outcomes:
        return _fit_constant(sample)
    if method == "logit":
        return _share(_fit_logit(sample))
    if method == "logit_by_affiliate":
        return _fit_logit_by_affiliate(sample)
    if method == "lasso":
        return export_lasso(fit_lasso(sample, tuning), sample)
    return export_trees(fit_trees(sample, tuning), sample)


def interact(sample: Sample) -> Any:
    """The columns x, then (1, x) again for each group, zero outside it."""
    rows, width = len(sample), sample.x.shape[1] + 1
    columns = sample.group[:, None] * width + np.arange(width)
    values = np.column_stack([np.ones(rows), sample.x])
    by_group = sparse.csr_matrix(
        (values.ravel(), columns.ravel(), np.arange(rows + 1) * width),
        shape=(rows, sample.groups.count * width),
    )
    table = sparse.hstack([sparse.csr_matrix(sample.x), by_group], format="csr")
    table.eliminate_zeros()
    return table


def fit_lasso(sample: Sample, tuning: Tuning) -> Any:
    # liblinear penalizes the intercept; scaling it up makes that penalty negligible.
    estimator = LogisticRegression(
        C=tuning["c"], l1_ratio=1, solver="liblinear", intercept_scaling=100, random_state=0
    )
    return _fit_quietly(estimator, interact(sample), sample)


def export_lasso(estimator: Any, sample: Sample) -> Linear:
    shared, by_group = np.split(estimator.coef_[0], [sample.x.shape[1]])
    return Linear(
        np.append(estimator.intercept_, shared), by_group.reshape(sample.groups.count, -1)
    )


def mark_groups(sample: Sample) -> Floats:
    return np.hstack([sample.x, np.eye(sample.groups.count)[sample.group]])


def fit_trees(sample: Sample, tuning: Tuning) -> Any:
    # Not the histogram variant, whose trees can be read only through private attributes.
    estimator = GradientBoostingClassifier(
        learning_rate=tuning["learning_rate"],
        max_depth=tuning["depth"],
        n_estimators=tuning["trees"],
        min_samples_leaf=10,
        subsample=0.5,
        max_features=0.4,
        random_state=0,
    )
    return estimator.fit(mark_groups(sample), sample.employed)


def export_trees(estimator: Any, sample: Sample) -> Trees:
    """Relies on depth-first numbering, in which a node's left child comes next."""
    trees = [each.tree_ for each in estimator.estimators_[:, 0]]
    sizes = [tree.node_count for tree in trees]
    roots = np.cumsum([0, *sizes[:-1]])
    right = np.concatenate([tree.children_right for tree in trees])
    leaf = right < 0
    values = np.concatenate([tree.value.ravel() for tree in trees]) * estimator.learning_rate
    return Trees(
        start=_log_odds(float(sample.employed.mean())),
        roots=roots,
        column=np.where(leaf, -1, np.concatenate([tree.feature for tree in trees])),
        number=np.where(leaf, values, np.concatenate([tree.threshold for tree in trees])),
        above=np.where(leaf, 0, right + np.repeat(roots, sizes)),
    )


def _fit_constant(sample: Sample) -> Linear:
    half_a_person = 0.5 / len(sample)
    rate = min(max(float(sample.employed.mean()), half_a_person), 1 - half_a_person)
    return _share(np.append(_log_odds(rate), np.zeros(sample.x.shape[1])))


def _fit_logit(sample: Sample) -> Floats:
    if not sample.x.shape[1]:
        return _fit_constant(sample).shared
    estimator = _fit_quietly(LogisticRegression(C=_LOGIT_C, max_iter=500), sample.x, sample)
    return np.append(estimator.intercept_, estimator.coef_[0])


def _fit_logit_by_affiliate(sample: Sample) -> Linear:
    """A group with too little to go on keeps the logit of everyone."""
    shared = _fit_logit(sample)
    by_group = np.zeros((sample.groups.count, len(shared)))
    for group in range(sample.groups.count):
        part = sample.take(sample.group == group)
        if len(part) >= _MIN_LOGIT_ROWS and part.has_both_outcomes:
            by_group[group] = _fit_logit(part) - shared
    return Linear(shared, by_group)


def _fit_quietly(estimator: Any, table: Any, sample: Sample) -> Any:
    # A fit that stops a little short is judged like any other, by its test figures.
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return estimator.fit(table, sample.employed)


def _share(weights: Floats) -> Linear:
    return Linear(weights, np.zeros((1, len(weights))))


def _log_odds(rate: float) -> float:
    return float(np.log(rate / (1 - rate)))
