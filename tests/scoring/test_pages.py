from datetime import date, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from accounts.audit import Event
from accounts.models import AuditEvent
from placement.actions.jobs import cancel_job
from placement.models import Case, Job, Member
from scoring import demo, tasks
from scoring.actions import store_model
from scoring.learning.periods import split_by_date
from scoring.learning.training import train
from scoring.models import Activation, TrainedModel
from scoring.queries import find_activation, load_history
from tests.scoring.history import QUICK, draw_people, store_history, train_once, use_model

ASKED = {"min_affiliate_rows": 30, "resamples": 20}


def start(client, **fields):
    return client.post(reverse("model-train"), ASKED | fields, follow=True)


def activate(client, model, method="lasso", **fields):
    seen = find_activation()
    posted = {"method": method, "seen": seen.pk if seen else 0} | fields
    return client.post(reverse("model-activate", args=[model.pk]), posted, follow=True)


def test_training_stores_a_model_that_is_not_yet_in_use(
    transactional_db, supervisor, client_for, affiliates, few_trees
):
    store_history(220)
    for member in Member.objects.all():
        member.extra = {"Trade": "ab"[member.pk % 2], "Camp": "xy"[member.pk % 3 % 2], "Phone": "1"}
        member.save()
    client = client_for(supervisor)
    form = client.get(reverse("model-train")).text
    assert "column:trade" in form
    assert "phone" not in form
    start(client, left_out=["origin", "column:camp"], test_from="2024-01-01")
    job = Job.objects.get()

    tasks.train_model(job.pk)

    model = TrainedModel.objects.get()
    report = model.reports["free"]
    assert report["training"]["last_arrival"] < "2024-01-01" <= report["test"]["first_arrival"]
    assert {"origin", "column:camp", "column:trade"} & set(report["features"]) == {"column:trade"}
    assert find_activation() is None
    assert AuditEvent.objects.filter(kind=Event.MODEL_TRAINED, actor=supervisor).exists()
    progress = client.get(reverse("training-progress", args=[job.pk]))
    assert progress["HX-Redirect"] == reverse("model", args=[model.pk])
    assert client.get(reverse("model-train")).context["form"]["left_out"].value() == [
        "origin",
        "column:camp",
    ]


def test_too_little_history_is_explained_on_the_page(
    transactional_db, supervisor, client_for, affiliates
):
    store_history(40)
    client = client_for(supervisor)
    start(client)
    tasks.train_model(Job.objects.get().pk)
    assert "too few people to learn from" in client.get(reverse("models")).text


def test_a_training_cancelled_midway_stores_nothing(
    transactional_db, supervisor, client_for, affiliates, monkeypatch
):
    store_history(220)
    start(client_for(supervisor), resamples=2000)
    job = Job.objects.get()

    def cancel_and_load():
        cancel_job(actor=supervisor, job_id=job.pk)
        return load_history()

    monkeypatch.setattr(tasks, "load_history", cancel_and_load)
    tasks.train_model(job.pk)

    assert Job.objects.get().status == Job.Status.CANCELLED
    assert not TrainedModel.objects.exists()


def test_one_training_runs_at_a_time_until_it_is_cancelled_or_its_worker_dies(
    supervisor, client_for
):
    client = client_for(supervisor)
    start(client)
    assert "being trained already" in start(client).text
    client.post(reverse("training-cancel", args=[Job.objects.get().pk]))
    start(client)
    long_ago = timezone.now() - timedelta(hours=1)
    Job.objects.filter(status="queued").update(status="running", heartbeat_at=long_ago)
    start(client)
    assert [job.status for job in Job.objects.all()] == ["cancelled", "failed", "queued"]


