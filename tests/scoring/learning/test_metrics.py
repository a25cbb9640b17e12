import numpy as np
import pytest
from sklearn import metrics as reference

from scoring.learning import metrics


@pytest.mark.parametrize("seed", range(3))
def test_the_figures_are_those_of_scikit_learn(seed):
    rng = np.random.default_rng(seed)
    chances = rng.random(400).round(1)  # With many ties.
    employed = rng.random(400) < chances

    figures = metrics.measure(employed, chances)

    assert figures == pytest.approx(
        {
            "misclassification": 1 - reference.accuracy_score(employed, chances > 0.5),
            "recall": reference.recall_score(employed, chances > 0.5),
            "precision": reference.precision_score(employed, chances > 0.5),
            "auc": reference.roc_auc_score(employed, chances),
            "brier": reference.brier_score_loss(employed, chances),
            "predicted_employed": chances.sum(),
            "actual_employed": employed.sum(),
        }
    )
    area = np.trapezoid(metrics.trace_roc(employed, chances), dx=0.02)
    assert area == pytest.approx(figures["auc"], abs=0.003)


def test_what_cannot_be_measured_is_none():
    figures = metrics.measure(np.zeros(5, dtype=bool), np.full(5, 0.2))
    assert [figures[name] for name in ("recall", "precision", "auc")] == [None] * 3


def test_calibration_marks_a_group_that_is_misjudged_and_shows_no_small_group():
    groups = ["right"] * 100 + ["wrong"] * 100 + ["few"] * 6 + ["fewer"] * 4
    employed = np.array([True, False] * 50 + [False] * 100 + [True] * 10)

    rows = metrics.calibrate_by(employed, np.full(210, 0.5), groups)

    assert [(row["group"], row["people"], row["actual"]) for row in rows] == [
        ("right", 100, 0.5),
        ("wrong", 100, 0),
        ("", 10, 1),
    ]
    assert [row["beyond_chance"] for row in rows[:2]] == [False, True]
    assert len(metrics.calibrate_by(employed[:-1], np.full(209, 0.5), groups[:-1])) == 2


def test_relatives_with_one_outcome_are_no_more_evidence_than_one_of_them():
    rng = np.random.default_rng(0)
    chances, rival = rng.random(50), np.full(50, 0.5)
    arrays = rng.random(50) < chances, chances, rival, np.arange(50)

    alone = metrics.compare_brier(*arrays)

    assert metrics.compare_brier(*(np.repeat(each, 4) for each in arrays)) == pytest.approx(alone)
