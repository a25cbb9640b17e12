"""What is known about a model's quality, as plain data that names no person."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from scoring.learning import metrics
from scoring.learning.features import Number
from scoring.learning.model import SCORING_METHODS, Model
from scoring.learning.people import Person
from scoring.learning.sample import Sample

_FAR_OFF = 0.1


def describe_period(people: Sequence[Person]) -> dict[str, Any]:
    days = [person.arrived_on for person in people if person.arrived_on]
    return {
        "people": len(people),
        "families": len({person.family for person in people}),
        "employed": sum(bool(person.employed) for person in people),
        "first_arrival": min(days).isoformat() if days else None,
        "last_arrival": max(days).isoformat() if days else None,
    }


def describe_affiliates(model: Model, training: Sequence[Person]) -> list[dict[str, Any]]:
    return [
        {"affiliate": affiliate, "people": count, "pooled": model.groups.is_pooled(affiliate)}
        for affiliate, count in Counter(person.affiliate for person in training).most_common()
    ]


def count_unreadable(model: Model, people: Sequence[Person]) -> list[dict[str, Any]]:
    """Words in a column of numbers, which the model takes as not known."""
    counts = {
        feature.key: sum(
            count
            for value, count in Counter(p.values.get(feature.key) for p in people).items()
            if value is not None and feature.read(value) is None
        )
        for feature in model.features
        if isinstance(feature, Number)
    }
    return [{"feature": key, "people": count} for key, count in counts.items() if count]


def judge_method(
    model: Model, method: str, training: Sample, test: Sample, tested: Sequence[Person]
) -> dict[str, Any]:
    predictor = model.predictors[method]
    chances = test.predict(predictor)
    figures = {
        "training_misclassification": metrics.measure_misclassification(
            training.employed, training.predict(predictor)
        ),
        **metrics.measure(test.employed, chances),
        "roc": metrics.trace_roc(test.employed, chances),
        "calibration": metrics.calibrate(test.employed, chances),
    }
    if method in SCORING_METHODS:
        constant = test.predict(model.predictors["constant"])
        figures["against_constant"] = metrics.compare_brier(
            test.employed, chances, constant, test.family
        )
        # Also when sex or origin is left out of the model, which is when it matters most.
        groupings = {
            "sex": [str(person.values.get("sex") or "") for person in tested],
            "origin": [str(person.values.get("origin") or "") for person in tested],
            "affiliate": [person.affiliate for person in tested],
        }
        figures["calibration_by"] = {
            name: metrics.calibrate_by(test.employed, chances, groups) if any(groups) else []
            for name, groups in groupings.items()
        }
    return figures


def list_warnings(report: Mapping[str, Any], method: str) -> list[str]:
    """What someone about to rely on this method's scores should know."""
    figures = report["models"][method]
    warnings = []
    if figures["auc"] is None:
        warnings.append(
            "Everyone in the test period had the same outcome, so the test cannot show whether "
            "the model tells people apart."
        )
    if not figures["against_constant"]["measurable"]:
        warnings.append(
            "It does no better than the constant: on later arrivals it was not measurably more "
            "accurate than giving everyone the same chance."
        )
    if all(affiliate["pooled"] for affiliate in report["affiliates"]):
        warnings.append(
            "Knowing the affiliate adds nothing measurable: none has the "
            f"{report['min_affiliate_rows']:,} past people needed for an effect of its own, so "
            "each family scores the same everywhere."
        )
    elif not figures["affiliate_effect"]["measurable"]:
        warnings.append(
            "Knowing the affiliate adds nothing measurable. Differences between affiliates’ "
            "scores may be chance, and placing by them may not help anyone find work."
        )
    predicted, actual = figures["predicted_employed"], figures["actual_employed"]
    if abs(predicted - actual) > max(_FAR_OFF * actual, 2 * predicted**0.5):
        warnings.append(
            f"It expected {predicted:,.0f} people to find work in the test period, and {actual:,} "
            "did. Read its totals with care."
        )
    return warnings
