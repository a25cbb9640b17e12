"""Rows out of and into either database, as values that JSON can hold."""

import base64
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from django.apps.registry import Apps
from django.db import DEFAULT_DB_ALIAS, connection, connections, models

Table = type[models.Model]
Converter = Callable[[Any], Any] | None  # None leaves a value as it is.

# What passes within hours, or is made anew by migrating. Every other table is backed up.
LEFT_OUT = {
    "admin",
    "auth",
    "axes",
    "contenttypes",
    "django_q",
    "sessions",
    "placement.upload",
    "placement.uploadcontent",
    "placement.workerpulse",
}
_ROWS_AT_ONCE = 100


def list_tables(apps: Apps) -> list[Table]:
    tables = [
        table
        for table in apps.get_models(include_auto_created=True)
        if not table._meta.proxy and not LEFT_OUT & {table._meta.app_label, table._meta.label_lower}
    ]
    return sorted(tables, key=lambda table: table._meta.label_lower)


def list_columns(table: Table) -> list[str]:
    return [field.attname for field in table._meta.concrete_fields]


def read_rows(table: Table) -> Iterator[list[Any]]:
    encoders = [_choose_encoder(field) for field in table._meta.concrete_fields]
    rows = table._base_manager.order_by("pk").values_list(*list_columns(table))
    return (_convert(encoders, row) for row in rows.iterator(_ROWS_AT_ONCE))


def insert_rows(table: Table, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """As they come, and exactly as given: the ORM would stamp them with today's date."""
    database, quote = connections[DEFAULT_DB_ALIAS], connection.ops.quote_name
    by_name = {field.attname: field for field in table._meta.concrete_fields}
    fields = [by_name[name] for name in columns]
    decoders = [_choose_decoder(field) for field in fields]
    prepared = (_convert(decoders, row) for row in rows)
    target = f"{quote(table._meta.db_table)} ({', '.join(quote(str(f.column)) for f in fields)})"
    with database.cursor() as cursor, database.wrap_database_errors:
        if database.vendor == "sqlite":
            places = ", ".join(["%s"] * len(fields))
            while batch := list(islice(prepared, _ROWS_AT_ONCE)):  # Django would keep them all.
                cursor.executemany(f"INSERT INTO {target} VALUES ({places})", batch)
            return
        with cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in prepared:
                copy.write_row(row)


def read_last_id(table: Table) -> int | None:
    """The last id given out. The log refers to deleted rows, so their ids must not come back."""
    if not isinstance(table._meta.pk, models.AutoField):
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            query = "SELECT max(seq) FROM sqlite_sequence WHERE name = %s"
            cursor.execute(query, [table._meta.db_table])
        else:
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(query, [table._meta.db_table, table._meta.pk.column])
        counted = cursor.fetchone()[0]
    highest = table._base_manager.aggregate(highest=models.Max("pk"))["highest"]
    return max(counted or 0, highest or 0) or None


def set_last_id(table: Table, last_id: int) -> None:
    name = table._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [name, last_id])
        else:
            query = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
            cursor.execute(query, [name, table._meta.pk.column, last_id])


def _convert(converters: Sequence[Converter], row: Sequence[Any]) -> list[Any]:
    pairs = zip(converters, row, strict=True)
    return [convert(value) if convert and value is not None else value for convert, value in pairs]


def _choose_decoder(field: "models.Field[Any, Any]") -> Converter:
    """Into the form that the database takes. Django's way is slow, so the usual kinds skip it."""
    if isinstance(field, models.ForeignKey):
        return _choose_decoder(field.target_field)
    if isinstance(field, models.IntegerField | models.CharField | models.TextField):
        return None
    if isinstance(field, models.JSONField):
        return json.dumps
    database = connections[DEFAULT_DB_ALIAS]
    return lambda value: field.get_db_prep_save(field.to_python(value), database)


def _choose_encoder(field: "models.Field[Any, Any]") -> Converter:
    """Into the form that the field's `to_python` reads."""
    if isinstance(field, models.BinaryField):
        return lambda value: base64.b64encode(value).decode()
    if isinstance(field, models.DateField | models.TimeField):
        return lambda value: value.isoformat()
    if isinstance(field, models.DecimalField | models.UUIDField):
        return str
    return None
