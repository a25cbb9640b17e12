"""What the queue calls. Queued payloads hold these names, so they stay where they are."""

from placement.jobs.audit_check import check_log
from placement.jobs.importing import import_long_file, preview_long_file
from placement.jobs.optimizing import optimize
from placement.jobs.runner import run_job


def optimize_round(job_id: int) -> None:
    run_job(job_id, optimize)


def check_audit_log(job_id: int) -> None:
    run_job(job_id, check_log)


def preview_upload(job_id: int) -> None:
    run_job(job_id, preview_long_file)


def import_upload(job_id: int) -> None:
    run_job(job_id, import_long_file)
