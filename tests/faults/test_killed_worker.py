import os
import signal
from contextlib import suppress
from decimal import Decimal

import pytest
from django.utils import timezone

from accounts.models import AuditEvent
from placement.actions.optimization import start_optimization
from placement.models import Job
from placement.models.jobs import SILENCE_LIMIT
from tests.factories import make_affiliate, make_case, make_round
from tests.faults.steps import assert_log_is_intact, optimize, wait_for_jobs
from tests.placement.engine.random_problems import draw_plain_problem
from tests.processes import find_busy_solver, find_parent, is_running, list_descendants, needs_linux
from tests.servers import wait_until

pytestmark = needs_linux


@pytest.fixture
def endless_round(transactional_db):
    """CBC works on it for longer than a test waits."""
    problem = draw_plain_problem(2, cases=200, affiliates=30)
    affiliates = {
        each.name: make_affiliate(each.name, each.limits["people"].capacity)
        for each in problem.affiliates
    }
    rules = {"whole_year": True, "min_average_size": Decimal("2.8"), "priority": "outcome"}
    round_ = make_round("Endless", solver="cbc", gap=0, time_limit=1200, **rules)
    for case in problem.cases:
        scores = {affiliates[name]: score for name, score in case.scores.items()}
        make_case(round_, case.number, adults=case.adults, children=case.children, scores=scores)
    return round_


def assert_they_end(pids):
    try:
        wait_until(lambda: not any(map(is_running, pids)))
    finally:
        for pid in filter(is_running, pids):
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)


def test_a_worker_killed_in_mid_solve_leaves_nothing_and_is_replaced(
    host, visitor, endless_round, scene
):
    with host.serving() as server:
        optimize(visitor, server, endless_round)
        solver = wait_until(lambda: find_busy_solver(server.process.pid))
        os.kill(find_parent(solver), signal.SIGKILL)
        assert_they_end([solver])

        Job.objects.update(heartbeat_at=timezone.now() - SILENCE_LIMIT)  # Rather than sit it out.
        assert wait_for_jobs() == ["failed"]  # With nobody looking at it.
        board = visitor.get(server, f"/rounds/{endless_round.pk}/").text
        assert "The background worker stopped. Nothing was changed; try again." in board
        assert not endless_round.assignments.exclude(affiliate=None).exists()

        optimize(visitor, server, scene.round)
        assert wait_for_jobs() == ["failed", "done"]
    assert AuditEvent.objects.filter(kind="job_failed").count() == 1
    assert_log_is_intact()


def test_no_process_outlives_a_command_that_is_killed_in_mid_solve(host, officer, endless_round):
    start_optimization(actor=officer, round_id=endless_round.pk)
    with host.working() as worker:
        wait_until(lambda: find_busy_solver(worker.process.pid))
        started = list_descendants(worker.process.pid)
        worker.process.kill()
        assert_they_end(started)
    assert Job.objects.get().status == "running"
    assert not endless_round.assignments.exclude(affiliate=None).exists()
    assert_log_is_intact()


def test_jobs_go_on_after_idle_workers_are_killed(host, officer, scene):
    """One of them holds the lock of the cluster's own queue, which no other would ever get."""
    with host.working() as worker:
        start_optimization(actor=officer, round_id=scene.round.pk)
        wait_for_jobs()
        _, sentinel, *others = list_descendants(worker.process.pid)
        for pid in [pid for pid in others if find_parent(pid) == sentinel]:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        start_optimization(actor=officer, round_id=scene.round.pk)
        assert wait_for_jobs() == ["done", "done"]
    assert_log_is_intact()
