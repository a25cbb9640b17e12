import json
import random
from dataclasses import asdict, replace
from datetime import date

import numpy as np
import pytest

from benchmarks.honest_gains import run_trials, settle
from scoring.learning.groups import Groups
from scoring.learning.honest_gain import CannotEstimate, HeldOut
from scoring.learning.model import Model
from scoring.learning.past_year import resample_scores, score_families, train_before
from scoring.learning.people import Person
from scoring.learning.periods import CannotTrain
from scoring.learning.predictors import Linear
from tests.scoring.history import PLACES, QUICK, draw_people

FIRST_DAY = date(2023, 10, 1)


def believe(**chances):
    """A model that gives everyone the same chance at an affiliate."""
    odds = [[np.log(chance / (1 - chance))] for chance in (*chances.values(), 0.5)]
    groups = Groups(own=list(chances), own_rows=[1] * len(chances), averages_pool=False)
    return Model(features=[], groups=groups, predictors={"m": Linear(np.zeros(1), np.array(odds))})


def arrive(affiliate, families, *, working, size=1):
    return [
        Person(family=f"{affiliate}{n}", values={}, affiliate=affiliate, employed=n < working)
        for n in range(families)
        for _ in range(size)
    ]


def send_all(people, affiliate):
    return dict.fromkeys((person.family for person in people), affiliate)


YEAR = arrive("A", 100, working=60) + arrive("B", 300, working=90)


@pytest.mark.parametrize(("at_a", "predicted"), [(0.9, 180), (0.6, 90), (0.1, -60)])
def test_outcomes_correct_the_scores_however_wrong(at_a, predicted):
    gain = HeldOut(believe(A=at_a, B=0.3), "m", YEAR).estimate_gain(send_all(YEAR, "A"))
    assert gain.predicted == pytest.approx(predicted)
    assert gain.estimate == pytest.approx(0.6 * 400 - 150)
    assert (gain.people, gain.employed, gain.matched_families) == (400, 150, 100)
    json.dumps(asdict(gain), allow_nan=False)


def test_the_verdict_follows_the_interval():
    held_out = HeldOut(believe(A=0.6, B=0.3), "m", YEAR)
    assert "support a gain" in held_out.estimate_gain(send_all(YEAR, "A")).verdict
    assert "fewer people" in held_out.estimate_gain(send_all(YEAR, "B")).verdict
    alike = arrive("A", 100, working=30) + arrive("B", 300, working=90)
    held_out = HeldOut(believe(A=0.6, B=0.3), "m", alike)
    assert "cannot tell" in held_out.estimate_gain(send_all(alike, "A")).verdict


def test_relatives_who_fare_alike_count_as_one_observation():
    threes = arrive("A", 100, working=60, size=3) + arrive("B", 300, working=90, size=3)
    alone, together = (
        HeldOut(believe(A=0.6, B=0.3), "m", people).estimate_gain(send_all(people, "A"))
        for people in (YEAR, threes)
    )
    assert together.high - together.low == pytest.approx(3 * (alone.high - alone.low))


def test_where_nobody_went_the_interval_allows_for_any_outcome():
    gain = HeldOut(believe(A=0.6, B=0.3, C=0.9), "m", YEAR).estimate_gain(send_all(YEAR, "C"))
    assert gain.unchecked_families == 400
    assert gain.low <= -150
    assert gain.high >= 400 - 150


def test_unplaced_families_tied_cases_and_unknown_outcomes_add_nothing():
    others = arrive("C", 30, working=30)
    passed_over = [replace(p, tied=True) for p in others] + [
        replace(p, employed=None) for p in others
    ]
    gain = HeldOut(believe(A=0.9, B=0.9), "m", YEAR + passed_over).estimate_gain(
        send_all(others, "A")
    )
    assert (gain.low, gain.estimate, gain.high, gain.predicted) == (0, 0, 0, 0)
    assert (gain.families, gain.unplaced_families) == (400, 400)


def test_steering_by_staff_is_not_taken_for_an_affiliate_effect():
    world, people = draw_people(2400, effects=False)
    steered = settle(world, people, random.Random(0), steered=True)
    year = [replace(p, employed=p.values["english"] != "none") for p in steered]
    at_first = [person.employed for person in year if person.affiliate == PLACES[0]]
    naive = np.mean(at_first) * len(year) - sum(person.employed for person in year)

    gain = HeldOut(believe(), "m", year).estimate_gain(send_all(year, PLACES[0]))

    assert gain.low < 0 < gain.high < naive


def test_too_few_outcomes_are_explained():
    with pytest.raises(CannotEstimate, match="49 of the year’s free families"):
        HeldOut(believe(), "m", YEAR[:49])


@pytest.mark.parametrize("seed", [0, 1])
def test_with_real_training_and_the_engine_the_interval_holds_the_true_gain(seed):
    without, planted = run_trials(seed)
    assert without.gain.low < without.truth == 0 < without.gain.predicted < without.gain.high
    assert planted.covers
    assert planted.truth > 30


def test_neither_the_year_under_test_nor_tied_cases_shape_the_model():
    _, people = draw_people(600, tied_share=0.2)
    flipped = [
        replace(p, employed=not p.employed) if p.tied or p.arrived_on >= FIRST_DAY else p
        for p in people
    ]
    one, other = (train_before(each, FIRST_DAY, "lasso", QUICK) for each in (people, flipped))
    assert one.dump() == other.dump()
    with pytest.raises(CannotTrain, match="too few people to learn from"):
        train_before(people, date(2020, 3, 1), "lasso", QUICK)


def test_scores_come_by_family_and_again_for_each_resample():
    _, people = draw_people(600, tied_share=0.2)
    model = train_before(people, FIRST_DAY, "gbrt", replace(QUICK, resamples=3))
    family = [person for person in people if person.family == people[0].family]

    scores = score_families(model, "gbrt", people, PLACES)[people[0].family]
    redrawn = [s[people[0].family] for s in resample_scores(model, "gbrt", people, PLACES)]

    assert scores[PLACES[1]] == pytest.approx(model.predict(family, PLACES, "gbrt")[:, 1])
    assert len({each[PLACES[1]] for each in [scores, *redrawn]}) == 4
