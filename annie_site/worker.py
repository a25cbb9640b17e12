"""The django-q2 cluster, as a child of `annie serve` or `annie worker`. It stops when its standard
input closes, so it cannot outlive them, however they end."""

import gc
import logging
import os
import threading
import time
import uuid
from importlib import import_module
from multiprocessing.process import BaseProcess

from django.db import connection
from django_q.cluster import Sentinel, get_mp_context  # Importing it sets Django up.

from annie_site.supervisor import end_process_tree

GRACE_SECONDS = 3
UPKEEP_SECONDS = 3
logger = logging.getLogger("annie_site.worker")


class _Sentinel(Sentinel):  # type: ignore[misc]
    def reincarnate(self, process: BaseProcess) -> None:
        # A process that was killed leaves its solver running, or the cluster's own queue locked
        # for good. Only a fresh start mends both.
        if (process.exitcode or 0) < 0:
            os._exit(1)
        super().reincarnate(process)


def main() -> None:
    # Loaded before the workers fork, so that the first job starts as fast as any other.
    for module in ("placement.tasks", "placement.files.workbook"):
        import_module(module)
    gc.freeze()
    gc.set_threshold(20_000)  # By default, reading one file sets off dozens of collections.
    context = get_mp_context()
    stop = context.Event()
    cluster = context.Process(target=_Sentinel, args=(stop, context.Event(), uuid.uuid4()))
    cluster.start()

    def stop_when_input_closes() -> None:
        os.read(0, 1)
        threading.Timer(GRACE_SECONDS, end_process_tree, [os.getpid()]).start()
        stop.set()  # A job in mid-solve is not waited for. It changes nothing until it ends.

    threading.Thread(target=stop_when_input_closes, daemon=True).start()
    threading.Thread(target=_keep_up, daemon=True).start()
    try:
        cluster.join()
    finally:
        end_process_tree(os.getpid())


def _keep_up() -> None:
    from placement.actions.imports.uploads import delete_stale_uploads
    from placement.actions.jobs import tend_jobs

    was_failing = False
    while True:
        try:
            tend_jobs()
            delete_stale_uploads()
            was_failing = False
        except Exception:
            if not was_failing:
                logger.exception("The worker cannot look after its jobs, and keeps trying")
            was_failing = True
            connection.close()
        time.sleep(UPKEEP_SECONDS)


if __name__ == "__main__":
    main()
