import pytest
from django.core.exceptions import PermissionDenied

from accounts.audit import Event
from accounts.writes import Refused
from placement.actions.links import link_cases, unlink_cases
from placement.actions.locks import lock_cases, unlock_case
from placement.actions.moves import NeedsReason
from placement.actions.positions import Stale
from placement.actions.ruling_out import allow_again, rule_out
from placement.models import Case, Round
from tests.factories import FISCAL_YEAR, make_affiliate, make_case, make_round
from tests.placement.board.scene import BEST


def link(scene, actor, number, other):
    return link_cases(actor=actor, assignment_id=scene.tile(number).pk, other_number=other)


def test_a_move_is_stored_marked_and_audited(scene, officer):
    event = scene.move(officer, "101", scene.south)
    assert scene.places() == BEST | {"101": "South"}
    assert scene.tile("101").moved_by_hand
    assert (event.kind, event.summary) == (Event.CASE_MOVED, "moved case 101 from North to South")
    assert event.after["expected_change"] == pytest.approx(-0.4)
    assert event.about["affiliate"] == [scene.north.pk, scene.south.pk]


def test_moving_back_to_the_recommendation_clears_the_mark(scene, officer):
    scene.move(officer, "101", None)
    scene.move(officer, "101", scene.north)
    assert not scene.tile("101").moved_by_hand


def test_a_viewer_cannot_move(scene, viewer):
    with pytest.raises(PermissionDenied):
        scene.move(viewer, "101", scene.south)


def test_a_submitted_round_cannot_change(scene, officer):
    Round.objects.update(status="submitted", submitted_by=officer)
    with pytest.raises(Refused, match="submitted"):
        scene.move(officer, "101", scene.south)


def test_a_stale_move_names_who_changed_it_and_when(scene, officer, colleague):
    seen = scene.tile("101").version
    scene.move(colleague, "101", scene.south)
    told = r"Test Colleague changed case 101 at \d\d:\d\d:\d\d on .*: it is now at South"
    with pytest.raises(Stale, match=told):
        scene.move(officer, "101", None, seen_version=seen)


def test_changes_to_different_cases_never_conflict(scene, officer, colleague):
    seen = scene.tile("104").version
    scene.move(colleague, "101", scene.south)
    scene.move(officer, "104", scene.south, seen_version=seen)
    assert scene.places() == BEST | {"101": "South", "104": "South"}


@pytest.mark.parametrize(
    ("number", "target", "told", "rule"),
    [
        ("101", "west", "West does not speak Swahili", "support"),
        ("103", "north", "North would be 1 person over", "capacity"),
    ],
)
def test_overruling_takes_a_reason(scene, officer, number, target, told, rule):
    with pytest.raises(NeedsReason, match=told):
        scene.move(officer, number, getattr(scene, target), reason="  ")
    assert scene.places() == BEST
    event = scene.move(officer, number, getattr(scene, target), reason="Agreed by phone")
    assert (event.kind, event.after["overruled"]) == (Event.RULE_OVERRIDDEN, [rule])
    assert event.details.get().value == "Agreed by phone"


def test_a_reason_covers_only_what_was_shown(scene, officer, colleague):
    with pytest.raises(NeedsReason) as shown:
        scene.move(officer, "103", scene.north)
    scene.move(colleague, "102", scene.north, reason="Relatives")
    with pytest.raises(NeedsReason, match="3 people over"):
        scene.move(officer, "103", scene.north, reason="One more", shown_token=shown.value.token)


@pytest.mark.parametrize("target", ["south", None])
def test_a_tied_case_moves_only_with_a_reason(scene, officer, target):
    Case.objects.filter(number="101").update(tie=scene.north)
    affiliate = getattr(scene, target) if target else None
    with pytest.raises(NeedsReason, match="tied to North"):
        scene.move(officer, "101", affiliate)
    assert scene.move(officer, "101", affiliate, reason="They moved").after["overruled"] == ["tie"]


def test_an_inactive_affiliate_takes_nobody(scene, officer):
    with pytest.raises(Refused, match="not taking families"):
        scene.move(officer, "101", make_affiliate("Closed", active=False), reason="Anyway")


def test_a_locked_case_does_not_move_until_unlocked(scene, officer):
    scene.lock(officer, "101")
    with pytest.raises(Refused, match="is locked"):
        scene.move(officer, "101", scene.south, reason="Anyway")
    tile = scene.tile("101")
    unlock_case(actor=officer, assignment_id=tile.pk, seen_version=tile.version)
    scene.move(officer, "101", scene.south)
    assert scene.places()["101"] == "South"


def test_locking_several_is_all_or_nothing(scene, officer, colleague):
    seen = {tile.pk: tile.version for tile in map(scene.tile, ("101", "104"))}
    scene.move(colleague, "104", scene.south)
    with pytest.raises(Stale):
        lock_cases(actor=officer, seen_versions=seen)
    assert not scene.tile("101").locked


def test_an_unplaced_case_cannot_be_locked(scene, officer):
    scene.move(officer, "101", None)
    with pytest.raises(Refused, match="Place case 101 first"):
        scene.lock(officer, "101")


def test_linked_cases_move_together_transitively(scene, officer):
    link(scene, officer, "101", "104")
    link(scene, officer, "104", "103")
    scene.move(officer, "101", scene.south)
    assert set(scene.places().values()) == {"South"}
    unlink_cases(
        actor=officer, assignment_id=scene.tile("104").pk, other_id=scene.tile("103").case_id
    )
    scene.move(officer, "103", scene.west)
    assert scene.places() == dict.fromkeys(BEST, "South") | {"103": "West"}


def test_a_locked_partner_holds_the_group_but_can_be_joined(scene, officer):
    link(scene, officer, "102", "103")
    scene.lock(officer, "102")
    with pytest.raises(Refused, match="case 102, which is locked"):
        scene.move(officer, "103", None)
    assert scene.move(officer, "103", scene.south).kind == Event.CASE_MOVED


@pytest.mark.parametrize(
    ("other", "told"), [("999", "no case “999”"), ("101", "itself"), (" 104 ", "already")]
)
def test_a_bad_link_is_explained(scene, officer, other, told):
    link(scene, officer, "104", "101")
    with pytest.raises(Refused, match=told):
        link(scene, officer, "101", other)


def test_links_reach_a_placed_case_through_another_round(scene, officer):
    between = make_case(make_round("Other"), "200")
    Case.objects.create(
        number="300", adults=1, status="placed", affiliate=scene.west, fiscal_year=FISCAL_YEAR
    )
    link(scene, officer, "104", "200")
    link_cases(actor=officer, assignment_id=between.pk, other_number="300")
    assert scene.state().problem.cases[3].placed_links == {"300": "West"}


def test_ruling_out_beats_a_lock_and_cannot_be_overruled(scene, officer):
    scene.lock(officer, "101")
    about = {
        "actor": officer,
        "assignment_id": scene.tile("101").pk,
        "affiliate_id": scene.north.pk,
    }
    with pytest.raises(Refused, match="Give a reason"):
        rule_out(**about, reason="")
    rule_out(**about, reason="Safety")
    assert (scene.places()["101"], scene.tile("101").locked) == (None, False)
    with pytest.raises(Refused, match="ruled out"):
        scene.move(officer, "101", scene.north, reason="Anyway")
    allow_again(**about, reason="Resolved")
    scene.move(officer, "101", scene.north)
    assert scene.places() == BEST
