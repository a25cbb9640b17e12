import csv
import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from accounts.audit import Event
from accounts.models import AuditEvent
from accounts.writes import Refused
from placement.actions.rounds import create_round, delete_round, remove_case, set_options
from placement.models import Case, Round, Support
from placement.views.round_forms import OptionsForm
from tests.placement.review.steps import decide


def options_as_shown(round_):
    form = OptionsForm(Round.objects.get(pk=round_.pk), None)
    return {field.name: field.value() for field in form if field.value() is not False}


@pytest.mark.parametrize(("day", "year"), [(date(2025, 9, 30), 2025), (date(2025, 10, 1), 2026)])
def test_the_allocation_date_sets_the_fiscal_year(officer, day, year):
    assert create_round(actor=officer, name="Week", allocated_on=day).fiscal_year == year


def test_a_new_round_inherits_options_and_unplaced_families(scene, officer, supervisor):
    set_options(actor=officer, round_id=scene.round.pk, seen_version=1, options={"max_fill": 110})
    scene.move(officer, "103", None)
    decide(supervisor, scene.round)
    following = create_round(actor=officer, name="Week 7", allocated_on=date(2025, 11, 12))
    carried = following.assignments.get()
    assert (following.max_fill, carried.case.number, carried.carried_over) == (110, "103", True)
    assert carried.score.values == scene.tile("103").score.values

    delete_round(actor=officer, round_id=following.pk, reason="A slip")
    assert Case.objects.get(number="103").status == "waiting"


def test_options_are_saved_and_only_the_changes_audited(scene, officer, client_for):
    ramp = Support.objects.create(name="ramp")
    data = options_as_shown(scene.round) | {"max_fill": "110.5", "supports": ["language"]}
    assert client_for(officer).post(f"{scene.url}options/", data).status_code == 302
    rules = scene.state().problem.rules
    assert rules.max_fill == Decimal("110.5")
    assert rules.ignored_supports == {
        *("nationality", "large family", "single parent", "compatibility", ramp.name)
    }
    changed = AuditEvent.objects.get(kind=Event.OPTIONS_CHANGED).after
    assert changed.keys() == {"max_fill", "ignored_built_in_supports", "ignored_supports"}


def test_saving_options_unchanged_records_nothing(scene, officer, client_for):
    client = client_for(officer)
    assert client.post(f"{scene.url}options/", options_as_shown(scene.round)).status_code == 302
    assert not AuditEvent.objects.filter(kind=Event.OPTIONS_CHANGED).exists()


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"min_fill": 120}, "minimum fill is above"),
        ({"version": 0}, "Someone changed these options"),
        ({"gap": "nan"}, "Enter a number"),
        ({"allocated_on": "0001-01-01"}, "1975"),
    ],
)
def test_bad_options_are_explained_and_not_saved(scene, officer, client_for, change, told):
    data = options_as_shown(scene.round) | {"name": "Typed"} | change
    page = client_for(officer).post(f"{scene.url}options/", data).text
    assert told in page
    assert 'value="Typed"' in page
    assert Round.objects.get().name == "Week 6"


def test_deleting_a_round_takes_its_families_and_keeps_the_log(scene, officer):
    scene.move(officer, "101", scene.south)
    delete_round(actor=officer, round_id=scene.round.pk, reason="Wrong week")
    assert not Case.objects.exists()
    assert AuditEvent.objects.last().before["cases"] == ["101", "102", "103", "104"]


def test_a_family_entered_by_mistake_is_removed(scene, officer):
    with pytest.raises(Refused, match="Give a reason"):
        remove_case(actor=officer, assignment_id=scene.tile("101").pk, reason="")
    remove_case(actor=officer, assignment_id=scene.tile("101").pk, reason="Twice")
    assert list(scene.places()) == ["102", "103", "104"]


def test_rounds_are_found_by_name_or_case(scene, viewer, client_for):
    client = client_for(viewer)
    assert [
        "Week 6" in client.get("/rounds/", {"q": text}).text for text in ("week", "103", "999")
    ] == [True, True, False]


def test_downloads_hold_every_case_and_are_audited(scene, officer, client_for):
    scene.move(officer, "103", None)
    client = client_for(officer)
    response = client.get(f"{scene.url}placements.csv")
    assert response["Content-Disposition"] == 'attachment; filename="week-6-draft.csv"'
    rows = list(csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig"))))
    assert [(row["affiliate"], bool(row["reason"])) for row in rows[1:3]] == [
        ("South", False),
        ("", True),
    ]
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"{scene.url}placements.xlsx").getvalue()))
    assert [cell.value for cell in book.active[2]][:3] == ["101", "North", 1.0]
    assert AuditEvent.objects.filter(kind=Event.EXPORTED).count() == 2
