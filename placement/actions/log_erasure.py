"""Taking a family's details out of the audit log. These are parts of actions, not actions."""

import logging
from collections import defaultdict

from django.db import connection, transaction

from accounts import audit
from accounts.audit import Event
from accounts.audit.log import label_for
from accounts.models import AuditDetail, User
from placement.models import Case

# Writers wait while the write-ahead log is emptied, so it waits only briefly for readers.
READER_PATIENCE_MS = 3000
logger = logging.getLogger(__name__)


def erase_before_removal(actor: User, case: Case) -> None:
    """Call this before deleting a case, after which no page is left to erase it from.

    Reasons stay: they answer for what staff did, and only a supervisor erases those.
    """
    if details := set(AuditDetail.objects.filter(label=label_for(case))):
        erase_from_log(actor, case, details, "")


def erase_from_log(actor: User, case: Case, details: set[AuditDetail], reason: str) -> None:
    erased = defaultdict(list)
    for detail in sorted(details, key=lambda detail: (detail.event_id, detail.label)):
        erased[str(detail.event_id)].append(detail.label)
    AuditDetail.objects.filter(pk__in=[detail.pk for detail in details]).delete()
    audit.record(
        actor,
        Event.CASE_ERASED,
        f"erased the personal details of case {case}",
        about=[case],
        after={"erased": erased},  # By which verification tells erasure from tampering.
        reason=reason,
    )
    transaction.on_commit(_empty_write_ahead_log, robust=True)


def _empty_write_ahead_log() -> None:
    """SQLite keeps earlier versions of the erased pages there."""
    if connection.vendor != "sqlite":
        return
    with connection.cursor() as cursor:
        (usual,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute(f"PRAGMA busy_timeout = {READER_PATIENCE_MS}")
        try:
            busy = cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {int(usual)}")
    if busy:
        logger.warning(
            "A long read kept erased values in SQLite’s write-ahead log. Erase the family again."
        )
