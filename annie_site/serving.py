"""The web server and the background worker, started and stopped together."""

import gc
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from importlib import import_module
from typing import NoReturn

import django
from waitress.server import create_server

from annie_site.data_dir import find_data_dir, holds_demo
from annie_site.supervisor import running_worker

# Above the largest file that the readers take, so that they can explain the refusal.
MAX_REQUEST_BYTES = 200 * 1024 * 1024


class CannotStart(Exception):
    """The message says why, and what to do."""


def set_up_django() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "annie_site.settings"
    try:
        django.setup()
    except OSError as error:
        raise CannotStart(f"Cannot use the data folder: {error}") from error


def prepare_database() -> None:
    set_up_django()
    from django.db import DatabaseError

    from annie_site.database_checks import find_mismatch
    from annie_site.upgrade import upgrade_database

    try:
        if mismatch := find_mismatch():
            raise CannotStart(mismatch)
        upgrade_database()
    except (DatabaseError, OSError) as error:
        raise CannotStart(f"Cannot open the database, or bring it up to date: {error}") from error


def prepare_real_database() -> None:
    folder = find_data_dir()
    os.environ["ANNIE_DATA_DIR"] = str(folder)  # The worker starts in another folder.
    if holds_demo(folder):
        raise CannotStart(
            f"{folder} holds the demo, whose passwords are public."
            " Set ANNIE_DATA_DIR to another folder."
        )
    prepare_database()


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
            connection_limit=400,  # A browser keeps up to six open; the default is 100.
            outbuf_high_watermark=512 * 1024,  # Or each download keeps up to 16 MB.
            max_request_body_size=MAX_REQUEST_BYTES,
            ident="Annie",
            **getattr(settings, "ANNIE_WAITRESS", {}),
        )
    except (OSError, ValueError, OverflowError) as error:
        raise CannotStart(
            f"Cannot listen on {host}, port {port}: {error}. Choose another with --port."
        ) from error
    import_module(settings.ROOT_URLCONF)
    # A full collection would walk all the code, in mid-request. Leave its thresholds alone: with
    # higher ones, a long download's garbage piles up.
    gc.freeze()
    # After every query a thread waits this long for a busy one. The default is 5 ms.
    sys.setswitchinterval(0.001)
    with until_interrupted(), running_worker() if worker else nullcontext():
        shown_host = f"[{host}]" if ":" in host else host
        on_ready(f"http://{shown_host}:{getattr(server, 'effective_port', port)}/")
        server.run()  # Returns on Ctrl-C.


@contextmanager
def until_interrupted() -> Iterator[None]:
    """Ctrl-C and a service manager's SIGTERM both end the block quietly."""
    signal.signal(signal.SIGTERM, _interrupt)
    with suppress(KeyboardInterrupt):
        yield


def _interrupt(*_: object) -> NoReturn:
    raise KeyboardInterrupt


def report_failure(error: CannotStart) -> int:
    print(error, file=sys.stderr)
    return 2
