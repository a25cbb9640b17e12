import json
import random
from collections import Counter
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from placement.engine.solution import Cancelled
from scoring.learning.bootstrap import resample_families
from scoring.learning.drift import list_shifted
from scoring.learning.factors import find_intervals
from scoring.learning.groups import Groups
from scoring.learning.model import SCORING_METHODS
from scoring.learning.periods import CannotTrain, split_by_date
from scoring.learning.progress import Progress
from scoring.learning.report import list_warnings
from scoring.learning.sample import Sample
from scoring.learning.training import Options, train
from scoring.learning.tuning import split_folds
from tests.scoring.history import PLACES, QUICK, draw_people, train_once

NEWCOMERS = draw_people(300, seed=99)[1][:300]


def train_on(people, **options):
    return train(*split_by_date(people), replace(QUICK, **options))


def change(people, **values):
    return [replace(person, values=person.values | values) for person in people]


@pytest.fixture(scope="module")
def sample():
    return Sample.build(draw_people()[1], [], Groups.learn([], 1))


def test_the_test_period_is_the_latest_fifth():
    earlier, later = split_by_date(draw_people()[1])
    assert max(p.arrived_on for p in earlier) < min(p.arrived_on for p in later)
    assert len(later) / 1200 == pytest.approx(0.2, abs=0.01)


def test_folds_hold_whole_families_and_both_outcomes_evenly(sample):
    folds = split_folds(sample, seed=0)
    assert (np.sum(folds, axis=0) == 1).all()
    for fold in folds:
        assert not set(sample.family[fold]) & set(sample.family[~fold])
        assert sample.employed[fold].sum() == pytest.approx(sample.employed.sum() / 5, abs=4)


def test_the_bootstrap_draws_whole_families(sample):
    sizes = Counter(sample.family)
    drawn = Counter(resample_families(sample, np.random.default_rng(0)).family)
    assert all(rows % sizes[family] == 0 for family, rows in drawn.items())
    assert len(drawn) / len(sizes) == pytest.approx(0.63, abs=0.04)


@pytest.fixture(scope="module")
def fully_tuned():
    return train(*split_by_date(draw_people(2400)[1]), Options(resamples=0)).free


