import pytest

from accounts.audit import Event
from accounts.writes import Refused
from placement.actions.round_capacity import adjust_capacity
from placement.models import Capacity, Case, Service
from placement.queries.board import count_held_elsewhere
from tests.factories import FISCAL_YEAR, make_affiliate, make_case, make_round


def room(scene, name="South"):
    return scene.state().review.loads[name]["people"].room


def adjust(scene, actor, limit, **options):
    return adjust_capacity(
        actor=actor,
        round_id=scene.round.pk,
        affiliate=scene.south,
        service=Service.objects.get(key="people"),
        limit=limit,
        **{"seen_room": room(scene)} | options,
    )


def place_elsewhere(scene, people, number="900", **fields):
    defaults = {"status": "placed", "affiliate": scene.south, "fiscal_year": FISCAL_YEAR}
    Case.objects.create(number=number, adults=people, **defaults | fields)


def test_a_round_may_use_what_the_year_has_left(scene):
    place_elsewhere(scene, 3)
    place_elsewhere(scene, 2, "901", fiscal_year=FISCAL_YEAR - 1)
    place_elsewhere(scene, 2, "902", status="cancelled")
    assert room(scene) == 5


def test_no_capacity_for_the_year_is_no_room(scene):
    make_affiliate("New", fiscal_year=FISCAL_YEAR + 1)
    assert room(scene, "New") == 0


def test_the_room_is_adjusted_and_put_back(scene, officer):
    event = adjust(scene, officer, 3)
    assert (event.kind, event.before, event.after, room(scene)) == (
        Event.ROUND_CAPACITY_ADJUSTED,
        {"round_limit": 8},
        {"round_limit": 3},
        3,
    )
    adjust(scene, officer, None)
    assert room(scene) == 8


def test_going_beyond_the_year_is_an_override_that_leaves_the_yearly_figure(scene, officer):
    with pytest.raises(Refused, match="2 people beyond"):
        adjust(scene, officer, 10)
    assert adjust(scene, officer, 10, reason="Agreed").kind == Event.ROUND_CAPACITY_OVERRIDDEN
    assert (room(scene), Capacity.objects.get(affiliate=scene.south).capacity) == (10, 8)


def test_an_override_does_not_grow_when_another_round_takes_places(scene, officer):
    adjust(scene, officer, 10, reason="Agreed")
    place_elsewhere(scene, 5)
    assert room(scene) == 5


def test_a_stale_adjustment_is_refused(scene, officer, colleague):
    adjust(scene, colleague, 3)
    with pytest.raises(Refused, match="just changed to 3"):
        adjust(scene, officer, 5, seen_room=8)


def test_other_open_rounds_of_the_year_hold_places(scene):
    make_case(make_round("Next"), "200", at=scene.south, children=1)
    make_case(make_round("Next year", fiscal_year=FISCAL_YEAR + 1), "201", at=scene.south)
    assert count_held_elsewhere(scene.round) == {scene.south.pk: {"Next": 3}}
