from datetime import timedelta

import pytest
from django.utils import timezone

from accounts.audit import Event
from accounts.models import AuditEvent
from accounts.writes import Refused
from placement.actions.jobs import cancel_job, claim_job, give_up_if_silent
from placement.actions.locks import unlock_case
from placement.actions.optimization import start_optimization
from placement.jobs import optimizing
from placement.models import Capacity, Job, Round, Score
from placement.scorer import Scores
from placement.tasks import optimize_round
from tests.factories import make_round
from tests.placement.board.scene import BEST, set_scene

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def during_the_solve(monkeypatch):
    """Runs these steps, one after each real solve and before its result is stored."""

    def arrange(*steps):
        waiting, solve = list(steps), optimizing.solve

        def solve_then_interfere(*args, **kwargs):
            solution = solve(*args, **kwargs)
            if waiting:
                waiting.pop(0)()
            return solution

        monkeypatch.setattr(optimizing, "solve", solve_then_interfere)

    return arrange


def test_the_first_optimization_places_everyone(officer):
    scene = set_scene(placed=False)
    assert scene.freshness() == "never"
    job = scene.optimize(officer)
    assert (job.status, scene.places(), scene.freshness()) == ("done", BEST, "optimized")
    assert scene.state().round.optimization["expected_employed"] == pytest.approx(3.4)


def test_reoptimizing_works_around_locks(scene, officer):
    scene.move(officer, "102", scene.north, reason="Relatives")
    scene.lock(officer, "102")
    job = scene.optimize(officer)
    assert scene.places() == BEST | {"102": "North", "104": "South"}
    assert job.result["moves"] == [{"case": "104", "from": "North", "to": "South"}]
    assert scene.tile("102").moved_by_hand
    assert scene.tile("102").recommended == scene.south


def test_the_board_knows_when_it_is_no_longer_the_optimized_one(scene, officer):
    scene.lock(officer, "102")
    scene.optimize(officer)
    scene.lock(officer, "103")
    assert scene.freshness() == "optimized"
    scene.move(officer, "101", scene.south)
    assert scene.freshness() == "changed"
    scene.move(officer, "101", scene.north)
    assert scene.freshness() == "optimized"
    tile = scene.tile("102")
    unlock_case(actor=officer, assignment_id=tile.pk, seen_version=tile.version)
    assert scene.freshness() == "changed"
    Capacity.objects.update(capacity=3)
    assert scene.freshness() == "outdated"


def test_a_move_made_while_the_job_waits_is_kept(scene, officer, colleague):
    job = start_optimization(actor=officer, round_id=scene.round.pk)
    scene.move(colleague, "101", scene.south)
    scene.move(colleague, "103", None)
    optimize_round(job.pk)
    assert scene.places() == BEST | {"101": "South", "103": None}
    assert scene.freshness() == "changed"


def test_changes_made_during_the_solve_are_kept_and_worked_around(
    scene, officer, colleague, during_the_solve
):
    scene.move(officer, "103", scene.south)
    during_the_solve(
        lambda: scene.move(colleague, "102", scene.north, reason="Relatives"),
        lambda: scene.lock(colleague, "103"),
    )
    assert scene.optimize(officer).status == "done"
    assert scene.places() == {"101": "North", "102": "North", "103": "South", "104": "South"}


def test_a_board_that_never_holds_still_fails_the_job(scene, officer, during_the_solve):
    def change_capacity(people):
        return lambda: Capacity.objects.update(capacity=people)

    during_the_solve(*map(change_capacity, range(10, 10 + optimizing.ATTEMPTS)))
    job = scene.optimize(officer)
    assert (job.status, "kept changing" in job.message) == ("failed", True)


def test_a_job_cancelled_during_the_solve_changes_nothing(officer, during_the_solve):
    scene = set_scene(placed=False)
    during_the_solve(lambda: cancel_job(actor=officer, job_id=Job.objects.get().pk))
    assert scene.optimize(officer).status == "cancelled"
    assert set(scene.places().values()) == {None}
    assert not AuditEvent.objects.filter(kind=Event.ROUND_OPTIMIZED).exists()


def test_asking_twice_starts_one_job_and_delivering_twice_runs_it_once(scene, officer, colleague):
    job = start_optimization(actor=officer, round_id=scene.round.pk)
    assert start_optimization(actor=colleague, round_id=scene.round.pk) == job
    optimize_round(job.pk)
    optimize_round(job.pk)
    assert AuditEvent.objects.filter(kind=Event.ROUND_OPTIMIZED).count() == 1


def test_an_empty_round_is_not_optimized(officer):
    with pytest.raises(Refused, match="no families"):
        start_optimization(actor=officer, round_id=make_round().pk)


def test_an_infeasible_round_is_explained_and_left_alone(scene, officer):
    Round.objects.update(whole_year=True, min_fill=90)
    job = scene.optimize(officer)
    assert job.result["conflict"]
    assert scene.places() == BEST
    assert scene.freshness() == "never"


def test_a_job_whose_worker_died_is_given_up(scene, officer):
    job = claim_job(start_optimization(actor=officer, round_id=scene.round.pk).pk)
    assert give_up_if_silent(job).status == "running"
    Job.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=1))
    assert start_optimization(actor=officer, round_id=scene.round.pk) != job
    assert "worker stopped" in Job.objects.get(pk=job.pk).message


def prefer_south(assignments, affiliates):
    chances = {each.pk: [0.45 if each.name == "South" else 0.1] * 2 for each in affiliates}
    return Scores(source="test model", chances={a.pk: chances for a in assignments})


def break_down(assignments, affiliates):
    raise ZeroDivisionError


def test_a_plugged_in_scorer_fills_only_what_no_file_gave(scene, officer, settings):
    settings.ANNIE_SCORER = f"{__name__}.prefer_south"
    Score.objects.filter(assignment=scene.tile("104")).delete()
    scene.optimize(officer)
    scene.optimize(officer)
    assert scene.places() == BEST | {"104": "South"}
    assert scene.tile("104").score.values[str(scene.south.pk)] == pytest.approx(0.9)
    assert scene.tile("101").score.source == "file"
    assert AuditEvent.objects.filter(kind=Event.ROUND_SCORED).count() == 1


def test_a_crash_fails_the_job_with_a_message(scene, officer, settings):
    settings.ANNIE_SCORER = f"{__name__}.break_down"
    Score.objects.all().delete()
    with pytest.raises(ZeroDivisionError):
        scene.optimize(officer)
    assert Job.objects.get().status == "failed"
