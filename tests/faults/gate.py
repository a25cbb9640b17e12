"""A scorer that holds a real worker in mid-job, until the test lets it go on."""

import os
from dataclasses import dataclass
from pathlib import Path

from tests.factories import make_case, make_round
from tests.servers import wait_until


@dataclass
class Gate:
    folder: Path

    def list_arrivals(self):
        """For each time that a job's work began: its round, and its cluster's process group."""
        names = (path.name.split("-") for path in self.folder.glob("arrival-*"))
        return sorted((int(round_id), int(group)) for _, round_id, group, _ in names)

    def open(self):
        (self.folder / "open").touch()


def wait_at_gate(assignments, affiliates):
    folder, round_id = Path(os.environ["TEST_GATE"]), assignments[0].round_id
    (folder / f"arrival-{round_id}-{os.getpgrp()}-{os.urandom(8).hex()}").touch()
    wait_until((folder / "open").exists)


def make_unscored_round(name):
    """Only such a round asks the scorer."""
    round_ = make_round(name)
    make_case(round_, f"Family of {name}", adults=1)
    return round_
