import json
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts import audit
from accounts.models import AuditEvent
from accounts.writes import Refused
from placement.actions.erasure import erase_case
from placement.models import Assignment, Case, Member, Note, RuledOut, Score, Service, Support
from placement.queries.round_state import load_round
from tests.factories import make_case, make_round
from tests.placement.imports.files import HEAD_COUNTS, MEMBERS, load

FULL = """
    case,children,adults,seniors,tie,urgent,school seats,wheelchair access
    A1,1,2,0,ashford,yes,1,yes
"""


@pytest.fixture
def needs(db):
    Service.objects.create(name="School seats")
    Support.objects.create(name="Wheelchair access")


def test_cases_go_to_the_tray_with_an_event_that_replays_the_board(load_cases, week):
    assert load_cases(HEAD_COUNTS).added == 2
    state = load_round(week)
    assert state.placement == {"A1": None, "A2": None}
    assert [case.size for case in Case.objects.all()] == [3, 1]
    board = AuditEvent.objects.get(kind="cases_imported").after["board"]
    assert set(board) == {str(case.pk) for case in Case.objects.all()}


def test_ties_urgency_and_needs_reach_the_engine(load_cases, week, needs):
    load_cases(FULL)
    (case,) = load_round(week).problem.cases
    assert (case.tie, case.urgent) == ("Ashford", True)
    assert (case.service_needs, case.support_needs) == ({"School seats": 1}, {"Wheelchair access"})


@pytest.mark.parametrize("text", [HEAD_COUNTS, MEMBERS, FULL])
def test_the_same_file_twice_changes_nothing(load_cases, needs, text):
    first, latest = load_cases(text), audit.latest_number()
    again = load_cases(text)
    assert (again.added, again.changed, again.unchanged) == (0, 0, first.added)
    assert audit.latest_number() == latest


def test_one_bad_row_imports_nothing_and_every_problem_is_named(load_cases):
    with pytest.raises(Refused) as refusal:
        load_cases("case,children,adults,seniors\nA1,0,1,0\nA2,x,1,0\nA3,0,-1,0")
    assert "row 3, column “children”" in str(refusal.value)
    assert "row 4, column “adults”" in str(refusal.value)
    assert not Case.objects.exists()


def test_what_a_file_has_no_column_for_is_kept(load_cases, week, needs):
    load_cases(FULL)
    assert load_cases("case,children,adults,seniors\nA1,2,2,0").changed == 1
    (case,) = load_round(week).problem.cases
    assert (case.children, case.tie, case.urgent) == (2, "Ashford", True)
    assert (case.service_needs, case.support_needs) == ({"School seats": 1}, {"Wheelchair access"})


def test_an_emptied_cell_takes_a_tie_or_need_away(load_cases, week, needs):
    load_cases(FULL)
    load_cases(FULL.replace("ashford,yes,1,yes", ",no,0,no"))
    (case,) = load_round(week).problem.cases
    assert (case.tie, case.urgent, case.service_needs, case.support_needs) == (
        None,
        False,
        {},
        set(),
    )


def test_a_correction_keeps_what_staff_did(load_cases, officer, ash, brook):
    load_cases(MEMBERS)
    case = Case.objects.get()
    Assignment.objects.update(affiliate=ash, locked=True)
    Note.objects.create(case=case, author=officer, text="Has a cousin here.")
    RuledOut.objects.create(case=case, affiliate=brook, reason="Their wish.")
    case.members.filter(sequence=1).update(employed=True)
    assert load_cases(MEMBERS.replace("Amal", "Amaal")).changed == 1
    assert case.members.values_list("name", "employed")[0] == ("Amaal Test", True)
    assert Assignment.objects.values_list("affiliate", "locked").get() == (ash.pk, True)
    assert (case.notes.count(), case.ruled_out.count()) == (1, 1)


def test_personal_values_are_only_in_the_erasable_part_of_the_event(load_cases):
    load_cases(MEMBERS)
    load_cases(MEMBERS.replace("Amal", "Amaal").replace("Asthma", "Diabetes"))
    kept = json.dumps(list(AuditEvent.objects.values_list("summary", "before", "after")))
    assert not any(word in kept for word in ("Amal", "Amaal", "Asthma", "Diabetes", "1990"))
    detail = AuditEvent.objects.last().details.get().value
    assert detail["before"] == {
        "Member 1, name": "Amal Test",
        "Member 1, medical conditions": "Asthma",
    }
    assert detail["after"]["Member 1, medical conditions"] == "Diabetes"


