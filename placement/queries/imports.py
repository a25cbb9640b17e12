"""Uploads, as their uploader sees them."""

from django.db.models import Count, QuerySet
from django.utils import timezone

from accounts.models import User
from placement.models import Round, Upload
from placement.models.imports import UPLOAD_LIFETIME


def find_upload(user: User, upload_id: int) -> Upload | None:
    return _list_own(user).select_related("round", "job").filter(pk=upload_id).first()


def list_pending_uploads(user: User, kind: str, round_: Round | None) -> QuerySet[Upload]:
    pending = _list_own(user).filter(kind=kind, round=round_, result__isnull=True)
    return pending.defer("preview").order_by("-pk")


def count_round_inputs(round_: Round) -> dict[str, int]:
    """How many families the round has, and how many of them have scores and compatibility."""
    return round_.assignments.filter(undecided=True).aggregate(
        cases=Count("id"), scored=Count("score"), compatible=Count("compatibility")
    )


def _list_own(user: User) -> QuerySet[Upload]:
    return Upload.objects.filter(created_by=user, touched_at__gte=timezone.now() - UPLOAD_LIFETIME)
