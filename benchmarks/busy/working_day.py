"""People at their boards, and afterwards the check that none of their changes was lost."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.utils import timezone

from accounts import audit
from accounts.models import AuditEvent, User
from benchmarks.busy.colleague import Colleague, Move
from benchmarks.figures import Figure, at_most, p95
from benchmarks.site import Person, serving
from placement.models import Affiliate, Assignment, Case, Job, Position, Round
from placement.queries.activity import MOVES
from placement.queries.replay import replay_positions

PEOPLE_TO_A_BOARD = 5
TARGETS_MS = {"Move": 300, "History": 500, "Home": 500}


def measure_work(boards: Sequence[Round], seconds: float) -> Iterator[Figure]:
    first_event, searches = audit.latest_number() + 1, list_searches()
    with serving() as server:
        colleagues = []
        for index in range(len(boards) * PEOPLE_TO_A_BOARD):
            name, board = f"staff-{index}", boards[index // PEOPLE_TO_A_BOARD]
            colleagues.append(Colleague(Person(server, name), name, board.pk, searches))
        until = time.monotonic() + seconds
        with ThreadPoolExecutor(2 * len(colleagues)) as pool:
            loops = [pool.submit(each.poll, until) for each in colleagues]
            loops += [
                pool.submit(each.work, until, optimizes=index % PEOPLE_TO_A_BOARD == 0)
                for index, each in enumerate(colleagues)
            ]
        while Job.objects.filter(status__in=Job.ACTIVE) and time.monotonic() < until + 60:
            time.sleep(0.2)

    errors = [error for each in colleagues for error in each.errors]
    errors += [repr(error) for loop in loops if (error := loop.exception())]
    errors += [f"A job is {job.status}" for job in Job.objects.exclude(status=Job.Status.DONE)]
    yield Figure("Errors", " ".join([str(len(errors)), *sorted(set(errors))]), "0", not errors)
    saved = [move for each in colleagues for move in each.saved]
    lost = _count_unlogged(saved, first_event) + _count_misplaced(boards)
    yield Figure("Lost changes", f"{lost} of {len(saved)} moves", "0", bool(saved) and not lost)
    yield Figure("Moves refused as out of date", str(sum(each.refused for each in colleagues)))
    for what in sorted({*TARGETS_MS, *(what for each in colleagues for what in each.seconds)}):
        times = [1000 * taken for each in colleagues for taken in each.seconds[what]]
        name, slow = f"{what}, p95 of {len(times):,}", p95(times or [float("nan")])
        if what in TARGETS_MS:
            yield at_most(name, slow, TARGETS_MS[what], " ms", 0)
        else:
            yield Figure(name, f"{slow:,.0f} ms")


def list_searches() -> list[str]:
    """The history with no filter, with each filter, and far back."""
    then = timezone.localdate() - timedelta(weeks=260)
    round_ = Round.objects.filter(allocated_on__lte=then).only("name")[0]
    case, affiliate, person = (model.objects.all()[0] for model in (Case, Affiliate, User))
    return [
        "",
        f"round={round_.pk}",
        f"case={case.pk}",
        f"affiliate={affiliate.pk}",
        f"person={person.pk}",
        "kind=rule_overridden",
        f"since={then}&until={then + timedelta(days=30)}",
        f"affiliate={affiliate.pk}&person={person.pk}&kind=rule_overridden",
        f"before={audit.latest_number() // 10}",
    ]


def _count_unlogged(saved: Sequence[Move], first_event: int) -> int:
    """Each saved move is in the log once, made on the version that was seen; no other is."""
    tiles = dict(Assignment.objects.filter(undecided=True).values_list("case", "pk"))
    logged = Counter(
        Move(
            event.actor_name,
            tiles[int(case_id)],
            event.before["board"][case_id]["version"],
            position["affiliate_id"],
        )
        for event in AuditEvent.objects.filter(number__gte=first_event, kind__in=MOVES)
        for case_id, position in event.after["board"].items()
    )
    logged.subtract(saved)
    return sum(map(abs, logged.values()))


def _count_misplaced(boards: Sequence[Round]) -> int:
    """Each family is where the log last put it."""
    count = 0
    for board in boards:
        logged = replay_positions(board, audit.latest_number())
        count += sum(
            tile.position != logged.get(tile.case_id, Position())
            for tile in board.assignments.all()
        )
    return count
