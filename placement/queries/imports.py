"""Uploads, as their uploader sees them."""

from django.db.models import Count, QuerySet
from django.utils import timezone

from accounts.models import User
from placement.files.names import name_key
from placement.files.reading import IGNORE
from placement.models import ColumnChoice, Round, Upload
from placement.models.imports import COLUMN, UPLOAD_LIFETIME


def find_upload(user: User, upload_id: int) -> Upload | None:
    return _list_own(user).select_related("round", "job").filter(pk=upload_id).first()


def list_pending_uploads(user: User) -> QuerySet[Upload]:
    return _list_own(user).filter(result__isnull=True).defer("preview").order_by("-pk")


def list_left_out_by_memory(upload: Upload) -> list[str]:
    """Columns that go unread only because someone left them out of an earlier file."""
    choices = ColumnChoice.objects.filter(kind=upload.kind, meaning=IGNORE)
    remembered = set(choices.values_list("header", flat=True))
    headers = (column["header"] for column in (upload.preview or {}).get("columns", ()))
    return [
        header
        for header in headers
        if name_key(header) in remembered and COLUMN + header not in upload.answers
    ]


def count_round_inputs(round_: Round) -> dict[str, int]:
    """How many families the round has, and how many of them have scores and compatibility."""
    return round_.assignments.filter(undecided=True).aggregate(
        cases=Count("id"), scored=Count("score"), compatible=Count("compatibility")
    )


def _list_own(user: User) -> QuerySet[Upload]:
    return Upload.objects.filter(created_by=user, touched_at__gte=timezone.now() - UPLOAD_LIFETIME)
