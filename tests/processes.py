"""Following the processes that a test's own server has started. Linux only."""

import os
import sys
from contextlib import suppress
from pathlib import Path

import pytest

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="follows processes in /proc")


def _read_status(pid):
    """The name, and the fields after it; or nothing, once the process has ended."""
    with suppress(FileNotFoundError, ProcessLookupError):
        name, _, fields = Path(f"/proc/{pid}/stat").read_text().partition("(")[2].rpartition(") ")
        if not fields.startswith(("Z", "X")):
            return name, fields.split()
    return None


def is_running(pid):
    return _read_status(pid) is not None


def find_parent(pid):
    status = _read_status(pid)
    return status and int(status[1][1])


def list_descendants(pid):
    """Parents come before their children."""
    parents = {int(p.name): find_parent(p.name) for p in Path("/proc").glob("[0-9]*")}
    found = [pid]
    for each in found:
        found += sorted(child for child, parent in parents.items() if parent == each)
    return found[1:]


def find_busy_solver(pid):
    """A CBC that is well into a search, unlike the one that only probes whether it runs."""
    for each in list_descendants(pid):
        name, fields = _read_status(each) or ("", [])
        if name == "cbc" and int(fields[11]) > os.sysconf("SC_CLK_TCK") * 0.3:
            return each
    return None
