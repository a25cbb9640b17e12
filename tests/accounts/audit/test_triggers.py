import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, models, transaction

from accounts import audit
from accounts.audit import Event
from accounts.audit.verify import verify_log
from accounts.models import AuditEvent

EVENTS, SUBJECTS, DETAILS = (f"accounts_audit{name}" for name in ("event", "subject", "detail"))
COLUMNS = {EVENTS: "summary", SUBJECTS: "model", DETAILS: "salt"}
KEYS = {EVENTS: "number", SUBJECTS: "id", DETAILS: "id"}


def list_forbidden():
    statements = [f"DELETE FROM {EVENTS}", f"DELETE FROM {SUBJECTS}"]
    for table, column in COLUMNS.items():
        copy = f"INTO {table} SELECT * FROM {table} WHERE true"
        statements += [
            f"UPDATE {table} SET {column} = 'x'",
            f"INSERT {copy} ON CONFLICT ({KEYS[table]}) DO UPDATE SET {column} = 'x'",
            f"INSERT OR REPLACE {copy}"
            if connection.vendor == "sqlite"
            else f"TRUNCATE {table} CASCADE",
        ]
    if connection.vendor == "sqlite":  # Replacing by the other unique key.
        statements.append(
            f"REPLACE INTO {DETAILS} (event_id, label, salt, value) VALUES (1, 'reason', '', '1')"
        )
    return statements


def assert_append_only():
    for statement in list_forbidden():
        refusal = pytest.raises(IntegrityError, match="append-only")
        with refusal, transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)
    assert verify_log().is_intact


def test_the_database_refuses_every_change_to_the_log(transactional_db, log):
    assert_append_only()


def test_the_triggers_survive_a_migration_that_rebuilds_the_table(transactional_db, log):
    field = AuditEvent._meta.get_field("actor_name")
    wider = models.CharField(max_length=151)
    wider.set_attributes_from_name("actor_name")
    wider.model = AuditEvent
    with connection.schema_editor() as editor:
        editor.alter_field(AuditEvent, field, wider)
        editor.alter_field(AuditEvent, wider, field)
    call_command("migrate", verbosity=0)
    assert_append_only()


def test_an_event_goes_with_its_transaction(transactional_db):
    with pytest.raises(transaction.TransactionManagementError):
        audit.record(None, Event.SIGNED_IN, "signed in")
    with transaction.atomic():
        audit.record(None, Event.SIGNED_IN, "signed in")
        transaction.set_rollback(True)
    assert (audit.latest_number(), AuditEvent.objects.count()) == (0, 0)
