"""Erasure, checked against everything that the database holds."""

from datetime import date
from pathlib import Path

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection

from accounts import audit
from accounts.audit import Event
from accounts.audit.verify import verify_log
from accounts.models import AuditDetail
from accounts.writes import Refused, action
from placement.actions.erasure import erase_case
from placement.actions.imports.uploads import receive_upload
from placement.actions.jobs import fail_job
from placement.actions.notes import add_note
from placement.actions.rounds import remove_case
from placement.files.reading import Source
from placement.models import Job, Offer, Round, RuledOut, Support
from placement.queries.round_state import load_round
from placement.queries.usage import count_used
from tests.database import dump_database
from tests.factories import make_affiliate, make_case, make_round
from tests.placement.cases.pages import fill_in, last_event, read_fields, send, visit
from tests.placement.review.steps import decide, reopen, submit

PLANTED = (
    *(
        "Zawadi",
        "Mbeki",
        "Mbeky",
        "1990-03-04",
        "epilepsy",
        "Kakuma",
        "Zawadi Pending",
        "her brother",
        "A threat",
    ),
    *("Misspelt", "near her clinic", "needs dialysis", "offer dialysis", "is frail", "in hiding"),
)


def find_planted(text):
    return [value for value in PLANTED if value in text]


@pytest.fixture
def case(desk, officer, supervisor, north, south):
    """A family whose details have spread as far as they can, beside one that is to keep its own."""
    round_ = make_round()
    member = {
        "name": "Zawadi Mbeki",
        "birth_date": date(1990, 3, 4),
        "age": 35,
        "medical_conditions": ["epilepsy"],
        "extra": {"camp": "Kakuma"},
        "urgent": True,
        "employed": True,
    }
    assignment = make_case(round_, "A1", at=north, adults=1, urgent=True, members=[member])
    other = make_case(round_, "A10", at=north, adults=1, members=[{"name": "Omar Haddad"}])
    case, dialysis = assignment.case, Support.objects.create(name="dialysis")
    case.support_needs.add(dialysis, Support.objects.create(name="bus route", medical=False))
    Offer.objects.create(affiliate=south, support=dialysis, offered=False)
    RuledOut.objects.create(case=case, affiliate=make_affiliate("Westhaven"), reason="A threat")
    add_note(actor=officer, assignment_id=assignment.pk, text="Ask her brother")
    add_note(actor=officer, assignment_id=other.pk, text="A baker")
    fill_in(desk, "case-correct", case, member0__name="Zawadi Mbeky", reason="Misspelt")
    for message in ("Case A1 needs dialysis.", "Case A10 has no score."):
        job = Job.objects.create(kind="optimization", round=round_, created_by=officer)
        fail_job(job=job, message=message)
    Job.objects.create(
        kind="import", created_by=officer, status="done", result={"notes": ["A1 is frail"]}
    )
    Round.objects.update(optimization={"warnings": ["Case A1 needs dialysis."], "gap": 0.1})
    action(audit.record)(
        officer,
        Event.OPTIONS_CHANGED,
        "changed",
        about=[round_],
        reason="Zawadi Mbeky is in hiding",
    )
    pending = Source("cases.csv", b"case,name,age\nA1,Zawadi Pending,35\n")
    receive_upload(actor=officer, kind="cases", source=pending, round_=round_)
    decide(supervisor, round_)
    send(
        desk, fill_in(desk, "case-transfer", case, affiliate_id=south.pk, reason="near her clinic")
    )
    return case


def test_nothing_personal_is_left_and_the_rest_stands(client_for, supervisor, case):
    assert find_planted(dump_database()) == list(PLANTED)
    used, board = count_used(2026), load_round(Round.objects.get()).placement
    client = client_for(supervisor)
    assert "Tick this" in fill_in(client, "case-erase", case, reason="Asked").text
    assert case.erased_at is None

    fill_in(client, "case-erase", case, reason="Asked", understood="on")
    dump = dump_database()
    assert find_planted(dump) == []
    assert all(kept in dump for kept in ("Omar Haddad", "A baker", "Case A10 has no score."))
    assert (case.urgent, case.ruled_out.count()) == (False, 1)
    assert case.members.values_list("age", "employed", "urgent").get() == (35, True, False)
    assert [support.name for support in case.support_needs.all()] == ["bus route"]
    assert (count_used(2026), load_round(Round.objects.get()).placement) == (used, board)
    assert verify_log().faults == []


