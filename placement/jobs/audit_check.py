from accounts import audit
from accounts.audit.verify import verify_log
from placement.actions.audit_check import store_verdict
from placement.actions.jobs import JobEnded
from placement.jobs.runner import Run


def check_log(run: Run) -> None:
    total = max(audit.latest_number(), 1)

    def report(number: int) -> None:
        if run.should_stop():
            raise JobEnded
        run.report(100 * number // total, f"{number:,} events checked")

    store_verdict(job=run.job, verdict=verify_log(report))
