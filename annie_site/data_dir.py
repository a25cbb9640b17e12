"""The folder that holds the SQLite database and the generated keys."""

import os
import secrets
import tempfile
from pathlib import Path

DEMO_MARKER = "made-up-data"


def find_data_dir() -> Path:
    return Path(os.environ.get("ANNIE_DATA_DIR") or "~/.annie").expanduser().resolve()


def holds_demo(folder: Path) -> bool:
    return (folder / DEMO_MARKER).exists()


def load_key(folder: Path, name: str) -> str:
    """Return a key from the environment or the folder, generating it on first use."""
    if key := os.environ.get(f"ANNIE_{name.upper()}_KEY"):
        return key
    path = folder / f"{name}.key"
    if not path.exists():
        _create_once(path, secrets.token_urlsafe(50))
    return path.read_text(encoding="utf-8").strip()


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
