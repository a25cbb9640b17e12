from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from django_q.models import OrmQ
from django_q.tasks import async_task

from accounts.models import AuditEvent
from placement.actions.optimization import start_optimization
from placement.models import Case, Job, Upload
from tests.factories import PASSWORD
from tests.faults.gate import make_unscored_round
from tests.faults.steps import assert_log_is_intact, optimize, wait_for_jobs
from tests.installations import empty_installation, needs_postgresql, share_the_test_database
from tests.servers import wait_until

ROUNDS = 10  # More than one cluster can hold at once.


def deliver_again(job):
    async_task(job.task, job.pk)


def count_optimizations():
    events = AuditEvent.objects.filter(kind="round_optimized")
    return Counter(job_id for event in events for job_id in event.about["job"])


def test_a_job_delivered_again_while_it_runs_and_after_runs_once(host, officer, scene, gate):
    job = start_optimization(actor=officer, round_id=make_unscored_round("Twice").pk)
    deliver_again(job)
    with host.working():
        wait_until(lambda: gate.list_arrivals() and OrmQ.objects.count() == 1)
        gate.open()
        assert wait_for_jobs() == ["done"]
        deliver_again(job)
        wait_until(lambda: not OrmQ.objects.exists())
    assert len(gate.list_arrivals()) == 1
    assert count_optimizations() == {job.pk: 1}
    assert_log_is_intact()


@needs_postgresql
def test_two_hosts_share_the_work_and_keep_nothing_of_their_own(
    visitor, scene, gate, tmp_path, monkeypatch
):
    monkeypatch.setenv("ANNIE_WORKERS", "1")
    hosts = [share_the_test_database(tmp_path / name) for name in ("first", "second")]
    rounds = [make_unscored_round(f"Week {number}") for number in range(ROUNDS)]
    with ExitStack() as stack, ThreadPoolExecutor(2) as pool:
        first, second = servers = [stack.enter_context(host.serving()) for host in hosts]
        for round_ in rounds:  # Clicked on both at once.
            list(pool.map(optimize, [visitor] * 2, servers, [round_] * 2))
            deliver_again(round_.jobs.get())
        wait_until(lambda: len({cluster for _, cluster in gate.list_arrivals()}) == 2)
        gate.open()
        assert wait_for_jobs() == ["done"] * ROUNDS
        wait_until(lambda: not OrmQ.objects.exists())

        path = f"/rounds/{scene.round.pk}/import/cases/"
        visitor.upload(first, path, "cases.csv", b"case,children,adults,seniors\nShared,0,1,0")
        upload = Upload.objects.get()
        visitor.post(second, f"/uploads/{upload.pk}/confirm/", seen=upload.preview["fingerprint"])

    assert Case.objects.filter(number="Shared").exists()
    assert [round_id for round_id, _ in gate.list_arrivals()] == [each.pk for each in rounds]
    assert count_optimizations() == dict.fromkeys(Job.objects.values_list("pk", flat=True), 1)
    assert [path for host in hosts for path in host.folder.iterdir()] == []
    assert_log_is_intact()


@needs_postgresql
@pytest.mark.database
def test_two_hosts_that_start_together_migrate_once(tmp_path):
    with empty_installation(tmp_path) as host, ThreadPoolExecutor(2) as pool:

        def create_user(name):
            host.run("create-user", name, "--role", "officer", input=PASSWORD)

        list(pool.map(create_user, ["ann", "bob"]))
        applied = host.query("SELECT app, name FROM django_migrations")
        assert len(applied) == len(set(applied))
        assert len(host.query("SELECT id FROM accounts_user")) == 2
