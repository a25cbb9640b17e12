"""What the queue calls. Queued payloads hold these names, so they stay where they are."""

from placement.jobs.optimizing import optimize
from placement.jobs.runner import run_job


def optimize_round(job_id: int) -> None:
    run_job(job_id, optimize)
