"""The django-q2 cluster as a child of `annie serve`. It stops when its standard input closes,
so it cannot outlive the server, however that ends."""

import os
import signal
import sys
import threading
from importlib import import_module

import django

GRACE_SECONDS = 3


def main() -> None:
    django.setup()
    from django_q.cluster import Cluster

    # Loaded before the workers fork, so that the first job starts as fast as any other.
    import_module("placement.tasks")
    cluster = Cluster()
    cluster.start()
    try:
        sys.stdin.buffer.read()
    finally:
        # A job in mid-solve would hold up the stop. It changes nothing until it ends.
        deadline = threading.Timer(GRACE_SECONDS, _end_process_tree)
        deadline.daemon = True
        deadline.start()
        cluster.stop()


def _end_process_tree() -> None:
    if sys.platform == "win32":
        os.system(f"taskkill /F /T /PID {os.getpid()} >NUL")
    else:
        os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    main()
