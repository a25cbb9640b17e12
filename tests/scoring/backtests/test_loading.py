"""What a back-test takes from the database, and above all what its model may not see."""

import pytest
from django.db.models import F

from placement.models import (
    Affiliate,
    Assignment,
    Case,
    CrossReference,
    Member,
    RuledOut,
    Score,
    Support,
)
from scoring.backtest.judging import Judge
from scoring.backtest.year import CannotTest
from scoring.backtests.loading import load_records, prepare_year
from scoring.backtests.queries import count_testable_years
from scoring.learning.progress import Progress
from scoring.learning.training import Options
from tests.factories import make_round
from tests.scoring.backtests.years import YEAR, store_years


@pytest.fixture(autouse=True)
def _years(affiliates):
    store_years()


def load(resamples=0):
    records = load_records(YEAR, dict(Affiliate.objects.values_list("pk", "name")))
    options = Options(quick=True, resamples=resamples, min_affiliate_rows=100)
    return prepare_year(records, "lasso", options, Progress())


def list_free():
    return Case.objects.filter(fiscal_year=YEAR, tie=None)


def flip_outcomes(**which):
    assert Member.objects.filter(employed__isnull=False, **which).update(employed=~F("employed"))


def test_the_model_learns_nothing_from_the_year_under_test_or_a_later_one():
    before = load(resamples=3)
    flip_outcomes(case__fiscal_year__gte=YEAR)
    after = load(resamples=3)
    assert after.problem == before.problem
    assert (after.evidence.resampled == before.evidence.resampled).all()
    all_to_ash = dict.fromkeys(before.actual, "Ash")
    assert after.evidence.estimate_gain(all_to_ash) != before.evidence.estimate_gain(all_to_ash)

    flip_outcomes(case__fiscal_year=YEAR - 1)
    assert load().problem != before.problem


def test_a_family_of_the_year_with_an_earlier_arrival_date_is_not_learned_from():
    list_free().update(arrived_on="2021-01-01")
    before = load()
    flip_outcomes(case__fiscal_year=YEAR)
    assert load().problem == before.problem


def test_the_year_is_its_free_families_in_order_with_the_places_that_they_took():
    year, free = load(), list(list_free().order_by("allocated_on", "pk"))
    assert [case.number for case in year.problem.cases] == [case.number for case in free]
    assert year.capacities["Ash"] == sum(c.size for c in free if c.affiliate.name == "Ash")
    assert year.capacities["Elm"] == 0
    assert count_testable_years()[YEAR] == len(free)
    earlier = Case.objects.filter(fiscal_year=YEAR - 1, tie=None).values_list("number", flat=True)
    assert {case.number for case in year.evidence.past_cases} == set(earlier)


def test_needs_links_and_ruling_out_are_kept_and_erased_families_left_out(affiliates):
    first, second, third, fourth = list_free()[:4]
    first.support_needs.add(Support.objects.create(name="ramps"))
    RuledOut.objects.create(case=first, affiliate=affiliates[4])
    CrossReference.objects.create(first=first, second=second)
    CrossReference.objects.create(first=Case.objects.earliest("pk"), second=third)
    Case.objects.filter(pk=fourth.pk).update(erased_at="2025-01-01T00:00Z")
    cases = {case.number: case for case in load().problem.cases}
    kept = cases[first.number]
    assert (kept.support_needs, kept.ruled_out, kept.links) == ({"ramps"}, {"Elm"}, {second.number})
    assert cases.keys().isdisjoint([third.number, fourth.number])


def test_resampled_scores_scatter_around_the_model_s_own():
    year = load(resamples=10)
    judged = Judge(year, [year.actual]).judge(dict.fromkeys(year.actual, "Beech"))
    resampled = judged["resampled"]
    assert resampled["low"] < resampled["gain"] < resampled["high"]
    assert resampled["expected_employed"] == pytest.approx(judged["expected_employed"], rel=0.15)
    assert Judge(year, [year.actual]).judge(year.actual)["resampled"]["high"] == 0


def test_without_outcomes_in_the_year_there_is_no_check_and_the_reason_is_given():
    Member.objects.filter(case__fiscal_year=YEAR).update(employed=None)
    year = load()
    assert year.evidence.estimate_gain(year.actual) is None
    assert "too few outcomes" in year.evidence.model["why_no_estimate"]


def test_without_history_the_files_scores_serve_but_never_a_stored_model_s(affiliates):
    Member.objects.update(employed=None)
    round_, values = make_round(), {str(affiliate.pk): 0.25 for affiliate in affiliates}
    for case in list_free():
        assignment = Assignment.objects.create(round=round_, case=case, undecided=False)
        Score.objects.create(assignment=assignment, values=values, source="model 1 (LASSO)")
    with pytest.raises(CannotTest, match="too few people to learn from"):
        load()
    Score.objects.update(source="file")
    year = load()
    assert (year.evidence, year.problem.cases[0].scores["Elm"]) == (None, 0.25)
