from contextlib import suppress
from pathlib import Path
from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper


def restrict_database_files(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """Receives `connection_created`. SQLite creates its files readable by everyone."""
    if connection.vendor != "sqlite":
        return
    for suffix in ("", "-wal", "-shm"):
        # Not there, or someone else's: then its owner has decided.
        with suppress(OSError):
            Path(f"{connection.settings_dict['NAME']}{suffix}").chmod(0o600)
