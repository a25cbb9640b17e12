"""What a command checks before Django starts, which would create an empty database and a key."""

import os
from pathlib import Path

import dj_database_url

from annie_site.data_dir import find_data_dir


def find_missing_database() -> str:
    path: Path | None = find_data_dir() / "annie.sqlite3"
    if url := os.environ.get("DATABASE_URL"):
        database = dj_database_url.parse(url)
        path = Path(database["NAME"]) if database["ENGINE"].endswith("sqlite3") else None
    if path and not path.is_file():
        return f"There is no database at {path}. Set ANNIE_DATA_DIR or DATABASE_URL."
    return ""


def find_missing_audit_key() -> str:
    folder = find_data_dir()
    if not os.environ.get("ANNIE_AUDIT_KEY") and not (folder / "audit.key").is_file():
        return f"There is no audit.key in {folder}. Put it there, or set ANNIE_AUDIT_KEY."
    return ""
