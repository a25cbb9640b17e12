"""The web server and the background worker, started and stopped together."""

import os
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import NoReturn

import django
from waitress.server import create_server

# Above the largest file that the readers take, so that they can explain the refusal.
MAX_REQUEST_BYTES = 200 * 1024 * 1024


class CannotStart(Exception):
    """The message says why, and what to do."""


def prepare_database() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "annie_site.settings"
    from django.core.management import call_command
    from django.db import OperationalError

    try:
        django.setup()
        call_command("migrate", verbosity=0, interactive=False)
    except (OperationalError, OSError) as error:
        raise CannotStart(f"Cannot open the database: {error}") from error


def serve(host: str, port: int, *, worker: bool, on_ready: Callable[[str], None]) -> None:
    """Run until Ctrl-C or SIGTERM. `on_ready` is given the address to open."""
    from django.conf import settings

    from annie_site.wsgi import application

    try:
        server = create_server(
            application,
            host=host,
            port=port,
            threads=8,
            max_request_body_size=MAX_REQUEST_BYTES,
            ident="Annie",
            **getattr(settings, "ANNIE_WAITRESS", {}),
        )
    except (OSError, ValueError, OverflowError) as error:
        raise CannotStart(
            f"Cannot listen on {host}, port {port}: {error}. Choose another with --port."
        ) from error
    signal.signal(signal.SIGTERM, _interrupt)
    with _running_worker() if worker else nullcontext():
        shown_host = f"[{host}]" if ":" in host else host
        on_ready(f"http://{shown_host}:{getattr(server, 'effective_port', port)}/")
        server.run()  # Returns on Ctrl-C.


@contextmanager
def _running_worker() -> Iterator[None]:
    # A fresh process: forking one that has used a solver's threads would hang.
    with subprocess.Popen(
        [sys.executable, "-m", "annie_site.worker"],
        stdin=subprocess.PIPE,
        cwd=Path(__file__).resolve().parent.parent,
        start_new_session=True,
    ):
        yield  # Leaving closes its input and waits for it.


def _interrupt(*_: object) -> NoReturn:
    raise KeyboardInterrupt


def report_failure(error: CannotStart) -> int:
    print(error, file=sys.stderr)
    return 2
