"""Keeping one worker running: whenever it ends, its solvers are ended and another is started."""

import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

RESTART_SECONDS = 1
logger = logging.getLogger(__name__)


@contextmanager
def running_worker() -> Iterator[None]:
    stopping = threading.Event()
    thread = threading.Thread(target=_supervise, args=[stopping], daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()


def end_process_tree(leader: int) -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True)
    else:
        with suppress(ProcessLookupError, PermissionError):  # None of them is left.
            os.killpg(leader, signal.SIGKILL)


def _supervise(stopping: threading.Event) -> None:
    while True:
        try:
            _run_once(stopping)
        except OSError:
            logger.exception("The worker could not be started")
        if stopping.wait(RESTART_SECONDS):
            return
        logger.error("The worker stopped unexpectedly, and is started again")


def _run_once(stopping: threading.Event) -> None:
    # A fresh process: forking one that has used a solver's threads would hang.
    with subprocess.Popen(
        [sys.executable, "-m", "annie_site.worker"],
        stdin=subprocess.PIPE,
        cwd=Path(__file__).resolve().parent.parent,
        start_new_session=True,
    ) as process:
        while process.poll() is None and not stopping.wait(0.2):
            pass
        # Leaving closes its input and waits for it.
    end_process_tree(process.pid)