@pytest.mark.django_db(transaction=True)
def test_nothing_is_left_in_sqlite_s_files(supervisor, case):
    if connection.vendor != "sqlite":
        pytest.skip("PostgreSQL keeps old rows until it vacuums")
    database = Path(connection.settings_dict["NAME"])

    def read_files():
        files = (database, database.with_name(f"{database.name}-wal"))
        return "".join(path.read_bytes().decode("latin-1") for path in files)

    assert "Zawadi" in read_files()
    erase_case(actor=supervisor, case_id=case.pk, reason="Asked")
    assert find_planted(read_files()) == []


def test_the_event_accounts_for_exactly_what_was_erased(supervisor, case):
    def list_details():
        return set(AuditDetail.objects.values_list("event", "label"))

    before = list_details()
    erase_case(actor=supervisor, case_id=case.pk, reason="Asked")
    erased = last_event(Event.CASE_ERASED).after["erased"]
    listed = {(int(number), label) for number, labels in erased.items() for label in labels}
    assert listed == before - list_details()
    erase_case(actor=supervisor, case_id=case.pk, reason="Again")
    assert verify_log().is_intact
    AuditDetail.objects.first().delete()
    assert not verify_log().is_intact


def test_a_form_left_open_cannot_put_the_details_back(desk, supervisor, case):
    left_open = visit(desk, "case-correct", case)
    erase_case(actor=supervisor, case_id=case.pk, reason="Asked")
    page = send(desk, left_open, member0__education="Primary", supports="bus route")
    assert "member0-name" not in read_fields(page)
    assert send(desk, page).status_code == 302
    assert case.members.get().education == "Primary"
    assert find_planted(dump_database()) == []


def test_only_a_supervisor_erases_with_a_reason_and_not_under_review(officer, supervisor, north):
    round_ = make_round()
    case = make_case(round_, "A1", at=north).case
    with pytest.raises(PermissionDenied):
        erase_case(actor=officer, case_id=case.pk, reason="Asked")
    with pytest.raises(Refused, match="Give a reason"):
        erase_case(actor=supervisor, case_id=case.pk, reason=" ")
    submit(officer, round_)
    with pytest.raises(Refused, match="This round is submitted"):
        erase_case(actor=supervisor, case_id=case.pk, reason="Asked")


def test_a_family_entered_by_mistake_leaves_no_details_in_the_log(desk, officer):
    round_ = make_round()
    fill_in(desk, "case-new", round_, number="A1", member0__name="Zawadi", member0__age=30)
    assignment = round_.assignments.get()
    remove_case(actor=officer, assignment_id=assignment.pk, reason="Entered twice")
    assert find_planted(dump_database()) == []
    assert "Entered twice" in dump_database()
    assert verify_log().is_intact


@pytest.mark.parametrize(
    ("comment", "is_kept"),
    [
        ("Wrong place for 0205", True),
        ("Omar Haddad has moved", True),
        ("Swap 0205 and 0204", False),
        ("0205 should be near zawadi", False),
        ("The mother is ill", False),
    ],
)
def test_a_round_s_comment_stays_if_it_names_only_others(supervisor, north, comment, is_kept):
    round_ = make_round()
    erased = make_case(round_, "0204", at=north, members=[{"name": "Zawadi Mbeki"}]).case
    other = make_case(round_, "0205", at=north, members=[{"name": "Omar Haddad"}]).case
    decide(supervisor, round_)
    reopen(supervisor, round_, comment)
    erase_case(actor=supervisor, case_id=erased.pk, reason="Asked")
    assert (comment in dump_database()) is is_kept
    erase_case(actor=supervisor, case_id=other.pk, reason="Asked")
    assert comment not in dump_database()
    assert verify_log().is_intact
