"""Many people on ten years of made-up data: 25 on PostgreSQL, then 5 on SQLite.

The data is 50,000 families in weekly rounds of 96, at 40 affiliates, and a million chained events.
PostgreSQL is a throwaway server that writes through to disk. It, one `annie serve` and the people
share this machine, on loopback.

Five people share each board for two minutes. Each polls as the page does, and every 4 to 12 s
drags a random family to a random affiliate (60%), giving a reason if asked; opens a family (10%);
searches the history (15%); or opens the home page (15%). Each board is reoptimized once. Times run
from the request to the last byte.

A change is lost if a move that was answered as saved is not in the log exactly once, on the version
that its maker saw, or if a family is not where the log last put it. An export's memory is the rise
in a fresh server's peak, from a short download to one that is ten or more times as long.
"""

import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from threading import Barrier, BrokenBarrierError

from benchmarks.figures import Figure
from benchmarks.postgres import throwaway_postgres
from benchmarks.site import throwaway_database

EVENTS = 1_000_000
SECONDS = 120
BOARDS = {"PostgreSQL": 5, "SQLite": 1}


def run(data: Path) -> Iterator[Figure]:
    # A process for each database. They seed and verify side by side, but are timed one at a time.
    context = get_context("spawn")
    with (
        throwaway_postgres() as postgres,
        context.Manager() as manager,
        ProcessPoolExecutor(len(BOARDS), context) as pool,
    ):
        together = manager.Barrier(len(BOARDS))
        urls = {"PostgreSQL": postgres.url, "SQLite": None}
        runs = {name: pool.submit(_measure, name, url, together) for name, url in urls.items()}
        for name, figures in runs.items():
            yield from (replace(each, name=f"{name}: {each.name}") for each in figures.result())


def _measure(name: str, url: str | None, together: Barrier) -> list[Figure]:
    try:
        with throwaway_database(url):
            return list(_list_figures(name, together))
    except BrokenBarrierError:
        return []  # The other process has the cause.
    except BaseException:
        together.abort()
        raise


def _list_figures(name: str, together: Barrier) -> Iterator[Figure]:
    from accounts.audit.verify import verify_log
    from benchmarks.busy.exports import measure_exports
    from benchmarks.busy.ten_years import seed_ten_years
    from benchmarks.busy.working_day import measure_work

    boards = seed_ten_years(boards=BOARDS[name], events=EVENTS)
    for turn in BOARDS:
        together.wait()
        if turn == name:
            yield from measure_work(boards, SECONDS)
    together.wait()
    with ThreadPoolExecutor(1) as pool:
        verifying = pool.submit(verify_log)
        if name == "PostgreSQL" and sys.platform == "linux":
            yield from measure_exports()
    verdict = verifying.result()
    faults = f"{verdict.fault_count} in {verdict.number:,} events"
    yield Figure("Faults in the audit log afterwards", faults, "0", verdict.is_intact)