def test_activating_and_going_back_are_audited(supervisor, client_for):
    first, second = (store_model(actor=supervisor, trained=train_once()) for _ in range(2))
    client = client_for(supervisor)
    activate(client, first)
    activate(client, second, "gbrt")
    assert "Go back to this model" in client.get(reverse("model", args=[first.pk])).text
    activate(client, first)
    client.post(reverse("model-deactivate"), {"seen": find_activation().pk})

    events = AuditEvent.objects.filter(kind__endswith="activated").order_by("number")
    assert [(event.summary, event.before["in_use"]) for event in events] == [
        (f"activated {first} (LASSO)", "no model"),
        (f"activated {second} (Boosted trees)", f"{first} (LASSO)"),
        (f"went back to {first} (LASSO)", f"{second} (Boosted trees)"),
        (f"stopped using {first} (LASSO)", f"{first} (LASSO)"),
    ]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"method": "gbrt", "seen": 0}, "Someone has changed this meanwhile"),
        ({"method": "lasso"}, "already uses"),
        ({"method": "constant"}, "Only LASSO and boosted trees"),
    ],
)
def test_activations_that_are_refused(supervisor, client_for, fields, message):
    assert message in activate(client_for(supervisor), use_model(supervisor), **fields).text
    assert Activation.objects.count() == 1


def test_who_may_read_and_who_may_decide(supervisor, officer, viewer, administrator, client_for):
    model = use_model(supervisor)
    for user, status in ((officer, 200), (viewer, 200), (administrator, 403)):
        client = client_for(user)
        for url in (reverse("models"), reverse("model", args=[model.pk])):
            assert client.get(url).status_code == status
        assert activate(client, model, "gbrt").status_code == 403
        assert start(client).status_code == 403


def test_the_report_shows_each_method_and_kind_of_case(supervisor, viewer, client_for, affiliates):
    url, client = reverse("model", args=[use_model(supervisor).pk]), client_for(viewer)
    for kind, tested in (("free", train_once().free), ("tied", train_once().tied)):
        page = client.get(url, {"cases": kind, "method": "gbrt"}).text
        figures = tested.report["models"]["gbrt"]
        assert f"<strong>{figures['predicted_employed']:.0f}</strong>" in page
        assert f"{figures['brier']:.4f}" in page
        assert page.count('role="img"') == 4
        assert "Dogwood" in page
    assert client.get(url, {"method": "constant"}).status_code == 404
    assert client.get(url, {"cases": "other"}).status_code == 404


def test_the_report_says_when_the_affiliate_adds_nothing(supervisor, client_for, affiliates):
    trained = train(*split_by_date(draw_people(effects=False)[1]), QUICK)
    model = store_model(actor=supervisor, trained=trained)
    page = client_for(supervisor).get(reverse("model", args=[model.pk])).text
    assert "Knowing the affiliate adds nothing measurable" in page
    assert "Get no scores from this model" in page


def test_the_list_can_be_searched(supervisor, client_for):
    first, _ = (store_model(actor=supervisor, trained=train_once()) for _ in range(2))
    client = client_for(supervisor)
    rows = client.get(reverse("models"), {"q": f"Model {first.pk} "}).context["rows"]
    assert [model for model, _ in rows] == [first]
    assert "No model matches" in client.get(reverse("models"), {"q": "nobody"}).text


def test_the_demo_trains_on_earlier_years_only(supervisor, affiliates, monkeypatch):
    monkeypatch.setattr(demo, "ADULTS", 300)
    monkeypatch.setattr(demo, "OPTIONS", QUICK)
    model = demo.seed_model(actor=supervisor, before=date(2025, 10, 1))
    assert find_activation().model == model
    assert max(Case.objects.values_list("fiscal_year", flat=True)) == 2025


@pytest.mark.parametrize(("families", "is_offered"), [(0, False), (40, False), (220, True)])
def test_the_least_history_is_stated_before_training(
    supervisor, client_for, affiliates, families, is_offered
):
    if families:
        store_history(families)
    page = client_for(supervisor).get(reverse("model-train")).text
    assert "at least 120 working-age people" in page
    assert ("Start training" in page) is is_offered
    assert ("too few outcomes to train on" in page) is not is_offered
