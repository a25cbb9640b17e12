"""Making a backup: one moment's data, while others go on writing."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from django.db import connection, transaction
from django.utils import timezone

from accounts import audit
from accounts.audit import Event
from accounts.writes import action
from annie_site import schema
from annie_site.backup.archive import BackupError, write_archive
from annie_site.backup.tables import Table, list_columns, list_tables, read_last_id, read_rows
from annie_site.database_checks import find_mismatch


def save_backup(path: Path) -> int:
    """Returns the number of the last event that it holds."""
    with _snapshot():
        if not (applied := schema.list_applied()):
            raise BackupError("The database is empty. Check ANNIE_DATA_DIR and DATABASE_URL.")
        if mismatch := find_mismatch():
            raise BackupError(mismatch)
        tables = list_tables(schema.load_applied_models())
        apps = {table._meta.app_label for table in tables}
        last_event = audit.latest_number()
        header = {
            "annie": version("annie-resettlement"),
            "made_at": timezone.now().isoformat(timespec="seconds"),
            "last_event": last_event,
            "migrations": sorted(name for name in applied if name[0] in apps),
        }
        write_archive(path, header, _list_records(tables))
    return last_event


@action
def record_backup(last_event: int) -> None:
    summary = f"made a backup of everything up to event {last_event}"
    audit.record(None, Event.BACKUP_MADE, summary, after={"last_event": last_event})


def _list_records(tables: list[Table]) -> Iterator[Any]:
    for table in tables:
        yield {
            "table": table._meta.label_lower,
            "columns": list_columns(table),
            "rows": table._base_manager.count(),
            "last_id": read_last_id(table),
        }
        yield from read_rows(table)


@contextmanager
def _snapshot() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")  # `atomic` would keep the writers out.
        try:
            yield
        finally:
            connection.rollback()
