"""Annie's own commands as real processes, on loopback."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass

from tests.database import environment_for_real_processes


@dataclass
class Server:
    url: str  # With no slash at the end.
    process: subprocess.Popen
    printed: str


@contextmanager
def running(*arguments, environment):
    process = subprocess.Popen(
        [sys.executable, "-m", "annie_site", *arguments],
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        text=True,
    )
    with process:
        try:
            printed = ""
            while not (address := re.search(r"Annie is at (http://\S+)/", printed)):
                line = process.stdout.readline()
                assert line, f"The server did not start:\n{printed}"
                printed += line
            yield Server(address[1], process, printed)
        finally:
            process.terminate()


def serving_the_test_database(*options, port=0, **environment):
    environment |= environment_for_real_processes()
    return running("serve", "--port", str(port), *options, environment=environment)
