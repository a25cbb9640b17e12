"""How likely staff were to send each family to each affiliate, judging by what they did."""

import warnings
from collections.abc import Sequence

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from threadpoolctl import threadpool_limits

from scoring.learning.features import Floats, Ints, encode_people
from scoring.learning.metrics import Bools
from scoring.learning.people import Person
from scoring.learning.screening import choose_features

_FOLDS = 3
_STRENGTHS = (0.02, 0.1, 0.5, 2.5, 12.5)  # Inverse penalties, the most cautious first.
# The penalty that predicts best leaves part of the steering uncorrected, which is bias.
_LOOSENING = 5


def estimate_propensities(people: Sequence[Person], family: Ints, sent_to: Ints) -> Floats:
    """A row for each family and a column for each affiliate.

    `family` numbers each person's family from 0, and `sent_to` each family's affiliate. The
    answer is each affiliate's share of the families, unless a multinomial logit on their details
    does better in cross-validation. Details that the employment model leaves out count here.
    """
    x = _describe_families(people, family)
    with threadpool_limits(1):
        best, least_loss = None, _cross_validate(x, sent_to, None)
        for strength in _STRENGTHS:
            loss = _cross_validate(x, sent_to, strength)
            if loss > least_loss - 1:
                break
            best, least_loss = strength, loss
        return _predict(x, sent_to, np.ones(len(x), dtype=bool), best and best * _LOOSENING)


def _describe_families(people: Sequence[Person], family: Ints) -> Floats:
    """Each column's lowest and highest value: staff ask whether anyone speaks English."""
    members = encode_people(choose_features(people, left_out=())[0], people)
    sizes = np.bincount(family)
    in_order, starts = members[np.argsort(family)], sizes.cumsum() - sizes
    ends = (each.reduceat(in_order, starts) for each in (np.minimum, np.maximum))
    x: Floats = np.unique(np.column_stack([*ends, sizes]), axis=1)
    x -= x.mean(axis=0)
    return x


def _cross_validate(x: Floats, sent_to: Ints, strength: float | None) -> float:
    # Each affiliate's families are dealt out evenly.
    fold = np.argsort(np.argsort(sent_to, kind="stable")) % _FOLDS
    chances = np.empty(len(x))
    for each in range(_FOLDS):
        rows = np.flatnonzero(fold == each)
        chances[rows] = _predict(x, sent_to, fold != each, strength)[rows, sent_to[rows]]
    return -float(np.log(np.maximum(chances, 1e-6)).sum())


def _predict(x: Floats, sent_to: Ints, fitting: Bools, strength: float | None) -> Floats:
    counts = np.bincount(sent_to[fitting], minlength=sent_to.max() + 1)
    chances: Floats = np.tile(counts / counts.sum(), (len(x), 1))
    if strength is not None and np.count_nonzero(counts) > 1:
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            logit = LogisticRegression(C=strength, tol=1e-3).fit(x[fitting], sent_to[fitting])
        chances[:, logit.classes_] = logit.predict_proba(x)
    return chances
