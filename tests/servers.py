"""Annie's own commands as real processes, on loopback."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass

from tests.database import environment_for_real_processes

ANNIE = (sys.executable, "-m", "annie_site")
PATIENCE_SECONDS = 120  # Only a failing test waits this long.


@dataclass
class Server:
    url: str  # With no slash at the end. A worker has none.
    process: subprocess.Popen
    printed: str


@contextmanager
def running(*arguments, environment, program=ANNIE, stderr=None):
    process = subprocess.Popen(
        [*program, *arguments],
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=stderr,
        text=True,
    )
    with process:
        try:
            printed = ""
            while not (
                address := re.search(r"Annie is at (http://\S+)/|worker is running", printed)
            ):
                line = process.stdout.readline()
                assert line, f"The server did not start:\n{printed}"
                printed += line
            yield Server(address[1], process, printed)
        finally:
            process.terminate()


def serving_the_test_database(*options, port=0, **environment):
    environment |= environment_for_real_processes()
    return running("serve", "--port", str(port), *options, environment=environment)


def wait_until(condition):
    """Returns what `condition` gave."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return found
