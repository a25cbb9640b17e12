"""What a command checks before Django starts, which would create an empty database and a key."""

import os
from pathlib import Path

from annie_site.data_dir import find_data_dir
from annie_site.environment import read_database


def find_missing_database() -> str:
    path: Path | None = find_data_dir() / "annie.sqlite3"
    if database := read_database("DATABASE_URL"):
        path = Path(database["NAME"]) if database["ENGINE"].endswith("sqlite3") else None
    if path and not path.is_file():
        return f"There is no database at {path}. Set ANNIE_DATA_DIR or DATABASE_URL."
    return ""


def find_missing_audit_key() -> str:
    folder = find_data_dir()
    if not os.environ.get("ANNIE_AUDIT_KEY") and not (folder / "audit.key").is_file():
        return f"There is no audit.key in {folder}. Put it there, or set ANNIE_AUDIT_KEY."
    return ""