def test_details_stay_with_their_person_when_members_are_renumbered(load_cases):
    load_cases(MEMBERS)
    amal = Member.objects.get(sequence=1)
    load_cases("case,seq,name,birth date\nM1,1,Dua Test,2020-01-22\nM1,2,Amal Test,1990-04-20")
    assert list(Member.objects.values_list("name", "relationship", "medical_conditions")) == [
        ("Dua Test", "child", []),
        ("Amal Test", "principal", ["Asthma"]),
    ]
    assert Member.objects.get(sequence=2).pk == amal.pk
    case = Case.objects.get()
    assert (case.adults, case.single_parent, case.languages) == (1, True, ["Arabic"])


def test_a_stranger_under_the_same_number_inherits_nothing(load_cases):
    load_cases(MEMBERS)
    load_cases("case,seq,name,birth date\nM1,1,Zara Other,1970-02-23")
    assert Member.objects.get().medical_conditions == []


def test_a_member_with_an_outcome_is_not_dropped(load_cases):
    load_cases(MEMBERS)
    Member.objects.filter(sequence=2).update(employed=False)
    with pytest.raises(Refused, match="Member 2 of case M1 is missing"):
        load_cases("case,seq,name,birth date\nM1,1,Amal Test,1990-04-20")


def test_head_counts_cannot_contradict_known_members(load_cases):
    load_cases(MEMBERS)
    assert load_cases("case,children,adults,seniors\nM1,1,2,0").unchanged == 1
    with pytest.raises(Refused, match="differ from the members"):
        load_cases("case,children,adults,seniors\nM1,1,3,0")


def test_ages_stay_those_of_the_case_s_own_allocation_date(load_cases, week):
    load_cases(MEMBERS)
    week.allocated_on = date(2026, 9, 1)
    week.save()
    assert load_cases(MEMBERS).changed == 0


def test_erased_details_do_not_come_back(load_cases, supervisor):
    load_cases(MEMBERS)
    erase_case(actor=supervisor, case_id=Case.objects.get().pk, reason="Asked to.")
    result = load_cases(MEMBERS + "    M1,4,Eman Test,DA,F,2024-01-23,Arabic,\n")
    assert "were erased" in result.warnings[-1]
    assert list(Member.objects.values_list("name", "birth_date")) == [("", None)] * 3


def test_a_case_of_another_round_is_refused_unless_left_out(load_cases, week):
    make_case(make_round("Week 5"), "A1", adults=4)
    with pytest.raises(Refused, match=r"row 2.*Case A1 is already in round “Week 5”"):
        load_cases(HEAD_COUNTS)
    assert load_cases(HEAD_COUNTS, answers={"other-rounds": "leave-out"}).added == 1
    assert Case.objects.get(number="A1").adults == 4


def test_cases_missing_from_a_corrected_file_are_reported_and_kept(load_cases):
    load_cases(HEAD_COUNTS)
    result = load_cases("case,children,adults,seniors\nA1,1,2,0")
    assert "does not list (case A2)" in result.warnings[-1]
    assert Case.objects.count() == 2


@pytest.mark.parametrize(("old", "new", "stale"), [("1990", "1960", True), ("2020", "2019", False)])
def test_changed_adults_put_scores_in_doubt(load_cases, ash, old, new, stale):
    load_cases(MEMBERS)
    Score.objects.create(assignment=Assignment.objects.get(), values={str(ash.pk): 0.5})
    warnings = load_cases(MEMBERS.replace(old, new)).warnings
    assert any("scores may be out of date" in each for each in warnings) == stale


def test_only_an_officer_imports_and_only_into_a_draft(week, officer, viewer):
    with pytest.raises(PermissionDenied):
        load(viewer, "cases", HEAD_COUNTS, round_=week)
    submitted = make_round("Week 7", status="submitted", submitted_by=officer)
    with pytest.raises(Refused, match="is submitted"):
        load(officer, "cases", HEAD_COUNTS, round_=submitted)


def test_a_long_file_is_written_in_bulk_and_within_the_variable_limit(load_cases):
    def write(age):
        rows = (f"C{n},1,{age},C{n ^ 1}" for n in range(1200))
        return "\n".join(["case,seq,age,cross references", *rows])

    with CaptureQueriesContext(connection) as queries:
        assert load_cases(write(30)).added == load_cases(write(31)).changed == 1200
    assert len(queries) < 250
    assert Member.objects.filter(age=31).count() == 1200
