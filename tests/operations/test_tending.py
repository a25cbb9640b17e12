"""What every worker does between jobs."""

from datetime import timedelta

import pytest
from django.utils import timezone
from django_q.models import OrmQ

from placement.actions.jobs import claim_job, tend_jobs
from placement.actions.optimization import start_optimization
from placement.models import Job
from tests.placement.board.scene import set_scene


@pytest.fixture
def job(officer):
    return start_optimization(actor=officer, round_id=set_scene().round.pk)


def test_a_job_that_a_worker_took_and_never_started_is_queued_again_once(job):
    OrmQ.objects.update(lock=timezone.now() + timedelta(hours=2))
    Job.objects.update(created_at=timezone.now() + timedelta(hours=1))
    tend_jobs()
    assert OrmQ.objects.count() == 1
    Job.objects.update(created_at=timezone.now() - timedelta(minutes=1))
    tend_jobs()
    tend_jobs()
    deliveries = [(entry.task["func"], entry.task["args"]) for entry in OrmQ.objects.all()]
    assert deliveries == [("placement.tasks.optimize_round", (job.pk,))] * 2


def test_a_silent_job_is_given_up_but_not_the_moment_that_an_outage_ends(job):
    claim_job(job.pk)
    Job.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=1))
    tend_jobs()
    assert Job.objects.get().status == "running"
    tend_jobs()
    assert Job.objects.get().status == "failed"
