"""Migrating in one transaction, on either database: an upgrade happens whole or not at all."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.apps.registry import Apps
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

Name = tuple[str, str]  # Of a migration: its app, and its own.
_ADVISORY_LOCK = int.from_bytes(b"annie")


@contextmanager
def changing_schema() -> Iterator[None]:
    """One process at a time. SQLite allows this only if its checks are put off until the end."""
    with connection.constraint_checks_disabled(), transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_ADVISORY_LOCK])
        yield


def list_applied() -> set[Name]:
    return set(MigrationRecorder(connection).applied_migrations())


def list_unknown(names: Collection[Name]) -> list[Name]:
    """Those that only another version of Annie has."""
    on_disk = MigrationLoader(None).disk_migrations
    replaced = {tuple(name) for migration in on_disk.values() for name in migration.replaces}
    return sorted(set(names) - on_disk.keys() - replaced)


def is_up_to_date() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def load_applied_models() -> Apps:
    """The models as the database has them, which before an upgrade is not as the code has them."""
    loader = MigrationLoader(connection)
    applied = [name for name in loader.applied_migrations if name in loader.graph.nodes]
    return loader.project_state(applied).apps


def migrate_to_latest() -> None:
    executor = MigrationExecutor(connection, _settle_checks)
    state = executor.migrate(executor.loader.graph.leaf_nodes())
    state.clear_delayed_apps_cache()
    emit_post_migrate_signal(0, False, connection.alias, apps=state.apps)


def migrate_empty_database(names: Collection[Name]) -> None:
    """Bring it to the state in which these migrations left another."""
    # Whether a squashed migration stands in for its parts depends on what is recorded as applied.
    recorder = MigrationRecorder(connection)
    for name in names:
        recorder.record_applied(*name)
    executor = MigrationExecutor(connection, _settle_checks)
    recorder.flush()
    loader, graph = executor.loader, executor.loader.graph
    targets = loader.applied_migrations.keys() & graph.nodes.keys()
    wanted = {name for target in targets for name in graph.forwards_plan(target)}
    loader.applied_migrations = {}
    plan = executor.migration_plan(graph.leaf_nodes())
    executor.migrate([], [step for step in plan if (step[0].app_label, step[0].name) in wanted])


def _settle_checks(step: str, *_: object) -> None:
    # PostgreSQL will not alter a table whose foreign keys wait to be checked.
    if step == "apply_start" and connection.vendor == "postgresql":
        connection.check_constraints()
