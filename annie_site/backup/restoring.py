"""Restoring a backup: build the tables as they were then, fill them, and migrate from there."""

from collections.abc import Iterator
from datetime import datetime
from itertools import islice
from typing import IO, Any

from django.apps import apps
from django.db import DataError, connection

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent, User
from annie_site import schema
from annie_site.backup.archive import BackupError, read_archive
from annie_site.backup.tables import insert_rows, set_last_id
from placement.actions.jobs import fail_job
from placement.models import Job


def restore_backup(file: IO[bytes], *, replace: bool) -> str:
    """All or nothing. Returns the words for what was restored."""
    header, records = read_archive(file)
    migrations = {(app, name) for app, name in header["migrations"]}
    if schema.list_unknown(migrations):
        raise BackupError(
            f"It was made by Annie {header['annie']}, with tables that this version does not know."
            " Upgrade Annie first."
        )
    with schema.changing_schema():
        replaced = {
            "users": _count(User._meta.db_table),
            "events": _count(AuditEvent._meta.db_table),
        }
        if any(replaced.values()) and not replace:
            raise BackupError(
                "The database already holds data. Restore into an empty one, or add --replace to"
                " delete all that it holds."
            )
        _drop_tables()
        schema.migrate_empty_database(migrations)
        _fill_tables(records)
        schema.migrate_to_latest()
        for job in Job.objects.filter(status__in=Job.ACTIVE):
            fail_job(job=job, message="Annie was restored from a backup. Try again.")
        made_at = datetime.fromisoformat(header["made_at"])
        what = f"the backup of {made_at:%Y-%m-%d %H:%M} UTC, up to event {header['last_event']}"
        audit.record(None, Event.BACKUP_RESTORED, f"restored {what}", before=replaced)
        with connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                cursor.execute("ANALYZE")  # Or its first queries are planned for empty tables.
    return what


def _count(table: str) -> int:
    """Without a model, since the database may be of any version."""
    if table not in connection.introspection.table_names():
        return 0
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT count(*) FROM {connection.ops.quote_name(table)}")
        return int(cursor.fetchone()[0])


def _drop_tables() -> None:
    """By their prefix, which also finds those of a later version and leaves others' alone."""
    prefixes = ("django_", *(f"{app.label}_" for app in apps.get_app_configs() if app.models))
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            if table.startswith(prefixes):
                cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)}{cascade}")


def _fill_tables(records: Iterator[Any]) -> None:
    models = schema.load_applied_models()
    for heading in records:
        table = models.get_model(heading["table"])
        with connection.cursor() as cursor:  # A migration may have put rows there.
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(table._meta.db_table)}")
        try:
            insert_rows(table, heading["columns"], islice(records, heading["rows"]))
        except DataError as error:  # Its own message would quote the value.
            raise BackupError(
                f"A value in {heading['table']} is too long for this database, or holds a"
                " character that it cannot store."
            ) from error
        if heading["last_id"]:
            set_last_id(table, heading["last_id"])
    connection.check_constraints()
