"""How quickly the board answers, on the real server and worker with SQLite.

The weekly round is the first 60 families of fy17, and the year is all 329. Each move sends a
random family to a random affiliate, with a reason in case it breaks a rule, and is timed from the
request to the last byte of the new board. Reoptimizing is timed in Chromium, from the click to
the painted board, each time after five such moves. A colleague's change is timed from its answer
to its showing in the browser.
"""

import os
import random
import shutil
import time
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.figures import Figure, at_most, p95
from benchmarks.site import PASSWORD, Person, Server, serving, throwaway_database
from placement.files.reading import Source

MOVES = 200
REPEATS = 10
STAFF = ("first", "second")


def run(data: Path) -> Iterator[Figure]:
    with throwaway_database():
        week, year = import_rounds(data / "fy17")
        with serving() as server:
            person, rng = Person(server, STAFF[0]), random.Random(0)
            for round_id, name, limit in ((week, "60", 100), (year, "329", 250)):
                times = [move_at_random(person, round_id, rng) for _ in range(MOVES)]
                yield at_most(f"Move, {name} families, p95", 1000 * p95(times), limit, " ms", 0)
            yield from _time_in_browser(server, person, week, rng)


def import_rounds(folder: Path) -> tuple[int, int]:
    from accounts.actions.users import create_user
    from accounts.roles import Role
    from placement.actions.imports import import_file
    from placement.actions.optimization import start_optimization
    from placement.actions.rounds import create_round, set_options
    from placement.tasks import optimize_round

    actor, _ = (
        create_user(actor=None, username=name, password=PASSWORD, roles=list(Role), full_name=name)
        for name in STAFF
    )
    ids = []
    for year, count in ((2018, 60), (2017, None)):
        affiliates = Source("affiliates.csv", (folder / "affiliates.csv").read_bytes())
        import_file(actor=actor, kind="affiliates", source=affiliates, fiscal_year=year)
        round_ = create_round(actor=actor, name=f"Round {year}", allocated_on=date(year, 1, 9))
        options = {"whole_year": count is None}
        set_options(actor=actor, round_id=round_.pk, seen_version=round_.version, options=options)
        for kind in ("cases", "scores", "compatibility"):
            source = _take_rows(folder / f"{kind}.csv", count, prefix=f"{year}-")
            import_file(actor=actor, kind=kind, source=source, round_=round_)
        optimize_round(start_optimization(actor=actor, round_id=round_.pk).pk)
        ids.append(round_.pk)
    return ids[0], ids[1]


def _take_rows(path: Path, count: int | None, prefix: str) -> Source:
    """The prefix keeps the two rounds' case numbers apart."""
    header, *rows = path.read_text(encoding="utf-8").splitlines()
    lines = [header, *(prefix + row for row in rows[:count])]
    return Source(path.name, "\n".join(lines).encode())


def move_at_random(person: Person, round_id: int, rng: random.Random) -> float:
    from placement.models import Affiliate, Assignment

    tile = rng.choice(Assignment.objects.filter(round=round_id).order_by("pk"))
    target = rng.choice(Affiliate.objects.exclude(pk=tile.affiliate_id or 0))
    path = f"/rounds/{round_id}/tiles/{tile.pk}/move/"
    values = {"version": tile.version, "affiliate": target.pk, "reason": "A benchmark"}
    answer = person.post(path, values)
    seconds = answer.seconds
    if "Move anyway" in answer.text:  # The page shows the obstacles first, then sends this.
        shown = answer.text.partition('name="shown" value="')[2].partition('"')[0]
        answer = person.post(path, values | {"shown": shown})
        seconds = max(seconds, answer.seconds)
    if 'data-saved="moved' not in answer.text:
        raise RuntimeError(f"A move failed with status {answer.status}.")
    return seconds


def _time_in_browser(
    server: Server, colleague: Person, round_id: int, rng: random.Random
) -> Iterator[Figure]:
    delays, waits = [], []
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"  # Playwright keeps an event loop running.
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(base_url=f"http://127.0.0.1:{server.port}")
        page.goto(f"/sign-in/?next=/rounds/{round_id}/")
        page.fill("[name=username]", STAFF[1])
        page.fill("[name=password]", PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        for _ in range(REPEATS):
            for _ in range(5):
                before = page.locator("#board-toolbar").get_attribute("data-change")
                move_at_random(colleague, round_id, rng)
                delays.append(_wait_for(page, f'#board-toolbar:not([data-change="{before}"])'))
            page.locator("#optimize").click()
            confirm = page.get_by_role("button", name="Reoptimize without locking")
            confirm.wait_for()
            started = time.perf_counter()
            confirm.click()
            _wait_for(page, ".freshness.optimized")
            waits.append(time.perf_counter() - started)
        browser.close()
    yield Figure("Click to reoptimized board, 60 families, median", f"{median(waits):.2f} s")
    yield at_most(f"The same, slowest of {REPEATS}", max(waits), 2, " s", 2)
    yield at_most(f"A colleague's move shows, slowest of {len(delays)}", max(delays), 3, " s", 2)


def _wait_for(page: Page, selector: str) -> float:
    started = time.perf_counter()
    # Checked at every frame: a locator backs off to half a second between looks.
    page.wait_for_function("selector => document.querySelector(selector) !== null", arg=selector)
    return time.perf_counter() - started
