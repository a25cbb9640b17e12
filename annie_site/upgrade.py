"""Bringing the database up to this version."""

import sys
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.utils import timezone

from annie_site import schema
from annie_site.backup.saving import record_backup, save_backup


def upgrade_database() -> None:
    if schema.is_up_to_date():
        return
    # A PostgreSQL server has someone who keeps it, and this host's disk is no place for its data.
    if connection.vendor != "sqlite" or not schema.list_applied():
        _migrate()
        return
    folder: Path = settings.DATA_DIR / "backups"
    folder.mkdir(mode=0o700, exist_ok=True)
    path = folder / f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S-%f}.jsonl.gz"
    last_event = save_backup(path)
    try:
        _migrate()
    except Exception:
        path.unlink()  # Nothing has changed, and a service that keeps trying would fill the disk.
        raise
    record_backup(last_event)
    print(
        f"The database was upgraded. A backup from before is in {path}."
        " It holds personal details: delete it once all is well.",
        file=sys.stderr,
    )


def _migrate() -> None:
    with schema.changing_schema():
        if not schema.is_up_to_date():  # Another process may have got there first.
            schema.migrate_to_latest()
