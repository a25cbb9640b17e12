"""The life of a job. Each step is a conditional update, so that a step taken twice counts once."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone
from django_q.tasks import async_task, queue_size

from accounts import audit
from accounts.audit import Event
from accounts.models import User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.models import Job, Round, WorkerPulse
from placement.models.jobs import PICKUP_LIMIT, SILENCE_LIMIT

# After a longer wait for the database, a live job's heartbeat may be waiting too.
_USUAL_WAIT = timedelta(seconds=2)


class JobEnded(Exception):
    """The job was cancelled or given up, so its work must not be kept."""


def enqueue_job(
    *,
    actor: User,
    kind: str,
    task: str,
    round_: Round | None = None,
    parameters: Mapping[str, Any] | None = None,
) -> Job:
    """Queue `task(job_id)`. Part of the caller's action, which has checked the role."""
    if round_ and (active := round_.jobs.filter(status__in=Job.ACTIVE).first()):
        raise Refused(f"Wait for this round’s {active.kind} to finish, or cancel it.")
    job = Job.objects.create(
        kind=kind, task=task, round=round_, parameters=parameters or {}, created_by=actor
    )
    audit.record(actor, Event.JOB_STARTED, f"started {_describe(job)}", about=[job, round_])
    async_task(task, job.pk)
    return job


def claim_job(job_id: int) -> Job | None:
    """Return the job if this worker is the first to ask for it."""
    claimed = Job.objects.filter(pk=job_id, status=Job.Status.QUEUED).update(
        status=Job.Status.RUNNING, heartbeat_at=timezone.now()
    )
    return Job.objects.select_related("created_by").get(pk=job_id) if claimed else None


def report_progress(job: Job, percent: int, message: str) -> bool:
    """Also the heartbeat. False once the job should stop."""
    return bool(
        Job.objects.filter(pk=job.pk, status=Job.Status.RUNNING).update(
            progress=percent, message=message, heartbeat_at=timezone.now()
        )
    )


def finish_job(job: Job, result: Mapping[str, Any] | None = None) -> None:
    """Call this inside the action that stores the job's work: both happen, or neither."""
    if not _end(job, Job.Status.DONE, progress=100, message="", result=result or {}):
        raise JobEnded


@action
def fail_job(*, job: Job, message: str) -> None:
    if _end(job, Job.Status.FAILED, message=message):
        summary = f"could not finish {_describe(job)}"
        audit.record(None, Event.JOB_FAILED, summary, about=[job, job.round], reason=message)


@action
def cancel_job(*, actor: User, job_id: int) -> Job:
    job = Job.objects.get(pk=job_id)
    if job.created_by != actor:
        require(actor, Permission.EDIT_ROUND if job.round else Permission.APPROVE_ROUND)
    if _end(job, Job.Status.CANCELLED, message=f"Cancelled by {actor}."):
        summary = f"cancelled {_describe(job)}"
        audit.record(actor, Event.JOB_CANCELLED, summary, about=[job, job.round])
    return Job.objects.get(pk=job_id)


def give_up_if_silent(job: Job) -> Job:
    """Fail a job whose worker has died. Called by whoever looks at it, as no worker may be left."""
    if _is_silent(job):
        _fail_silent_job(job.pk, timezone.now())
        job.refresh_from_db()
    return job


def tend_jobs() -> None:
    """Every worker calls this every few seconds, so that no job depends on being looked at."""
    was_felt = WorkerPulse.is_felt()
    WorkerPulse.objects.update_or_create(id=1, defaults={"at": timezone.now()})
    if was_felt:  # Otherwise the database may just be back, and live jobs are yet to beat.
        for job in Job.objects.filter(status=Job.Status.RUNNING):
            give_up_if_silent(job)
    # A worker that takes a task from the queue and dies, or stays busy, never starts it.
    waiting = Job.objects.filter(
        status=Job.Status.QUEUED, created_at__lt=timezone.now() - PICKUP_LIMIT
    )
    if not queue_size():
        for task, job_id in waiting.values_list("task", "pk"):
            async_task(task, job_id)


@action
def _fail_silent_job(job_id: int, asked_at: datetime) -> None:
    job = Job.objects.get(pk=job_id)
    if _is_silent(job) and timezone.now() - asked_at < _USUAL_WAIT:
        fail_job(job=job, message="The background worker stopped. Nothing was changed; try again.")


def _is_silent(job: Job) -> bool:
    return (
        job.status == Job.Status.RUNNING
        and job.heartbeat_at is not None
        and timezone.now() - job.heartbeat_at > SILENCE_LIMIT
    )


def _end(job: Job, status: Job.Status, **fields: Any) -> bool:
    active = Job.objects.filter(pk=job.pk, status__in=Job.ACTIVE)
    return bool(active.update(status=status, finished_at=timezone.now(), **fields))


def _describe(job: Job) -> str:
    return f"the {job.kind} of round “{job.round}”" if job.round else f"the {job.kind}"
