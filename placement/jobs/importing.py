"""Reading a long file for its preview, and importing it."""

from collections.abc import Callable

from placement.actions.imports.uploads import import_upload, prepare_preview
from placement.actions.jobs import JobEnded
from placement.jobs.runner import Run


def preview_long_file(run: Run) -> None:
    run.report(10, "reading its rows")
    prepare_preview(upload_id=run.job.parameters["upload"], job=run.job, report=_reporter(run))


def import_long_file(run: Run) -> None:
    run.report(10, "reading the file")
    upload_id, seen = run.job.parameters["upload"], run.job.parameters["seen"]
    import_upload(upload_id=upload_id, seen=seen, job=run.job, report=_reporter(run))


def _reporter(run: Run) -> Callable[[int, str], None]:
    def report(percent: int, message: str) -> None:
        if run.should_stop():
            raise JobEnded
        run.report(percent, message)

    return report
