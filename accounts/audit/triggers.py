"""Triggers that make the log append-only in the database itself."""

from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections

_REFUSAL = "The audit log is append-only"
_EVENTS, _SUBJECTS, _DETAILS = (
    "accounts_auditevent",
    "accounts_auditsubject",
    "accounts_auditdetail",
)
# Details may be deleted, which is how they are erased.
_FORBIDDEN = {_EVENTS: ("UPDATE", "DELETE"), _SUBJECTS: ("UPDATE", "DELETE"), _DETAILS: ("UPDATE",)}
# SQLite's INSERT OR REPLACE removes the old row without firing its delete trigger.
_SAME_ROW = {
    _EVENTS: "number = NEW.number",
    _SUBJECTS: "id = NEW.id OR (model = NEW.model AND object_id = NEW.object_id"
    " AND event_id = NEW.event_id)",
    _DETAILS: "id = NEW.id OR (event_id = NEW.event_id AND label = NEW.label)",
}


def install_triggers(using: str = DEFAULT_DB_ALIAS, **_: Any) -> None:
    """Runs after every migration, because SQLite drops the triggers of a table it rebuilds."""
    connection = connections[using]
    if not set(_FORBIDDEN) <= set(connection.introspection.table_names()):
        return
    statements = _for_sqlite() if connection.vendor == "sqlite" else _for_postgresql()
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def _for_sqlite() -> list[str]:
    refuse = f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
    return [
        f"CREATE TRIGGER IF NOT EXISTS {table}_no_{verb.lower()} BEFORE {verb} ON {table} {refuse}"
        for table, verbs in _FORBIDDEN.items()
        for verb in verbs
    ] + [
        f"CREATE TRIGGER IF NOT EXISTS {table}_no_replace BEFORE INSERT ON {table}"
        f" WHEN EXISTS (SELECT 1 FROM {table} WHERE {same_row}) {refuse}"
        for table, same_row in _SAME_ROW.items()
    ]


def _for_postgresql() -> list[str]:
    return [
        "CREATE OR REPLACE FUNCTION refuse_audit_change() RETURNS trigger LANGUAGE plpgsql AS"
        f" $$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{_REFUSAL}'; END $$",
        *(
            f"CREATE OR REPLACE TRIGGER {table}_append_only"
            f" BEFORE {' OR '.join(verbs)} OR TRUNCATE ON {table}"
            " FOR EACH STATEMENT EXECUTE FUNCTION refuse_audit_change()"
            for table, verbs in _FORBIDDEN.items()
        ),
    ]
