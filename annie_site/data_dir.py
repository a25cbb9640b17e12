"""The folder that holds the SQLite database and the generated keys."""

import os
import secrets
import tempfile
from pathlib import Path

from annie_site.environment import read_text, refuse_setting

DEMO_MARKER = "made-up-data"
SHORTEST_KEY = 50  # As `check --deploy` asks.


def find_data_dir() -> Path:
    return Path(os.environ.get("ANNIE_DATA_DIR") or "~/.annie").expanduser().resolve()


def holds_demo(folder: Path) -> bool:
    return (folder / DEMO_MARKER).exists()


def load_key(folder: Path, name: str) -> str:
    """Return a key from the environment or the folder, generating it on first use."""
    source = f"ANNIE_{name.upper()}_KEY"
    if not (key := read_text(source)):
        path = folder / f"{name}.key"
        if not path.exists():
            _create_once(path, secrets.token_urlsafe(SHORTEST_KEY))
        source, key = str(path), path.read_text(encoding="utf-8").strip()
    if len(key) < SHORTEST_KEY:
        refuse_setting(source, f"a random key of at least {SHORTEST_KEY} characters")
    return key


def _create_once(path: Path, text: str) -> None:
    # Two processes may start together: each writes a whole file, and only the first gets the name.
    handle, draft = tempfile.mkstemp(dir=path.parent)
    try:
        with os.fdopen(handle, "w", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(handle)
        # On Windows, renaming refuses to replace a file; elsewhere, linking does.
        (os.rename if os.name == "nt" else os.link)(draft, path)
    except FileExistsError:
        pass
    finally:
        Path(draft).unlink(missing_ok=True)
