"""Whether the server's memory grows with the length of a download. Linux only."""

import re
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from django.utils import timezone

from benchmarks.figures import Figure, at_most
from benchmarks.site import Person, serving
from placement.fiscal import fiscal_year_of

GROWTH_MB = 10  # What the allocator and the database's page cache may add, whatever the length.


def measure_exports() -> Iterator[Figure]:
    today = timezone.localdate()
    history = "/history/download.{}?since="
    downloads = {
        "a year's history, after a month's": (
            f"{history}{today - timedelta(weeks=4)}",
            f"{history}{today - timedelta(weeks=52)}",
        ),
        "all families, after a year's": (
            f"/api/v1/cases/?format={{}}&fiscal_year={fiscal_year_of(today) - 1}",
            "/api/v1/cases/?format={}",
        ),
    }
    for name, (short, long) in downloads.items():
        for file_format in ("csv", "xlsx"):
            with serving("--no-worker") as server:
                person = Person(server, "staff-0")
                _download(person, short.format(file_format))
                before = _read_peak_mb(server.pid)
                size = _download(person, long.format(file_format))
                growth = _read_peak_mb(server.pid) - before
            label = f"Memory added by {name} ({file_format}, {size / 1e6:,.1f} MB)"
            yield at_most(label, growth, GROWTH_MB, " MB")


def _download(person: Person, path: str) -> int:
    response = person.open(path)
    if response.status != 200:
        raise RuntimeError(f"{path} answered with status {response.status}.")
    return sum(map(len, iter(lambda: response.read(65536), b"")))


def _read_peak_mb(pid: int) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) / 1024
