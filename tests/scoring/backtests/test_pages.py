import csv
import io
import re

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from openpyxl import load_workbook

from accounts.audit import Event
from accounts.models import AuditEvent
from accounts.writes import Refused
from placement.actions.jobs import cancel_job
from placement.models import Capacity, Case, Job
from scoring import tasks
from scoring.actions import start_training
from scoring.backtest.tables import NAMES
from scoring.backtests import actions, jobs
from scoring.backtests.queries import find_training_choices
from scoring.models import BackTest, TrainedModel
from tests.scoring.backtests.years import YEAR, store_small_backtest, store_years
from tests.scoring.history import use_model

ASKED = {"fiscal_year": YEAR, "method": "lasso", "thorough": False}
TRAINING = {"left_out": [], "min_affiliate_rows": 200, "resamples": 20, "test_from": None}


@pytest.fixture
def backtest(supervisor, affiliates):
    return store_small_backtest(supervisor, *affiliates[:2])


@pytest.fixture
def years(affiliates, monkeypatch):
    # A heartbeat would wait for this test's transaction. The browser test has a real one.
    monkeypatch.setattr("placement.jobs.runner.HEARTBEAT_SECONDS", 3600)
    store_years()


def read(response):
    assert response.status_code == 200
    return re.sub(r"\s+", " ", response.getvalue().decode("utf-8-sig"))


def test_a_trial_of_capacities_changes_no_record_and_is_audited(
    years, backtest, supervisor, affiliates, client_for
):
    BackTest.objects.update(parameters=ASKED | {"training": {"min_affiliate_rows": 100}})
    client, ash, bay = client_for(supervisor), *affiliates[:2]
    before = list(Capacity.objects.values()), list(Case.objects.values())
    address = reverse("backtest-try", args=[backtest.pk])
    assert "Change at least one" in read(client.post(address, {ash.pk: 4, bay.pk: 4}))
    assert "greater than or equal to 0" in read(client.post(address, {ash.pk: -1, bay.pk: 4}))
    assert not Job.objects.exists()

    client.post(address, {ash.pk: 0, bay.pk: 4})
    assert Job.objects.get().parameters["capacities"] == {str(ash.pk): 0}
    tasks.try_capacities(Job.objects.get().pk)
    assert backtest.trials.get().result["predicted_change"] < 0
    page = read(client.get(reverse("backtest-capacities", args=[backtest.pk])))
    assert "changes the number predicted to find work by −" in page
    assert (list(Capacity.objects.values()), list(Case.objects.values())) == before
    assert AuditEvent.objects.get(kind=Event.CAPACITIES_TRIED).after == {"Ash": 0}


def test_a_year_with_nothing_before_it_fails_with_the_reason(years, supervisor, client_for):
    job = actions.start_backtest(actor=supervisor, **ASKED | {"fiscal_year": 2019})
    tasks.run_backtest(job.pk)
    client = client_for(supervisor)
    assert client.get(reverse("backtest-progress", args=[job.pk]))["HX-Redirect"] == "/back-tests/"
    page = read(client.get(reverse("backtests")))
    assert "The last back-test gave no result." in page
    assert "too few people to learn from" in page
    assert AuditEvent.objects.filter(kind=Event.JOB_FAILED).exists()


def test_a_job_cancelled_at_the_last_moment_stores_nothing(
    years, backtest, supervisor, monkeypatch
):
    job = actions.start_backtest(actor=supervisor, **ASKED)

    def finish_too_late(study):
        cancel_job(actor=supervisor, job_id=job.pk)
        return backtest.result

    monkeypatch.setattr(jobs, "run_backtest", finish_too_late)
    tasks.run_backtest(job.pk)
    assert (Job.objects.get().status, BackTest.objects.get()) == ("cancelled", backtest)
    assert not AuditEvent.objects.filter(kind=Event.BACKTEST_RUN).exists()


def test_back_tests_and_training_take_turns_on_the_spare_worker(years, supervisor):
    job = actions.start_backtest(actor=supervisor, **ASKED)
    with pytest.raises(Refused, match="A back-test is running already"):
        start_training(actor=supervisor, **TRAINING)
    cancel_job(actor=supervisor, job_id=job.pk)
    start_training(actor=supervisor, **TRAINING)
    with pytest.raises(Refused, match="A model is being trained already"):
        actions.start_backtest(actor=supervisor, **ASKED)


def test_only_a_supervisor_starts_one_and_only_on_a_past_year(years, supervisor, officer):
    with pytest.raises(PermissionDenied):
        actions.start_backtest(actor=officer, **ASKED)
    Case.objects.filter(fiscal_year=YEAR).update(fiscal_year=3000)
    with pytest.raises(Refused, match="FY3000 is not a past year"):
        actions.start_backtest(actor=supervisor, **ASKED | {"fiscal_year": 3000})


def test_what_staff_left_out_of_their_model_stays_out(supervisor, affiliates):
    reports = use_model(supervisor).reports
    reports["free"]["unused"].append({"feature": "origin", "reason": "left out by choice"})
    TrainedModel.objects.update(reports=reports)
    assert find_training_choices() == {"left_out": ["origin"], "min_affiliate_rows": 270}


def test_empty_pages_say_what_to_do(supervisor, client_for):
    client = client_for(supervisor)
    assert "No back-test has been run yet" in read(client.get(reverse("backtests")))
    assert "Import past placements" in read(client.get(reverse("backtest-new")))


def test_a_viewer_reads_and_searches_but_is_offered_no_action(backtest, viewer, client_for):
    client = client_for(viewer)
    assert "Back-test" in read(client.get(reverse("backtests"), {"q": f"fy{YEAR}"}))
    assert "No back-test matches" in read(client.get(reverse("backtests"), {"q": "1999"}))
    page = read(client.get(reverse("backtest", args=[backtest.pk])))
    assert "predicted to find work than with the actual placement" in page
    assert "Scores from a file cannot be redrawn" in page
    assert "No placement meets these rules" in page
    assert 'type="number"' not in read(
        client.get(reverse("backtest-capacities", args=[backtest.pk]))
    )


def test_every_table_downloads_and_each_download_is_audited(backtest, viewer, client_for):
    def download(table, file_format):
        address = reverse("backtest-download", args=[backtest.pk, table, file_format])
        return client_for(viewer).get(address)

    workbook = load_workbook(io.BytesIO(download("all", "xlsx").getvalue()))
    for name in NAMES:
        rows = list(csv.reader(io.StringIO(download(name, "csv").getvalue().decode("utf-8-sig"))))
        assert (rows[0], len(rows)) == (
            [c.value for c in workbook[name][1]],
            workbook[name].max_row,
        )
    assert [cell.value for cell in workbook["scenarios"][2]][5:7] == [5.0, 1.8]
    for table, file_format in (("all", "csv"), ("cases", "csv"), ("groups", "pdf")):
        assert download(table, file_format).status_code == 404
    assert AuditEvent.objects.filter(kind=Event.EXPORTED).count() == len(NAMES) + 1


def test_a_result_in_a_later_format_is_not_misread(backtest, viewer, client_for):
    BackTest.objects.update(result={"format": 2})
    client = client_for(viewer)
    assert client.get(reverse("backtest", args=[backtest.pk])).status_code == 404
    assert "No back-test" in read(client.get(reverse("backtests")))
