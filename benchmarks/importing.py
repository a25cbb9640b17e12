"""How long an import takes, and how quickly a file past the limits is refused.

Made-up files go through the pages of a real server and worker, on SQLite. An import is timed from
sending the file, through its preview, to the page that says it is stored; the file is read once
for each. A refusal is timed until the page shows it. Memory is the peak of the largest process,
read from Linux's /proc, and is taken before any import has run.
"""

import random
import re
import time
from collections.abc import Iterator
from datetime import date, timedelta
from io import BytesIO
from itertools import count, islice
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from benchmarks.figures import Figure, at_most
from benchmarks.site import PASSWORD, Person, serving, throwaway_database
from placement.files.limits import MAX_BYTES, MAX_ROWS, MAX_UNZIPPED_BYTES
from placement.files.writing import Cell, csv_chunks, xlsx_bytes

ROWS = 10_000
ALLOCATED_ON = date(2026, 1, 14)
HEADER = (
    *("case", "member number", "name", "relationship", "sex", "date of birth"),
    *("nationality", "languages", "education", "medical conditions"),
)
ORIGINS = (("Syria", "Arabic"), ("DR Congo", "Swahili; French"), ("Afghanistan", "Dari; English"))
PATIENCE_SECONDS = 600


def run(data: Path) -> Iterator[Figure]:
    with throwaway_database(), serving() as server:
        from accounts.actions.users import create_user
        from accounts.roles import Role

        create_user(actor=None, username="officer", password=PASSWORD, roles=[Role.OFFICER])
        officer = Person(server, "officer")
        # Untimed: the first long file also waits for the worker to start.
        _send(officer, _start_round(officer), (b"x" * 19 + b"\n") * 100_000)
        for name, content, message in _make_excessive_files():
            page, seconds = _send(officer, _start_round(officer), content)
            if message not in page:
                raise RuntimeError(f"A {name} was not refused with “{message}”.")
            yield at_most(f"Refusing a {name}", seconds, 2, " s", 2)
        yield from _report_memory("Peak memory while refusing them", server.pid)

        for form in ("CSV", "xlsx"):
            seconds = _import(officer, form, ROWS)
            yield at_most(f"Importing {ROWS:,} member rows, {form}", seconds, 5, " s")
            longer = _import(officer, form, 10 * ROWS)
            name = f"Importing {10 * ROWS:,} member rows, {form} ({longer:.1f} s), against that"
            yield at_most(name, longer / seconds, 12, "×")
        yield from _report_memory("Peak memory while importing", server.pid)


def _make_members(prefix: str) -> Iterator[list[Cell]]:
    draw = random.Random(0)
    for family in count():
        nationality, languages = draw.choice(ORIGINS)
        for index in range(draw.randint(1, 6)):
            years = draw.uniform(20, 70) if index < 2 else draw.uniform(0, 17)
            yield [
                *(f"{prefix}-{family:06}", index + 1, f"Made-up Person {family}-{index}"),
                *(("PA", "WI", "DA")[min(index, 2)], "F" if index else "M"),
                *(ALLOCATED_ON - timedelta(days=round(365 * years)), nationality, languages),
                *(draw.choice(("Primary", "Secondary")), draw.choice(("", "", "", "Asthma"))),
            ]


def _make_excessive_files() -> Iterator[tuple[str, bytes, str]]:
    """Each with words from its refusal."""
    header, row = b"case,children,adults,remarks\n", b"1,0,1," + b"x" * 90 + b"\n"
    yield "file of over 50 MB", header + row * (MAX_BYTES // len(row) + 1), "larger than"
    yield "CSV of over 500,000 rows (46 MB)", header + row * (MAX_ROWS + 1), "500,000 rows"
    cell = b'<row r="2"><c r="A2"><v>1</v></c></row>'
    cells = cell * (MAX_UNZIPPED_BYTES // len(cell) + 1)
    yield "workbook of over 150 MB unzipped", _fill_workbook(cells), "Unzipped"
    yield "workbook of over 500,000 rows", _fill_workbook(cell * (MAX_ROWS + 1)), "500,000 rows"
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    yield "workbook with one far-off cell", _fill_workbook(far), "stray cells"


def _fill_workbook(rows: bytes) -> bytes:
    content = BytesIO()
    with (
        ZipFile(BytesIO(xlsx_bytes(HEADER, []))) as blank,
        ZipFile(content, "w", ZIP_DEFLATED) as filled,
    ):
        for name in blank.namelist():
            filled.writestr(name, blank.read(name).replace(b"</sheetData>", rows + b"</sheetData>"))
    return content.getvalue()


def _import(officer: Person, form: str, rows: int) -> float:
    from placement.models import Member

    prefix = f"{form}{rows}"
    members = islice(_make_members(prefix), rows)
    content = (
        b"".join(csv_chunks(HEADER, members)) if form == "CSV" else xlsx_bytes(HEADER, members)
    )
    preview, seconds = _send(officer, _start_round(officer), content)
    seen = re.search(r'name="seen" value="(\w+)"', preview)
    confirm = re.search(r"/uploads/\d+/confirm/", preview)
    if not seen or not confirm:
        raise RuntimeError("The preview did not offer to import the file.")
    _, storing = _post_and_wait(officer, confirm[0], {"seen": seen[1]})
    if Member.objects.filter(case__number__startswith=f"{prefix}-").count() != rows:
        raise RuntimeError("The import did not store every row.")
    return seconds + storing


def _start_round(officer: Person) -> str:
    return officer.post("/rounds/new/", {"name": "Made up", "allocated_on": ALLOCATED_ON}).location


def _send(officer: Person, board: str, content: bytes) -> tuple[str, float]:
    return _post_and_wait(officer, f"{board}import/cases/", {"file": BytesIO(content)})


def _post_and_wait(officer: Person, path: str, values: dict[str, object]) -> tuple[str, float]:
    """The page that it leads to once no job is running, and the seconds until then."""
    started = time.perf_counter()
    answer = officer.post(path, values)
    if upload := answer.location:
        while "progress/" in (answer := officer.get(upload)).text:
            if time.perf_counter() - started > PATIENCE_SECONDS:
                raise RuntimeError("The job did not end.")
            time.sleep(0.25)  # As often as the page asks.
    return answer.text, time.perf_counter() - started


def _report_memory(name: str, server: int) -> Iterator[Figure]:
    if Path(f"/proc/{server}").exists():
        yield Figure(name, f"{max(_list_peaks(server)) / 1024:,.0f} MB")


def _list_peaks(pid: int) -> Iterator[int]:
    """In kB, of a process and of all below it."""
    process = Path(f"/proc/{pid}")
    yield from map(int, re.findall(r"VmHWM:\s*(\d+)", (process / "status").read_text()))
    for children in process.glob("task/*/children"):
        for child in children.read_text().split():
            yield from _list_peaks(int(child))
