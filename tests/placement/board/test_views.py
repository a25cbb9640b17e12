import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.audit import Event
from accounts.models import AuditEvent
from placement.actions.links import link_cases
from placement.actions.notes import add_note
from placement.models import Case, Offer, Support
from tests.factories import make_affiliate, make_case, make_round


def count_queries(request):
    with CaptureQueriesContext(connection) as queries:
        assert request().status_code == 200
    return len(queries)


def test_queries_do_not_grow_with_the_number_of_cases(scene, officer, client_for):
    client = client_for(officer)
    ramp = Support.objects.create(name="ramp")

    def measure():
        tile = scene.tile("103")
        target = scene.south if tile.affiliate == scene.west else scene.west
        move = {"version": tile.version, "affiliate": target.pk, "reason": "Anyway"}
        refused = client.post(f"{scene.url}tiles/{tile.pk}/move/", move)
        move["shown"] = re.search(r'name="shown" value="(\w+)"', refused.text)[1]
        return (
            count_queries(lambda: client.get(scene.url)),
            count_queries(lambda: client.get(f"{scene.url}tiles/{tile.pk}/preview/")),
            count_queries(lambda: client.post(f"{scene.url}tiles/{tile.pk}/move/", move)),
        )

    def add_families(numbers):
        for number in numbers:
            at = scene.south if number % 2 else scene.west
            tile = make_case(scene.round, str(number), at=at, adults=9, members=[{}, {}])
            tile.case.support_needs.add(ramp)
            add_note(actor=officer, assignment_id=tile.pk, text="A note")
            link_cases(actor=officer, assignment_id=tile.pk, other_number="101")

    add_families(range(200, 202))
    few = measure()
    add_families(range(300, 340))
    assert measure() == few


def test_polling_answers_only_when_something_changed(scene, officer, colleague, client_for):
    client = client_for(officer)
    moment = re.search(r'data-moment="([^"]*)"', client.get(scene.url).text)[1]
    assert client.get(f"{scene.url}board/", {"moment": moment}).status_code == 204
    scene.move(colleague, "101", scene.south)
    answer = client.get(f"{scene.url}board/", {"moment": moment})
    assert "Test Colleague moved case 101 from North to South" in answer.text


def test_the_preview_gives_each_affiliates_score_and_what_is_unmet(scene, viewer, client_for):
    preview = client_for(viewer).get(f"{scene.url}tiles/{scene.tile('101').pk}/preview/").json()
    assert [option.pop("adjusted") for option in preview.values()] == ["", "", ""]
    assert preview == {
        str(scene.north.pk): {
            "score": "1.00",
            "change": "here now",
            "fits": True,
            "brief": "0 left",
        },
        str(scene.south.pk): {"score": "0.60", "change": "−0.40", "fits": True, "brief": "6 left"},
        str(scene.west.pk): {
            "score": "0.40",
            "change": "−0.60",
            "fits": False,
            "brief": "language unmet",
        },
    }


@pytest.mark.parametrize(
    ("arrange", "told"),
    [
        (lambda scene, actor: None, "No affiliate gives it a better chance"),
        (lambda scene, actor: scene.lock(actor, "104"), "It is locked here"),
        (lambda scene, actor: scene.move(actor, "104", scene.west), "had recommended North"),
        (lambda scene, actor: scene.move(actor, "104", None), "Not placed: it could be placed"),
        (lambda scene, _: Case.objects.update(tie=scene.north), "tied to relatives here"),
        (lambda scene, _: Case.objects.update(tie=scene.west), "now belongs at West"),
    ],
)
def test_why_here(scene, officer, client_for, arrange, told):
    arrange(scene, officer)
    url = f"{scene.url}tiles/{scene.tile('104').pk}/alternatives/?why"
    assert told in client_for(officer).get(url).text


def test_a_viewer_sees_no_personal_detail_on_the_board(scene, officer, viewer, client_for):
    support = Support.objects.create(name="dialysis")
    Offer.objects.create(affiliate=scene.north, support=support, offered=False)
    person = {"name": "Plantedname", "medical_conditions": ["Plantedillness"]}
    tile = make_case(scene.round, "105", members=[person], urgent=True)
    tile.case.support_needs.add(support)
    add_note(actor=officer, assignment_id=tile.pk, text="Plantednote")
    scene.move(officer, "105", scene.north, reason="Plantedreason")
    base = f"{scene.url}tiles/{tile.pk}/"
    urls = (scene.url, base, f"{base}preview/", f"{base}alternatives/?why")
    secrets = ["Plantedname", "Plantedillness", "Plantednote", "Plantedreason", "ialysis", "Urgent"]

    def find_secrets(user):
        client = client_for(user)
        text = "".join(client.get(url).text for url in urls)
        return [secret for secret in secrets if secret in text]

    assert (find_secrets(officer), find_secrets(viewer)) == (secrets, [])


def test_expanding_a_tile_is_an_audited_view(scene, viewer, client_for):
    client_for(viewer).get(f"{scene.url}tiles/{scene.tile('101').pk}/")
    event = AuditEvent.objects.get(kind=Event.CASE_VIEWED)
    assert (event.actor, event.about["case"]) == (viewer, [scene.tile("101").case_id])


def test_a_tile_is_reached_only_through_its_own_round(scene, officer, client_for):
    client, tile = client_for(officer), scene.tile("101")
    other = f"/rounds/{make_round('Other').pk}/"
    assert client.post(f"{other}tiles/{tile.pk}/move/", {"version": 0}).status_code == 404
    assert client.post(f"{other}lock/", {"tiles": f"{tile.pk}:0"}).status_code == 404


@pytest.mark.parametrize("tiles", ["", "x", "1", "1:-1", f"{10**30}:0"])
def test_a_mangled_request_is_refused_cleanly(scene, officer, client_for, tiles):
    assert client_for(officer).post(f"{scene.url}lock/", {"tiles": tiles}).status_code == 400


def test_the_board_points_out_what_a_glance_would_miss(scene, officer, client_for):
    make_affiliate("Full", 0)
    make_case(scene.round, "105", adults=0, children=1, at=scene.west)
    make_case(make_round("Week 7"), "201", adults=3, at=scene.north)

    page = client_for(officer).get(scene.url).text

    assert page.count("No adult") == 1
    assert page.count("No room left this year") == 1
    assert re.findall(r"With other open rounds, (\d+) more", page) == ["3"]
