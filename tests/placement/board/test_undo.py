import pytest

from accounts.audit import Event
from accounts.writes import Refused
from placement.actions.ruling_out import rule_out
from placement.actions.undo import undo_change
from placement.queries.activity import find_undoable
from tests.factories import make_round
from tests.placement.board.scene import BEST


def undo(scene, actor, number):
    return undo_change(actor=actor, round_id=scene.round.pk, event_number=number)


def test_ones_own_changes_are_undone_step_by_step(scene, officer, colleague):
    first = scene.move(officer, "101", scene.south)
    scene.lock(officer, "101")
    scene.move(colleague, "103", scene.south)
    for _ in range(2):
        event = undo(scene, officer, find_undoable(scene.round, officer)[0])
    assert (event.kind, event.after["undoes"]) == (Event.CHANGE_UNDONE, first.number)
    assert scene.places() == BEST | {"103": "South"}
    assert not scene.tile("101").moved_by_hand
    assert find_undoable(scene.round, officer) is None


def test_undo_is_refused_once_someone_has_changed_the_case(scene, officer, colleague):
    event = scene.move(officer, "101", scene.south)
    scene.lock(colleague, "101")
    with pytest.raises(Refused, match=r"cannot be undone. Test Colleague changed case 101"):
        undo(scene, officer, event.number)


def test_a_change_is_undone_once(scene, officer):
    event = scene.move(officer, "101", scene.south)
    undo(scene, officer, event.number)
    with pytest.raises(Refused, match="already"):
        undo(scene, officer, event.number)


def test_undo_never_returns_a_family_to_where_it_is_ruled_out(scene, officer):
    event = scene.move(officer, "101", scene.south)
    rule_out(
        actor=officer, assignment_id=scene.tile("101").pk, affiliate_id=scene.north.pk, reason="No"
    )
    with pytest.raises(Refused, match="North is now ruled out"):
        undo(scene, officer, event.number)


def test_an_event_of_another_round_cannot_be_undone_here(scene, officer):
    event = scene.move(officer, "101", scene.south)
    with pytest.raises(Refused, match="not a change to this board"):
        undo_change(actor=officer, round_id=make_round("Other").pk, event_number=event.number)


def test_a_whole_reoptimization_is_undone(transactional_db, scene, officer):
    scene.optimize(officer)
    scene.move(officer, "101", scene.south)
    scene.move(officer, "103", scene.south)
    job = scene.optimize(officer)
    assert (scene.places(), scene.freshness()) == (BEST, "optimized")
    undo(scene, officer, job.result["event"])
    assert scene.places() == BEST | {"101": "South", "103": "South"}
    assert scene.tile("101").moved_by_hand
    assert scene.freshness() == "changed"
