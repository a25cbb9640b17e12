import re
from datetime import timedelta

from accounts.audit import latest_number
from placement.actions.links import link_cases
from placement.actions.locks import lock_cases
from placement.actions.moves import move_case
from placement.actions.optimization import start_optimization
from placement.actions.viewing import record_view
from placement.models import Affiliate, Round
from placement.queries.board import build_board
from placement.queries.masking import Mask
from placement.queries.round_state import load_round
from placement.queries.snapshots import Snapshot, take_snapshot
from placement.views.board import page, responses
from tests.factories import make_case, make_round
from tests.placement.review.random_work import Staff

MASK = Mask(reveals=True)


def assert_snapshot_is_true(round_id, user):
    number = latest_number()
    kept = take_snapshot(round_id, number)
    fresh = Snapshot(load_round(Round.objects.get(pk=round_id)), number)
    assert kept.state == fresh.state
    assert kept.build_tiles(MASK, True) == fresh.build_tiles(MASK, True)
    assert (kept.freshness, kept.last_change) == (fresh.freshness, fresh.last_change)
    assert kept.find_undoable(user) == fresh.find_undoable(user)
    return kept


def test_a_snapshot_equals_a_fresh_reading_after_every_random_action(supervisor):
    for _ in Staff(supervisor, seed=2).work(least=40):
        for round_id in Round.objects.values_list("pk", flat=True):
            assert_snapshot_is_true(round_id, supervisor)


def test_work_on_another_board_keeps_the_snapshot_unless_it_is_linked(scene, officer):
    other = make_case(make_round("Week 7"), "201", at=scene.west)
    link_cases(actor=officer, assignment_id=other.pk, other_number="104")
    before = assert_snapshot_is_true(scene.round.pk, officer)

    moved = move_case(
        actor=officer, assignment_id=other.pk, seen_version=0, affiliate_id=scene.south.pk
    )
    assert assert_snapshot_is_true(scene.round.pk, officer) is before
    assert [each.held for each in build_board(before, MASK).affiliates] == [0, 2, 0]

    lock_cases(actor=officer, seen_versions={other.pk: moved.number})
    after = assert_snapshot_is_true(scene.round.pk, officer)
    assert after.state.problem.cases[3].placed_links == {"201": "South"}


def test_an_inactive_affiliate_leaves_the_snapshot_with_its_last_family(scene, officer):
    Affiliate.objects.filter(name="West").update(active=False)
    scene.lock(officer, "101")
    assert "West" in assert_snapshot_is_true(scene.round.pk, officer).state.affiliates

    scene.move(officer, "103", scene.south)

    assert "West" not in assert_snapshot_is_true(scene.round.pk, officer).state.affiliates


def test_a_look_at_a_family_sends_nobody_a_new_board(scene, officer, viewer, client_for):
    client = client_for(officer)
    moment = re.search(r'data-moment="([^"]*)"', client.get(scene.url).text)[1]

    record_view(actor=viewer, case=scene.tile("101").case)

    assert client.get(f"{scene.url}board/", {"moment": moment}).status_code == 204


def test_a_poll_is_answered_even_while_another_never_ends(scene, officer, client_for):
    client = client_for(officer)

    with page._wait_for_turn():
        answer = client.get(f"{scene.url}board/")
        assert page._polls_turn.locked()

    assert 'id="board-tiles"' in answer.text
    assert not page._polls_turn.locked()


def test_a_move_on_another_board_shows_after_a_lag(scene, officer, client_for, monkeypatch):
    other, client = make_case(make_round("Week 7"), "201", at=scene.west), client_for(officer)
    moment = re.search(r'data-moment="([^"]*)"', client.get(scene.url).text)[1]
    move_case(actor=officer, assignment_id=other.pk, seen_version=0, affiliate_id=scene.south.pk)

    monkeypatch.setattr(responses, "OTHER_BOARDS_LAG", timedelta(hours=1))
    assert client.get(f"{scene.url}board/", {"moment": moment}).status_code == 204
    monkeypatch.setattr(responses, "OTHER_BOARDS_LAG", timedelta(0))
    assert "2 held by other rounds" in client.get(f"{scene.url}board/", {"moment": moment}).text


def test_only_whoever_started_a_job_polls_quickly(scene, officer, colleague, client_for):
    start_optimization(actor=officer, round_id=scene.round.pk)
    scene.round.jobs.update(status="running")

    assert "data-busy" in client_for(officer).get(scene.url).text
    assert "data-busy" not in client_for(colleague).get(scene.url).text
