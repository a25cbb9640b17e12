from datetime import date

from django.urls import reverse

from accounts.audit import Event
from accounts.models import AuditEvent
from placement.models import Case, Note, Support
from placement.queries.masking import Mask
from placement.queries.sheets import list_sheets
from tests.factories import make_case, make_round
from tests.placement.review.steps import decide, reopen


def open_sheets(client, round_, **query):
    return client.get(reverse("round-sheets", args=[round_.pk]), query)


def list_families(round_):
    sheets = list_sheets(round_, Mask(reveals=True))
    return {s.affiliate.name: [family.case.number for family in s.families] for s in sheets}


def test_sheets_are_marked_until_the_round_is_approved(week, supervisor, client_for):
    client = client_for(supervisor)
    assert open_sheets(client, week).text.count("Not yet approved") == 2
    decide(supervisor, week)
    assert "Not yet approved" not in open_sheets(client, week).text


def test_sheets_follow_transfers_and_cancellations(week, south, supervisor):
    assert list_families(week) == {"Northfield": ["A-1"], "Southport": ["A-2"]}
    decide(supervisor, week)
    Case.objects.filter(number="A-1").update(affiliate=south)
    Case.objects.filter(number="A-2").update(status="cancelled")
    assert list_families(week) == {"Southport": ["A-1"]}
    reopen(supervisor, week)
    assert list_families(week) == {"Southport": ["A-1"]}


def test_one_affiliates_sheet_is_audited_as_an_export(week, north, officer, client_for):
    page = open_sheets(client_for(officer), week, affiliate=north.pk).text
    assert "A-1" in page
    assert "A-2" not in page
    event = AuditEvent.objects.get(kind=Event.EXPORTED)
    case = Case.objects.get(number="A-1")
    assert event.about == {"round": [week.pk], "affiliate": [north.pk], "case": [case.pk]}


def test_nothing_to_print_is_no_export(officer, client_for):
    client, round_ = client_for(officer), make_round()
    assert "nothing to print" in open_sheets(client, round_).text
    assert open_sheets(client, round_, affiliate="x").status_code == 404
    assert not AuditEvent.objects.filter(kind=Event.EXPORTED).exists()


def test_sheets_are_masked_by_role(north, officer, viewer, client_for):
    round_ = make_round()
    member = {
        "name": "Madeup Name",
        "birth_date": date(1990, 3, 4),
        "medical_conditions": ["asthma"],
        "urgent": True,
    }
    case = make_case(round_, "A-1", at=north, members=[member], urgent=True).case
    case.support_needs.add(Support.objects.create(name="dialysis"))
    Note.objects.create(case=case, author=officer, text="For our eyes")
    for user, is_shown in ((officer, True), (viewer, False)):
        page = open_sheets(client_for(user), round_).text
        for secret in ("Madeup", "1990", "asthma", "Urgent", "Dialysis"):
            assert (secret in page) is is_shown
        assert "For our eyes" not in page
