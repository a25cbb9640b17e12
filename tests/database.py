from urllib.parse import urlsplit

from django.conf import settings
from django.db import connection


def drop_audit_triggers():
    """What someone who owns the database could do."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("DROP FUNCTION IF EXISTS refuse_audit_change CASCADE")
            return
        cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        for (name,) in cursor.fetchall():
            cursor.execute(f"DROP TRIGGER {name}")


def environment_for_real_processes():
    """Points a separate process at this run's database and keys."""
    name = connection.settings_dict["NAME"]
    url = f"sqlite:///{name}"
    if connection.vendor == "postgresql":
        url = urlsplit(settings.TEST_DATABASE_URL)._replace(path=f"/{name}").geturl()
    return {"DATABASE_URL": url, "DJANGO_SETTINGS_MODULE": "annie_site.settings"}


def dump_database():
    """Every cell of every table, as one text to search."""
    rows = []
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
            rows += cursor.fetchall()
    cells = (cell for row in rows for cell in row)
    return " ".join(str(bytes(cell) if isinstance(cell, memoryview) else cell) for cell in cells)
