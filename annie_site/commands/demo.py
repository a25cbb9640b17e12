"""Start a made-up agency on this computer, ready to sign in to. It never opens real data."""

import argparse
import os
import tempfile
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from accounts.roles import Role
from annie_site.data_dir import DEMO_MARKER, find_data_dir, holds_demo
from annie_site.demo import PASSWORD
from annie_site.serving import CannotStart, prepare_database, report_failure, serve

_SEEDED = "This folder holds Annie's demo. All its data is made up.\n"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8800, help="0 takes any free port")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(args: argparse.Namespace) -> int:
    def announce(address: str) -> None:
        print(f"\nAll data is made up. Sign in as one of these, with password {PASSWORD}\n")
        print(*(f"    {role}" for role in Role), sep="\n")
        print(f"\nAnnie is at {address} (Ctrl-C stops it)", flush=True)
        if not args.no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    try:
        with _choose_folder() as folder:
            _leave_real_settings(folder)
            _prepare(folder)
            serve("127.0.0.1", args.port, worker=True, on_ready=announce)
    except CannotStart as error:
        return report_failure(error)
    except KeyboardInterrupt:
        pass
    return 0


@contextmanager
def _choose_folder() -> Iterator[Path]:
    """ANNIE_DATA_DIR keeps a demo between runs, but only if it can hold nothing else."""
    if os.environ.get("ANNIE_DATA_DIR"):
        folder = find_data_dir()
        if (
            holds_demo(folder)
            or not folder.exists()
            or (folder.is_dir() and not any(folder.iterdir()))
        ):
            yield folder
            return
        print(f"{folder} is in use, so the demo leaves it alone and takes a temporary folder.")
    with tempfile.TemporaryDirectory(prefix="annie-demo-", ignore_cleanup_errors=True) as name:
        yield Path(name)


def _leave_real_settings(folder: Path) -> None:
    for name in list(os.environ):
        if name == "DATABASE_URL" or (name.startswith("ANNIE_") and name != "ANNIE_TIME_ZONE"):
            del os.environ[name]
    os.environ["ANNIE_DATA_DIR"] = str(folder)


def _prepare(folder: Path) -> None:
    marker = folder / DEMO_MARKER
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        marker.touch()
    except OSError as error:
        raise CannotStart(f"Cannot write to {folder}: {error.strerror}.") from error
    if marker.read_text(encoding="utf-8") == _SEEDED:
        prepare_database()
        return
    for leftover in folder.glob("annie.sqlite3*"):  # Of a first run that was cut short.
        leftover.unlink()
    print("Making up an agency, and training a model on its history…", flush=True)
    prepare_database()
    from annie_site.demo.seed import seed_agency

    seed_agency(PASSWORD)
    marker.write_text(_SEEDED, encoding="utf-8")
