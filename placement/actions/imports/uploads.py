"""An upload's way: received, previewed, answered, and then imported or discarded.

Until it is imported it is its uploader's draft, so only the import is an event.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from django.utils import timezone

from accounts.models import User
from accounts.writes import Refused, action
from placement.actions.imports.answers import SHEET, carry_over, recall
from placement.actions.imports.plan import Plan
from placement.actions.imports.preview import describe_plan, describe_result
from placement.actions.imports.steps import Order, act_on_plan, check_destination, make_plan
from placement.actions.jobs import cancel_job, enqueue_job, finish_job
from placement.files.names import name_key
from placement.files.reading import Source
from placement.models import ColumnChoice, ImportKind, Job, Round, Upload, UploadContent
from placement.models.imports import COLUMN, UPLOAD_LIFETIME

# Above these sizes a file takes over a second to read. Workbooks are compressed.
LONG_TEXT_BYTES, LONG_WORKBOOK_BYTES = 1_000_000, 100_000
_GONE = "This upload is no longer kept. Upload the file again."

Report = Callable[[int, str], None]


def _keep_quiet(percent: int, message: str) -> None:
    """A short import is over before anyone could look at its progress."""


def receive_upload(
    *,
    actor: User,
    kind: str,
    source: Source,
    round_: Round | None = None,
    fiscal_year: int | None = None,
    replaces: int | None = None,
) -> Upload:
    """`replaces` is the upload that this file corrects. It hands on its answers, and goes."""
    delete_stale_uploads()
    upload = _create(actor, kind, source, round_, fiscal_year, replaces)
    if not upload.long:
        prepare_preview(upload_id=upload.pk)
    return upload


def answer_upload(*, actor: User, upload_id: int, answers: Mapping[str, str]) -> None:
    """Read the file again with these answers too. With none, check it against today's data."""
    if not _note_answers(actor, upload_id, answers).long:
        prepare_preview(upload_id=upload_id)


def confirm_upload(*, actor: User, upload_id: int, seen: str) -> None:
    """`seen` is the fingerprint of the preview that was shown. A second call does nothing."""
    upload = _accept(actor, upload_id, seen)
    if not upload.long:
        import_upload(upload_id=upload_id, seen=seen)


@action
def discard_upload(*, actor: User, upload_id: int) -> None:
    upload = _load(upload_id, actor)
    if upload.result:
        raise Refused("This file has already been imported.")
    if upload.job:
        cancel_job(actor=actor, job_id=upload.job.pk)
    upload.delete()


def delete_stale_uploads() -> None:
    stale = Upload.objects.filter(touched_at__lt=timezone.now() - UPLOAD_LIFETIME)
    if stale.exists():  # Usually there are none, and then no writer has to wait.
        action(stale.delete)()


def drop_pending_uploads() -> None:
    """Part of an erasure: any file of cases, and what was shown of it, may hold the details."""
    Upload.objects.exclude(kind=ImportKind.AFFILIATES).delete()


def prepare_preview(
    *, upload_id: int, job: Job | None = None, report: Report = _keep_quiet
) -> None:
    upload = _load(upload_id)
    order = _make_order(upload)
    if order is None:
        return
    recalled: dict[str, str] = {}
    while True:  # One answer can bring the next question to light.
        answered = replace(order, answers={**order.answers, **recalled})
        plan = make_plan(answered, lambda: report(60, "comparing it with Annie’s data"))
        if not (more := recall(answered.answers, plan.questions)):
            break
        recalled |= more
    _keep_preview(upload, describe_plan(plan), recalled, job)


def import_upload(
    *, upload_id: int, seen: str, job: Job | None = None, report: Report = _keep_quiet
) -> None:
    """Where the plan is no longer the one that was seen, the preview is renewed instead."""

    def store(plan: Plan[Any]) -> None:
        if job:
            finish_job(job)
        upload = _load(upload_id)
        if upload.result:
            return
        if plan.fingerprint() != seen or plan.errors:
            upload.preview = describe_plan(plan) | {"renewed": True}
        else:
            if not plan.is_empty:
                plan.store(upload.created_by)
            _remember_columns(upload, plan)
            _drop_faulty_versions(upload)
            upload.preview, upload.answers, upload.result = None, {}, describe_result(plan)
            UploadContent.objects.filter(upload=upload).delete()
        upload.save()

    if order := _make_order(_load(upload_id)):
        act_on_plan(order, store, lambda: report(50, "storing what it holds"))


