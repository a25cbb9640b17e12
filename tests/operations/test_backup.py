"""A backup is restored by the real command, and compared with its source without Annie's help."""

import sqlite3
import stat
import threading
import tracemalloc

import psycopg
import pytest
from django.apps import apps
from django.db import connection

from accounts import audit
from accounts.models import AuditEvent
from annie_site.backup import saving
from annie_site.backup.archive import read_archive
from annie_site.backup.tables import insert_rows, list_tables
from placement.actions.optimization import start_optimization
from placement.models import Case, Note
from tests.factories import make_case, make_round
from tests.full_agency import fill_every_table
from tests.installations import Installation, empty_installation, share_the_test_database
from tests.placement.board.scene import set_scene

pytestmark = pytest.mark.django_db(transaction=True)
LOG = {"accounts_auditevent": "number", "accounts_auditsubject": "event_id"}


@pytest.fixture
def source(tmp_path):
    return share_the_test_database(tmp_path / "source")


@pytest.fixture
def target(tmp_path):
    with empty_installation(tmp_path / "target") as installation:
        yield installation


def read_tables(installation, last_event):
    found = {}
    for table in list_tables(apps):
        name = table._meta.db_table
        columns = ", ".join(f'"{field.column}"' for field in table._meta.concrete_fields)
        condition = f"WHERE {LOG[name]} <= {last_event}" if name in LOG else ""
        found[name] = installation.query(f"SELECT {columns} FROM {name} {condition} ORDER BY 1")
    del found["accounts_audithead"]  # Moves on, and is checked with the chain.
    return found


def test_every_row_comes_back_by_way_of_sqlite(source, target, tmp_path):
    """On PostgreSQL this is the move to SQLite, and from there to PostgreSQL."""
    fill_every_table()
    deleted_id = Case.objects.create(number="gone", adults=1).pk
    Case.objects.filter(pk=deleted_id).delete()
    last_event, between = audit.latest_number(), Installation(tmp_path / "between")

    source.run("backup", tmp_path / "first")
    between.run("restore", tmp_path / "first")
    between.run("backup", tmp_path / "second")
    assert "The audit log is intact." in target.run("restore", tmp_path / "second")

    assert read_tables(target, last_event) == read_tables(source, last_event)
    assert stat.S_IMODE((tmp_path / "first").stat().st_mode) == 0o600
    assert AuditEvent.objects.last().kind == "backup_made"
    later = target.query(f"SELECT kind FROM accounts_auditevent WHERE number > {last_event}")
    assert later == [("backup_restored",)] * 2
    assert target.query(
        "INSERT INTO placement_case (number, children, adults, seniors, nationality, urgent,"
        " status) VALUES ('new', 0, 1, 0, '', false, 'waiting') RETURNING id"
    ) == [(deleted_id + 1,)]
    with pytest.raises((sqlite3.IntegrityError, psycopg.IntegrityError), match="append-only"):
        target.query("UPDATE accounts_auditevent SET summary = ''")


def test_a_backup_holds_one_moment_and_keeps_no_writer_waiting(officer, tmp_path, monkeypatch):
    scene, read_rows = set_scene(), saving.read_rows
    scene.move(officer, "101", scene.south)

    def move():
        scene.move(officer, "101", None)
        connection.close()

    def read_rows_while_a_colleague_works(table):
        if table._meta.model_name == "auditevent":
            colleague = threading.Thread(target=move)
            colleague.start()
            colleague.join()
        return read_rows(table)

    monkeypatch.setattr(saving, "read_rows", read_rows_while_a_colleague_works)
    assert saving.save_backup(tmp_path / "backup") == 1
    assert scene.places()["101"] is None

    tables = {}
    with (tmp_path / "backup").open("rb") as file:
        for record in read_archive(file)[1]:
            if isinstance(record, dict):
                columns, rows = record["columns"], tables.setdefault(record["table"], [])
            else:
                rows.append(dict(zip(columns, record, strict=True)))
    assert [row["number"] for row in tables["accounts.auditevent"]] == [1]
    assert [row["number"] for row in tables["accounts.audithead"]] == [1]
    assert tables["placement.assignment"][0]["affiliate_id"] == scene.south.pk


def test_data_is_replaced_only_when_asked_and_then_whole(officer, source, tmp_path, client_for):
    scene = set_scene()
    job = start_optimization(actor=officer, round_id=scene.round.pk)
    saving.save_backup(tmp_path / "backup")
    client = client_for(officer)
    make_case(scene.round, "later")
    events = audit.latest_number()

    assert "add --replace" in source.run("restore", tmp_path / "backup", status=2)
    assert Case.objects.filter(number="later").exists()

    source.run("restore", tmp_path / "backup", "--replace")
    assert not Case.objects.filter(number="later").exists()
    assert AuditEvent.objects.last().before == {"users": 1, "events": events}
    job.refresh_from_db()
    assert (job.status, job.message) == ("failed", "Annie was restored from a backup. Try again.")
    assert client.get("/").status_code == 302


def test_a_restore_that_fails_at_its_last_table_changes_nothing(
    officer, source, tmp_path, monkeypatch
):
    list_records = saving._list_records

    def list_with_a_bad_row(tables):
        yield from list_records(tables)
        columns = ["case_id", "author_id", "at", "text"]
        yield {"table": "placement.note", "columns": columns, "rows": 1, "last_id": None}
        yield [404, officer.pk, "2026-01-01T00:00:00+00:00", "Of a case that is not there."]

    monkeypatch.setattr(saving, "_list_records", list_with_a_bad_row)
    saving.save_backup(tmp_path / "backup")
    set_scene()
    before = read_tables(source, 0)

    printed = source.run("restore", tmp_path / "backup", "--replace", status=2)
    assert printed.startswith("Nothing was restored.")
    assert read_tables(source, 0) == before


def test_memory_does_not_grow_with_the_rows(officer, tmp_path):
    case, text, count = make_case(make_round(), "1").case, "word " * 2000, 3000
    columns = ["case_id", "author_id", "at", "text"]
    rows = ([case.pk, officer.pk, "2026-01-01T00:00:00Z", f"{n}{text}"] for n in range(count))
    saving.save_backup(tmp_path / "warm-up")
    tracemalloc.start()
    try:
        with connection.cursor() as cursor:
            cursor.execute("BEGIN")
            insert_rows(Note, columns, rows)
            cursor.execute("COMMIT")
        saving.save_backup(tmp_path / "backup")
        with (tmp_path / "backup").open("rb") as file:
            assert sum(1 for _ in read_archive(file)[1]) > count
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < count * len(text) / 4


def test_no_table_that_is_kept_refers_to_one_that_is_left_out():
    tables = list_tables(apps)
    fields = (field for table in tables for field in table._meta.concrete_fields)
    assert {field.related_model for field in fields if field.is_relation} <= set(tables)
