"""From a history to tested models: one for free cases and, if there is enough, one for tied."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from scoring.learning import estimators, report, tuning
from scoring.learning.bootstrap import run_bootstrap
from scoring.learning.groups import MIN_AFFILIATE_ROWS, Groups
from scoring.learning.metrics import Bools, compare_brier
from scoring.learning.model import METHODS, SCORING_METHODS, Model
from scoring.learning.people import Person
from scoring.learning.periods import MIN_TRAINING_ROWS, CannotTrain, check_enough
from scoring.learning.predictors import Predictor
from scoring.learning.progress import Progress
from scoring.learning.sample import Sample
from scoring.learning.screening import choose_features

MIN_TIED_ROWS = 200


@dataclass(frozen=True, kw_only=True)
class Options:
    left_out: Collection[str] = ()  # Keys of features.
    min_affiliate_rows: int = MIN_AFFILIATE_ROWS
    resamples: int = 1000
    quick: bool = False  # Tune among fewer candidates.
    seed: int = 0


@dataclass(frozen=True)
class Tested:
    model: Model
    report: dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Trained:
    free: Tested
    tied: Tested | None
    why_no_tied_model: str = ""


def train(
    training: Sequence[Person],
    test: Sequence[Person],
    options: Options,
    progress: Progress | None = None,
) -> Trained:
    """Raises `CannotTrain`, or `Cancelled` when `progress` says to stop.

    Nothing about the test people shapes the models. Those who do not count are passed over.
    """
    progress = progress or Progress()
    free = _select(training, tied=False), _select(test, tied=False)
    tied = _select(training, tied=True), _select(test, tied=True)
    check_enough(*free, "free", MIN_TRAINING_ROWS)
    why_not = ""
    try:
        check_enough(*tied, "tied", MIN_TIED_ROWS)
    except CannotTrain as lack:
        why_not = str(lack)
    progress.expected_fits = _count_fits(options) * (1 if why_not else 2)
    # One core, so that an optimization running beside it keeps its speed.
    with threadpool_limits(1):
        return Trained(
            free=_train_and_test(*free, options, progress),
            tied=None if why_not else _train_and_test(*tied, options, progress),
            why_no_tied_model=why_not,
        )


def _select(people: Sequence[Person], *, tied: bool) -> list[Person]:
    return [person for person in people if person.tied == tied and person.counts]


def _count_fits(options: Options) -> int:
    candidates = sum(
        len(tuning.list_candidates(method, 1, quick=options.quick)) for method in SCORING_METHODS
    )
    checks = 2 * tuning.FOLDS + options.resamples
    return candidates * tuning.FOLDS + len(METHODS) + len(SCORING_METHODS) * checks


def _train_and_test(
    earlier: Sequence[Person], later: Sequence[Person], options: Options, progress: Progress
) -> Tested:
    features, unused = choose_features(earlier, options.left_out)
    groups = Groups.learn((person.affiliate for person in earlier), options.min_affiliate_rows)
    training, test = Sample.build(earlier, features, groups), Sample.build(later, features, groups)
    folds = tuning.split_folds(training, options.seed)

    tunings = {}
    for method in SCORING_METHODS:
        candidates = tuning.list_candidates(method, len(training), quick=options.quick)
        tunings[method] = tuning.tune(method, training, folds, candidates, progress)
    predictors = {}
    for method, name in METHODS.items():
        progress.begin_fit(f"Fitting: {name}")
        predictors[method] = estimators.fit(method, training, tunings.get(method, {}))
    model = Model(features=features, groups=groups, predictors=predictors)

    figures = {m: report.judge_method(model, m, training, test, later) for m in METHODS}
    resampled = {}
    for method, chosen in tunings.items():
        figures[method]["tuning"] = chosen
        figures[method]["affiliate_effect"] = _measure_affiliate_effect(
            method, chosen, predictors[method], training, test, folds, progress
        )
        if options.resamples:
            resampled[method], figures[method]["bootstrap"] = run_bootstrap(
                method,
                chosen,
                training,
                test,
                resamples=options.resamples,
                seed=options.seed,
                progress=progress,
            )
    return Tested(
        replace(model, resampled=resampled),
        {
            "training": report.describe_period(earlier),
            "test": report.describe_period(later),
            "features": [feature.key for feature in features],
            "unused": [{"feature": key, "reason": reason} for key, reason in unused.items()],
            "unreadable": report.count_unreadable(model, [*earlier, *later]),
            "min_affiliate_rows": options.min_affiliate_rows,
            "affiliates": report.describe_affiliates(model, earlier),
            "models": figures,
        },
    )


def _measure_affiliate_effect(
    method: str,
    chosen: estimators.Tuning,
    predictor: Predictor,
    training: Sample,
    test: Sample,
    folds: Sequence[Bools],
    progress: Progress,
) -> dict[str, Any]:
    """Against the same method fitted blind to the affiliate.

    The test period alone is too short to show a modest effect, so the held-out folds count too.
    """
    blind = training.hide_affiliates()
    knowing = np.append(
        tuning.predict_held_out(method, training, folds, chosen, progress), test.predict(predictor)
    )
    not_knowing = np.append(
        tuning.predict_held_out(method, blind, folds, chosen, progress),
        test.hide_affiliates().predict(estimators.fit(method, blind, chosen)),
    )
    families = np.append(training.family, test.family + training.family.max() + 1)
    employed = np.append(training.employed, test.employed)
    return compare_brier(employed, knowing, not_knowing, families)
