"""What the history says of an agency's work."""

import re

import pytest
from django.urls import reverse

from accounts.actions.users import update_user
from accounts.audit import chain
from accounts.models import AuditEvent
from accounts.roles import Role
from placement.actions.notes import add_note
from placement.models import Assignment, Note
from placement.queries.history_entries import describe_events, list_cells
from placement.queries.masking import Mask
from tests.accounts.security.steps import sign_in
from tests.factories import FISCAL_YEAR
from tests.placement.cases.pages import send
from tests.placement.review import steps

# The sentence, the first line of its before and after, and the reason.
EXPECTED = [
    (
        "Test Officer imported cases into round “Week 1”: 2 added, 0 changed.",
        "Case FAM-A1: not placed",
        "",
    ),
    ("Test Officer started the optimization of round “Week 1”.", "", ""),
    (
        "Test Officer moved case FAM-A1 from the tray to Ash, overruling a rule.",
        "Case FAM-A1: not placed → Ash, moved by hand",
        "near her clinic",
    ),
    (
        "Test Officer locked case FAM-C1 at Ash.",
        "Case FAM-C1: Ash, moved by hand → Ash, moved by hand, locked",
        "",
    ),
    (
        "Test Administrator changed the FY2026 capacity for people at “Ash” from 20 to 25.",
        "Capacity: 20 → 25",
        "A new grant",
    ),
    ("Test Supervisor returned round “Week 1”.", "Status: submitted → draft", "was tortured"),
    ("Test Supervisor reopened round “Week 1”.", "Status: approved → draft", "has converted"),
    ("Test Viewer signed in with a password.", "", ""),
    ("Test Viewer viewed case FAM-C1.", "Personal details: no", ""),
    ("Test Administrator changed the roles of viewer.", "Roles: viewer → officer", ""),
]


def read_history():
    events = AuditEvent.objects.prefetch_related("details")
    return describe_events(events, Mask(reveals=True))


def test_each_deed_reads_as_a_sentence_with_its_before_after_and_reason(agency, enter_as):
    administrator, viewer = enter_as("administrator"), sign_in("viewer").client
    steps.lock(agency.officer, "FAM-C1")
    page = administrator.get(reverse("admin:placement_capacity_changelist"), {"year": FISCAL_YEAR})
    send(administrator, page, **{f"{agency.ash.pk}__capacity": 25}, reason="A new grant")
    viewer.get(reverse("case", args=[agency.arguments["case_id"]]))
    viewer.get(reverse("round-download", args=[agency.arguments["round_id"], "csv"]))
    update_user(
        actor=agency.staff["administrator"],
        user_id=agency.staff["viewer"].pk,
        full_name="Test Viewer",
        roles=[Role.OFFICER],
    )
    told = {
        (sentence, changes.partition("\n")[0], reason)
        for _, _, _, _, sentence, _, _, _, changes, reason, *_ in map(list_cells, read_history())
    }
    assert [entry for entry in EXPECTED if entry not in told] == []
    assert {sentence for sentence, _, _ in told} >= {
        "Test Supervisor approved round “Week 1”.",
        "Test Viewer downloaded the placements of round “Week 3”.",
    }


def test_no_event_shows_a_program_s_words(agency, db):
    for entry in read_history():
        assert re.fullmatch(r"(Test [A-Z][\w-]+|Annie) [a-z][^_{}\[\]]+", str(entry.event))
        assert not re.search(r"_|[{}]|None|True|False|\dT\d", list_cells(entry)[8]), entry.kind


def test_a_change_whose_event_cannot_be_written_is_not_made(agency, db, monkeypatch):
    tile = Assignment.objects.get(case__number="FAM-C1")
    monkeypatch.setattr(chain, "digest_event", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        add_note(actor=agency.officer, assignment_id=tile.pk, text="Never kept")
    assert not Note.objects.filter(text="Never kept").exists()