@action
def _create(
    actor: User,
    kind: str,
    source: Source,
    round_: Round | None,
    fiscal_year: int | None,
    replaces: int | None,
) -> Upload:
    check_destination(actor, kind, round_.pk if round_ else None, fiscal_year)
    limit = LONG_WORKBOOK_BYTES if source.content.startswith(b"PK") else LONG_TEXT_BYTES
    waiting = Upload.objects.filter(created_by=actor, kind=kind, round=round_, result__isnull=True)
    replaced = waiting.filter(pk=replaces).first() if replaces else None
    upload = Upload.objects.create(
        answers=carry_over(replaced.answers) if replaced else {},
        kind=kind,
        round=round_,
        fiscal_year=fiscal_year,
        file_name=source.name[-200:],
        long=len(source.content) > limit,
        created_by=actor,
    )
    UploadContent.objects.create(upload=upload, content=source.content)
    if replaced:
        discard_upload(actor=actor, upload_id=replaced.pk)
    _queue_reading(upload)
    return upload


@action
def _note_answers(actor: User, upload_id: int, answers: Mapping[str, str]) -> Upload:
    upload = _load(upload_id, actor)
    check_destination(actor, upload.kind, upload.round_id, upload.fiscal_year)
    if upload.result:
        raise Refused("This file has already been imported.")
    if upload.is_busy:
        raise Refused("Annie is still working on this file. Wait, or cancel that first.")
    if answers.get(SHEET) not in (None, upload.answers.get(SHEET)):
        upload.answers = {SHEET: answers[SHEET]}  # The other answers were about another sheet.
    else:
        upload.answers |= answers
    _queue_reading(upload)
    return upload


def _queue_reading(upload: Upload) -> None:
    if upload.long:
        # Not the round's job: reading changes nothing, so it need not hold up an optimization.
        upload.job = enqueue_job(
            actor=upload.created_by,
            kind="reading of a file",
            task="placement.tasks.preview_upload",
            parameters={"upload": upload.pk},
        )
    upload.save()


@action
def _keep_preview(
    read: Upload, preview: Mapping[str, Any], recalled: Mapping[str, str], job: Job | None
) -> None:
    if job:
        finish_job(job)
    upload = _load(read.pk)
    if upload.answers == read.answers and not upload.result:
        upload.preview = preview
        upload.answers |= recalled
        upload.save()


@action
def _accept(actor: User, upload_id: int, seen: str) -> Upload:
    upload = _load(upload_id, actor)
    if upload.result or upload.is_busy:
        return upload
    check_destination(actor, upload.kind, upload.round_id, upload.fiscal_year)
    if not upload.preview or upload.preview["fingerprint"] != seen:
        raise Refused("The preview changed after you opened it. Look it over again.")
    if upload.preview["errors"]:
        raise Refused("This file has problems, so nothing was imported.")
    if upload.long:
        upload.job = enqueue_job(
            actor=actor,
            kind="import",
            task="placement.tasks.import_upload",
            round_=upload.round,
            parameters={"upload": upload.pk, "seen": seen},
        )
        upload.save()
    return upload


def _load(upload_id: int, actor: User | None = None) -> Upload:
    upload = Upload.objects.select_related("job", "created_by").filter(pk=upload_id).first()
    if upload is None or actor not in (None, upload.created_by):
        raise Refused(_GONE)
    return upload


def _make_order(upload: Upload) -> Order | None:
    """None once the file has been imported."""
    stored = UploadContent.objects.filter(upload=upload).first()
    if stored is None:
        return None
    choices = ColumnChoice.objects.filter(kind=upload.kind).values_list("header", "meaning")
    return Order(
        actor=upload.created_by,
        kind=upload.kind,
        source=Source(upload.file_name, bytes(stored.content)),
        round_id=upload.round_id,
        fiscal_year=upload.fiscal_year,
        answers={COLUMN + header: meaning for header, meaning in choices} | upload.answers,
    )


def _drop_faulty_versions(upload: Upload) -> None:
    """Earlier tries at the same file would go on asking to be imported."""
    same = ("created_by", "kind", "round_id", "fiscal_year", "file_name")
    earlier = Upload.objects.filter(pk__lt=upload.pk, **{n: getattr(upload, n) for n in same})
    for each in earlier:
        if each.preview and each.preview["errors"] and not each.is_busy:
            each.delete()


def _remember_columns(upload: Upload, plan: Plan[Any]) -> None:
    """Only columns: an answer about dates or codes may not hold for the next file."""
    present = {name_key(COLUMN + column.header) for column in plan.reading.columns}
    for key, meaning in upload.answers.items():
        if name_key(key) in present:
            ColumnChoice.objects.update_or_create(
                kind=upload.kind,
                header=name_key(key.removeprefix(COLUMN)),
                defaults={"meaning": meaning},
            )
