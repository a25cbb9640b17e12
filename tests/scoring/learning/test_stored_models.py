import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from scoring.learning import estimators
from scoring.learning.factors import list_factors
from scoring.learning.groups import Groups
from scoring.learning.model import METHODS, Model, UnknownFormat
from scoring.learning.people import Person
from scoring.learning.sample import Sample
from scoring.learning.screening import choose_features
from tests.scoring.history import PLACES, draw_people, train_once

STORED = json.loads((Path(__file__).parent / "model_format_1.json").read_text())
WOMAN = Person(family="1", values={"age": 40, "sex": "F"})
STRANGER = Person(family="2", values={"age": 99, "sex": "X"})


def logistic(odds):
    return 1 / (1 + np.exp(-np.array(odds)))


@pytest.fixture(scope="module")
def sample():
    _, people = draw_people()
    features, _ = choose_features(people, ())
    return Sample.build(people, features, Groups.learn((p.affiliate for p in people), 220))


def test_lasso_as_data_predicts_what_scikit_learn_does(sample):
    fitted = estimators.fit_lasso(sample, {"c": 0.5})
    exported = estimators.export_lasso(fitted, sample)
    assert exported.by_group[:, 1:].any()
    expected = fitted.predict_proba(estimators.interact(sample))[:, 1]
    assert sample.predict(exported) == pytest.approx(expected, abs=1e-12)


def test_trees_as_data_predict_what_scikit_learn_does(sample):
    fitted = estimators.fit_trees(sample, {"learning_rate": 0.1, "depth": 4, "trees": 60})
    exported = estimators.export_trees(fitted, sample)
    assert (exported.column >= sample.x.shape[1]).any()
    expected = fitted.predict_proba(estimators.mark_groups(sample))[:, 1]
    assert sample.predict(exported) == pytest.approx(expected, abs=1e-12)


def test_a_strong_penalty_leaves_a_low_base_rate_alone(sample):
    working = np.flatnonzero(sample.employed)[:60]
    rare = sample.take(np.append(working, np.flatnonzero(~sample.employed)))
    chances = rare.predict(estimators.fit("lasso", rare, {"c": 0.01}))
    assert chances.mean() == pytest.approx(rare.employed.mean(), abs=0.005)


@pytest.mark.parametrize("method", METHODS)
def test_json_keeps_every_score(method):
    model, people = train_once().free.model, draw_people()[1][:50]
    loaded = Model.load(json.loads(json.dumps(model.dump(), allow_nan=False)))
    for predict in (Model.predict, lambda *given: list(Model.predict_resampled(*given))):
        expected = predict(model, people, PLACES, method)
        assert np.array_equal(predict(loaded, people, PLACES, method), expected)


def test_a_model_of_the_first_format_gives_the_scores_worked_out_by_hand():
    model = Model.load(STORED)
    # She is encoded as (1, 0, 1). He is held at age 50, and is of the usual mix: (2, 3, 0.4).
    lasso = [[-0.5 + 0.2 - 0.8 + 0.3 + 0.6, -0.5 + 0.2 - 0.8], [-0.72 + 0.3 + 0.24, -0.72]]
    trees = [[-0.4 - 0.3 + 0.5, -0.4 - 0.3 - 0.1], [-0.4 + 0.2 + 0.5, -0.4 + 0.2 - 0.1]]
    for method, odds in (("lasso", lasso), ("gbrt", trees)):
        chances = model.predict([WOMAN, STRANGER], ["Ash", "New"], method)
        assert chances == pytest.approx(logistic(odds))


def test_factors_compare_with_someone_typical():
    factors = list_factors(Model.load(STORED), "lasso", WOMAN, "New")
    own = logistic(-1.1)
    assert [factor.text for factor in factors] == ["this affiliate", "female", "age 40"]
    changes = [own - logistic(odds) for odds in (-0.2, -1.1 + 0.8 * 0.6, -1.3)]
    assert all(map(math.isclose, [factor.change for factor in factors], changes))


def test_a_later_format_is_refused():
    with pytest.raises(UnknownFormat):
        Model.load(STORED | {"format": 2})


def test_scoring_loads_neither_scikit_learn_nor_django():
    code = (
        "import sys, scoring.learning.factors, scoring.learning.drift;"
        "sys.exit(bool({'sklearn', 'django'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
