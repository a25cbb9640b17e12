"""The one place that runs a job, keeps its heartbeat and turns its errors into a message."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from django.core.exceptions import PermissionDenied
from django.db import Error, InterfaceError, OperationalError, connection

from accounts.writes import Refused
from placement.actions.jobs import JobEnded, claim_job, fail_job, report_progress
from placement.engine.solution import Cancelled, SolveError
from placement.models import Job
from placement.models.jobs import SILENCE_LIMIT

HEARTBEAT_SECONDS = 0.5
_NO_DATABASE = (
    "The database could not be reached or written to. Nothing was changed; try again."
    " If it happens again, tell whoever runs Annie: the disk may be full."
)
logger = logging.getLogger(__name__)


class Run:
    """What a job's work is given."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._progress = (0, "Starting")
        self._ended = threading.Event()

    def report(self, percent: int, message: str) -> None:
        self._progress = (max(0, min(percent, 99)), message)

    def should_stop(self) -> bool:
        return self._ended.is_set()

    def beat_until_ended(self) -> None:
        try:
            while not self._ended.wait(HEARTBEAT_SECONDS):
                # A missed beat is not fatal: the database may be busy or restarting.
                with suppress(Error):
                    connection.close_if_unusable_or_obsolete()
                    if not report_progress(self.job, *self._progress):
                        self._ended.set()
        finally:
            connection.close()

    def end(self) -> None:
        self._ended.set()


def run_job(job_id: int, work: Callable[[Run], None]) -> None:
    """`work` ends by calling an action that calls `finish_job`, or raises `Refused`."""
    job = claim_job(job_id)
    if job is None:
        return
    run = Run(job)
    heartbeat = threading.Thread(target=run.beat_until_ended, daemon=True)
    heartbeat.start()
    try:
        work(run)
    except (Cancelled, JobEnded):
        pass
    except (Refused, SolveError, PermissionDenied) as error:
        _fail(job, str(error))
    except (OperationalError, InterfaceError):
        logger.exception("Job %s could not use the database", job_id)
        _fail(job, _NO_DATABASE)
    except BaseException:  # The queue's time-out is a SystemExit.
        logger.exception("Job %s failed", job_id)
        _fail(job, "Something went wrong in Annie. The server’s log has the cause.")
        raise
    finally:
        run.end()
        heartbeat.join()


def _fail(job: Job, message: str) -> None:
    """Wait a while for a database that is away. After that, the job's silence ends it."""
    deadline = time.monotonic() + SILENCE_LIMIT.total_seconds()
    while time.monotonic() < deadline:
        try:
            fail_job(job=job, message=message)
            return
        except (OperationalError, InterfaceError):
            connection.close()
            time.sleep(HEARTBEAT_SECONDS)
