"""Checking a long audit log in the background."""

from dataclasses import asdict

from accounts.audit.verify import Verdict
from accounts.models import User
from accounts.roles import Permission
from accounts.writes import action, require
from placement.actions.jobs import enqueue_job, finish_job, give_up_if_silent
from placement.models import Job

KIND = "check of the history"


@action
def start_audit_check(*, actor: User) -> Job:
    """A second click gets the job that the first started."""
    require(actor, Permission.VIEW_AUDIT)
    running = Job.objects.filter(kind=KIND, status__in=Job.ACTIVE).first()
    if running and give_up_if_silent(running).is_active:
        return running
    return enqueue_job(actor=actor, kind=KIND, task="placement.tasks.check_audit_log")


@action
def store_verdict(*, job: Job, verdict: Verdict) -> None:
    finish_job(job, asdict(verdict))
