"""Scores for a past year, from a model that has seen nothing of that year or any later one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from threadpoolctl import threadpool_limits

from scoring.learning import estimators, tuning
from scoring.learning.bootstrap import refit
from scoring.learning.features import Floats
from scoring.learning.groups import Groups
from scoring.learning.model import Model
from scoring.learning.people import Person
from scoring.learning.periods import MIN_TRAINING_ROWS, check_training, split_by_date
from scoring.learning.progress import Progress
from scoring.learning.sample import Sample
from scoring.learning.screening import choose_features
from scoring.learning.training import Options

# By family, then affiliate: each member's chance.
MemberScores = dict[str, dict[str, tuple[float, ...]]]


def train_before(
    history: Sequence[Person],
    first_day: date,
    method: str,
    options: Options,
    progress: Progress | None = None,
) -> Model:
    """One method, tuned and fitted on the free cases that arrived before `first_day`.

    Raises `CannotTrain`, or `Cancelled` when `progress` says to stop.
    """
    progress = progress or Progress()
    earlier = [p for p in split_by_date(history, first_day)[0] if p.counts and not p.tied]
    check_training(earlier, "free", MIN_TRAINING_ROWS)
    features, _ = choose_features(earlier, options.left_out)
    groups = Groups.learn((person.affiliate for person in earlier), options.min_affiliate_rows)
    sample = Sample.build(earlier, features, groups)
    candidates = tuning.list_candidates(method, len(sample), quick=options.quick)
    progress.expected_fits = len(candidates) * tuning.FOLDS + options.resamples
    with threadpool_limits(1):
        folds = tuning.split_folds(sample, options.seed)
        chosen = tuning.tune(method, sample, folds, candidates, progress)
        resampled = refit(method, chosen, sample, options.resamples, options.seed, progress)
        return Model(
            features=features,
            groups=groups,
            predictors={method: estimators.fit(method, sample, chosen)},
            resampled={method: list(resampled)},
        )


def score_families(
    model: Model, method: str, people: Sequence[Person], affiliates: Sequence[str]
) -> MemberScores:
    return _gather(model.predict(people, affiliates, method), people, affiliates)


def resample_scores(
    model: Model, method: str, people: Sequence[Person], affiliates: Sequence[str]
) -> Iterator[MemberScores]:
    """As `score_families`, once for each bootstrap sample of the training families."""
    for chances in model.predict_resampled(people, affiliates, method):
        yield _gather(chances, people, affiliates)


def _gather(chances: Floats, people: Sequence[Person], affiliates: Sequence[str]) -> MemberScores:
    rows = defaultdict(list)
    for row, person in enumerate(people):
        rows[person.family].append(row)
    return {
        family: dict(zip(affiliates, map(tuple, chances[members].T.tolist()), strict=True))
        for family, members in rows.items()
    }