@pytest.mark.parametrize("method", SCORING_METHODS)
def test_placing_by_learned_scores_raises_true_employment(fully_tuned, method):
    world, _ = draw_people(2400)
    truth = np.array([[world.true_chance(p, place) for place in PLACES] for p in NEWCOMERS])
    scores = fully_tuned.model.predict(NEWCOMERS, PLACES, method)

    def place_by(values):
        rows, seats = linear_sum_assignment(np.repeat(values, 60, axis=1), maximize=True)
        return truth[rows, seats // 60].sum()

    at_random = truth.mean(axis=1).sum()
    assert place_by(scores) - at_random > 0.5 * (place_by(truth) - at_random) > 5
    assert list_warnings(fully_tuned.report, method) == []


def test_without_affiliate_effects_the_report_says_so():
    report = train_on(draw_people(2400, effects=False)[1]).free.report
    for method in SCORING_METHODS:
        (warning,) = list_warnings(report, method)
        assert warning.startswith("Knowing the affiliate adds nothing measurable.")


def test_outcomes_that_are_noise_do_no_better_than_the_constant():
    rng = random.Random(0)
    people = [replace(person, employed=rng.random() < 0.3) for person in draw_people()[1]]
    report = train_on(people).free.report
    for method in SCORING_METHODS:
        assert list_warnings(report, method)[0].startswith("It does no better than the constant")


def test_neither_test_people_nor_tied_cases_nor_unknown_outcomes_shape_the_free_model():
    earlier, later = split_by_date(draw_people(400)[1])
    strangers = [replace(person, family=f"other {person.family}") for person in NEWCOMERS]
    tied = [replace(person, tied=True, employed=True) for person in strangers]
    unknown = [replace(person, employed=None) for person in strangers]
    flipped = [replace(person, employed=not person.employed) for person in change(later, age=60)]

    plain = train(earlier, later, QUICK)

    assert train(earlier + tied + unknown, flipped, QUICK).free.model.dump() == (
        plain.free.model.dump()
    )
    assert plain.tied is None
    assert "0 working-age people of tied cases" in plain.why_no_tied_model


def test_tied_cases_have_a_model_of_their_own():
    earlier, _ = split_by_date(draw_people(2400, tied_share=0.25)[1])
    assert train_once().tied.report["training"]["people"] == sum(p.tied for p in earlier)


@pytest.mark.parametrize("method", SCORING_METHODS)
def test_small_and_new_affiliates_share_one_effect(method):
    model = train_once().free.model
    assert model.groups.own == list(PLACES[:3])
    large, small, smaller, new = model.predict(NEWCOMERS, [*PLACES[2:], "new"], method).T
    assert (small == smaller).all()
    assert (small == new).all()
    assert (small != large).any()


def test_with_nobody_in_the_pool_a_new_affiliate_gets_the_average():
    model = train_on(draw_people(400)[1], min_affiliate_rows=20).free.model
    chances = model.predict(NEWCOMERS, [*PLACES, "new"], "gbrt")
    average = np.average(chances[:, :-1], axis=1, weights=model.groups.own_rows)
    assert chances[:, -1] == pytest.approx(average)


def test_a_feature_that_is_left_out_changes_no_score_and_is_still_checked_for_fairness():
    tested = train_on(draw_people(400)[1], left_out=["sex"]).free
    for method in SCORING_METHODS:
        women, men = (tested.model.predict(change(NEWCOMERS, sex=s), PLACES, method) for s in "FM")
        assert (women == men).all()
    by_sex = tested.report["models"]["lasso"]["calibration_by"]["sex"]
    assert [row["group"] for row in by_sex] == ["F", "M"]


def test_a_history_with_no_features_one_affiliate_and_one_test_outcome_still_gives_a_report():
    people = [replace(p, values={"age": None}, affiliate="Ash") for p in draw_people(200)[1]]
    earlier, later = split_by_date(people)
    later = [replace(person, employed=False) for person in later]

    report = train(earlier, later, replace(QUICK, resamples=3, min_affiliate_rows=200)).free.report

    json.dumps(report, allow_nan=False)
    assert report["unused"] == [{"feature": "age", "reason": "is empty"}]
    text = " ".join(list_warnings(report, "gbrt"))
    assert "had the same outcome" in text
    assert "scores the same everywhere" in text
    assert "Read its totals with care" in text


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda people: [], "the training period has 0 working-age people"),
        (lambda people: people[:110], "too few people to learn from"),
        (lambda people: [replace(p, employed=False) for p in people], ", 0 found work"),
        (lambda people: [replace(p, employed=True) for p in people], "10 who did not"),
        (lambda people: [replace(p, arrived_on=date(2020, 1, 1)) for p in people], "same day"),
        (lambda people: [replace(p, arrived_on=None) for p in people], "has no arrival date"),
    ],
)
def test_an_unusable_history_is_explained(spoil, message):
    with pytest.raises(CannotTrain, match=message):
        train_on(spoil(draw_people(400)[1]))


def test_a_test_period_with_nobody_in_it_is_explained():
    with pytest.raises(CannotTrain, match="too few people to test on"):
        train(*split_by_date(draw_people(400)[1], date(2030, 1, 1)), QUICK)


def test_progress_rises_to_the_end_and_training_stops_when_asked():
    periods, seen = split_by_date(draw_people(200)[1]), []
    options = replace(QUICK, resamples=2)
    train(*periods, options, Progress(lambda percent, _: seen.append(percent)))
    assert seen == sorted(seen)
    assert (seen[0], seen[-1] > 95) == (0, True)

    seen.clear()
    with pytest.raises(Cancelled):
        train(*periods, options, Progress(lambda *step: seen.append(step), lambda: len(seen) > 2))
    assert len(seen) == 3


@pytest.mark.parametrize("method", SCORING_METHODS)
def test_intervals_surround_the_chance(method):
    model = train_once().free.model
    low, high = find_intervals(model, method, NEWCOMERS, PLACES[0]).T
    chances = model.predict(NEWCOMERS, PLACES[:1], method)[:, 0]
    assert np.mean((low < chances) & (chances < high)) > 0.9
    assert 0.05 < np.median(high - low) < 0.3


def test_only_families_unlike_those_in_training_count_as_shifted():
    model = train_once().free.model
    rounds = [NEWCOMERS[start : start + 30] for start in range(0, 300, 30)]
    assert [list_shifted(model, people) for people in rounds] == [[]] * 10
    assert list_shifted(model, change(rounds[0], age=58)) == ["age"]
    assert list_shifted(model, change(rounds[0], origin="the Moon")) == ["origin"]
    assert list_shifted(model, change(rounds[0], english="good")) == ["english"]
    assert list_shifted(model, change(rounds[0], education=None)) == ["education"]
