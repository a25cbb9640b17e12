"""Adding a family by hand and correcting it, through the form."""

import json
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from accounts.audit import Event
from accounts.models import AuditEvent
from placement.actions.cases import correct_case
from placement.models import Case, LanguageSynonym, RuledOut, Score, Service, StatedLink, Support
from placement.queries.case_details import read_details, stamp_details
from placement.queries.round_state import load_round
from tests.factories import make_case, make_round
from tests.placement.cases.pages import (
    details_of,
    fill_in,
    last_event,
    people_at,
    place,
    read_fields,
    read_text,
    send,
    visit,
)
from tests.placement.review.steps import submit

MOTHER = {"name": "Zawadi Mbeki", "relationship": "principal", "age": 31}


def test_a_family_is_added_with_head_counts(desk, north):
    round_, seats = make_round(), Service.objects.create(name="school seats")
    Support.objects.create(name="wheelchair access")
    LanguageSynonym.objects.create(name="Kingwana", language="Swahili")
    needs = {f"service_{seats.pk}": 2, "supports": "wheelchair access", "urgent": "on"}
    counts = {"known": "counts", "adults": 1, "children": 2, "single_parent": "true"}
    fill_in(
        desk,
        "case-new",
        round_,
        number=" 007 ",
        tie="Northfield",
        nationality="COD",
        languages="kingwana; FRANÇAIS, Kiswahili",
        **needs | counts,
    )

    state = load_round(round_)
    (family,) = state.problem.cases
    assert (family.number, family.size, family.tie, family.urgent) == ("007", 3, "Northfield", True)
    assert (family.languages, family.single_parent) == ({"French", "Swahili"}, True)
    assert family.service_needs == {"school seats": 2}
    assert family.support_needs == {"wheelchair access"}
    event = last_event(Event.CASE_ADDED)
    assert list(event.after["board"]) == [str(Case.objects.get().pk)]
    assert not any(word in json.dumps(event.after) for word in ("wheelchair", "urgent"))


def test_a_family_is_worked_out_from_its_members(desk):
    round_ = make_round()  # Allocated on 5 November 2025.
    page = send(
        desk,
        visit(desk, "case-new", round_),
        member0__relationship="principal",
        member0__birth_date="2007-11-05",
        member0__nationality="SOM",
        member0__speaks_good="af soomaali",
        add_member="",
    )
    assert "Nothing was saved" not in page.text
    page = send(desk, page, member1__relationship="child", member1__birth_date="2007-11-06")
    assert "This field is required" in page.text
    page = send(desk, page, number="A1", member1__speaks_good="English", add_member="")
    assert send(desk, page).status_code == 302  # The spare third row is left out.

    case = Case.objects.get()
    assert (case.adults, case.children, case.single_parent) == (1, 1, True)
    assert (case.nationality, case.languages) == ("SOM", ["Somali"])
    assert list(case.members.values_list("age", "name", "nationality")) == [
        (18, "", "SOM"),
        (17, "", "SOM"),
    ]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({}, "A family needs at least one person."),
        ({"known": "counts", "adults": 0}, "A family needs at least one person."),
        ({"known": "counts", "adults": 70000}, "less than or equal to 999"),
        ({"member0__name": "Zawadi"}, "Give a birth date or an age."),
        ({"member0__birth_date": "2030-01-01"}, "This date is in the future."),
        ({"member0__birth_date": "0085-01-01"}, "Check the year of this date."),
        ({"member0__birth_date": "03/04/1990"}, "Enter a valid date."),
        ({"member0__birth_date": "1990-01-01", "member0__age": 20}, "allocation is 35."),
        ({"member0__age": 20, "number": "taken"}, "Case TAKEN is already on record."),
    ],
)
def test_bad_input_is_named_and_kept(desk, typed, message):
    round_ = make_round()
    make_case(round_, "TAKEN")
    page = fill_in(desk, "case-new", round_, **{"number": "A1"} | typed)
    assert message in read_text(page)
    assert Case.objects.count() == 1
    for name, value in typed.items():
        assert str(value) in read_fields(page)[name.replace("__", "-")]


def test_saving_an_imported_family_untouched_changes_nothing(desk):
    member = MOTHER | {
        "birth_date": date(1990, 1, 1),  # The file's age disagrees.
        "languages": {"Karen, Pwo": "good", "English": "none"},
        "medical_conditions": ["asthma; mild"],
        "extra": {"camp": "Kakuma"},
    }
    case = make_case(make_round(), "A1", adults=1, members=[member], nationality="MMR").case
    before = stamp_details(case)
    assert fill_in(desk, "case-correct", case).status_code == 302
    assert stamp_details(case) == before
    assert last_event(Event.CASE_CORRECTED) is None


def test_a_correction_logs_personal_values_where_they_can_be_erased(desk):
    member = MOTHER | {"extra": {"camp": "Kakuma"}}
    case = make_case(make_round(), "A1", adults=1, members=[member]).case
    fill_in(desk, "case-correct", case, number="A2", member0__name="Zawadi Mbeky")

    event = last_event(Event.CASE_CORRECTED)
    assert (event.before, event.after) == ({"case number": "A1"}, {"case number": "A2"})
    assert details_of(event)[f"case:{case.pk}"] == {
        "before": {"member 1 name": "Zawadi Mbeki"},
        "after": {"member 1 name": "Zawadi Mbeky"},
    }
    assert case.members.get().extra == {"camp": "Kakuma"}


def test_a_new_member_does_not_inherit_a_removed_one_s_outcome(desk):
    members = [MOTHER, {"age": 33, "employed": True}]
    case = make_case(make_round(), "A1", members=members).case
    page = send(desk, visit(desk, "case-correct", case), member1__remove="on", add_member="")
    send(desk, page, member2__age=40)
    assert list(case.members.values_list("sequence", "employed")) == [(1, None), (3, None)]


def test_a_stale_form_is_refused_and_keeps_what_was_typed(desk, client_for, colleague):
    case = make_case(make_round(), "A1").case
    mine = visit(desk, "case-correct", case)
    fill_in(client_for(colleague), "case-correct", case, children=3)

    refusal = send(desk, mine, seniors=1)
    case.refresh_from_db()
    assert (case.children, case.seniors) == (3, 0)
    assert "Someone changed this family" in refusal.text
    assert refusal.context["differences"] == {"children": (3, 0), "seniors": (0, 1)}
    assert read_fields(refusal)["seniors"] == "1"
    send(desk, refusal, children=3)
    case.refresh_from_db()
    assert (case.children, case.seniors) == (3, 1)


def test_a_change_of_tie_needs_a_reason_and_respects_ruling_out(desk, north, south):
    case = make_case(make_round(), "A1", tie=north).case
    RuledOut.objects.create(case=case, affiliate=south, reason="Safety")
    assert "Give a reason" in fill_in(desk, "case-correct", case, tie="").text
    page = fill_in(desk, "case-correct", case, tie="Southport", reason="A cousin")
    assert "Southport is ruled out" in page.text
    assert case.tie == north

    fill_in(desk, "case-correct", case, tie="", reason="The aunt moved away")
    event = last_event(Event.CASE_CORRECTED)
    assert (case.tie, event.before, event.after) == (None, {"tie": "Northfield"}, {"tie": None})
    assert details_of(event) == {"reason": "The aunt moved away"}


def test_a_submitted_round_takes_no_change(desk, officer, north):
    round_ = make_round()
    case = make_case(round_, "A1", at=north).case
    submit(officer, round_)
    pages = [
        fill_in(desk, "case-correct", case, children=1),
        fill_in(desk, "case-cancel", case, reason="Withdrew"),
        fill_in(desk, "case-new", round_, number="A2", member0__age=30),
    ]
    assert all("This round is submitted" in page.text for page in pages)
    assert (case.size, case.status, Case.objects.count()) == (2, "waiting", 1)


def test_member_scores_go_when_the_adults_change(desk, north):
    assignment = make_case(make_round(), "A1", scores={north: 0.9})
    Score.objects.update(member_values={str(north.pk): [0.4, 0.5]})
    fill_in(desk, "case-correct", assignment.case, adults=3)
    assert Score.objects.values_list("values", "member_values").get() == ({str(north.pk): 0.9}, {})
    assert "Import new scores" in visit(desk, "case", assignment.case).text


def test_growth_past_a_limit_is_shown_first_and_the_round_stays_frozen(desk, supervisor, south):
    case = place(supervisor, "A1", south, children=1)
    fill_in(desk, "case-correct", case, children=2)  # Exactly fills the four places.
    page = fill_in(desk, "case-correct", case, children=4, reason="Twins")
    assert "In FY2026, Southport would be 2 people over its limit." in page.text
    assert people_at(south) == 4

    send(desk, page)
    event = last_event(Event.CASE_RESIZED)
    assert people_at(south) == 6
    assert event.summary == "changed the size of case A1 from 4 to 6 people"
    assert event.before == {"children": 2}
    assert event.after == {"children": 4, "overrode": ["capacity"], "over": {"people": 2}}
    assert load_round(case.assignments.get().round).problem.cases[0].size == 3
    # A breach that was accepted does not stand in the way of easing it.
    assert fill_in(desk, "case-correct", case, children=3).status_code == 302


def test_growing_into_a_large_family_needs_an_affiliate_that_takes_them(desk, supervisor, north):
    north.large_families = False
    north.save()
    case = place(supervisor, "A1", north, children=3)
    assert "does not take large families" in fill_in(desk, "case-correct", case, children=4).text


def test_a_family_added_by_hand_joins_one_whose_file_named_it(desk):
    round_ = make_round()
    StatedLink.objects.create(case=make_case(round_, "A1").case, number="A2")
    fill_in(desk, "case-new", round_, number="A2", member0__age=30)
    assert [family.links for family in load_round(round_).problem.cases] == [{"A2"}, {"A1"}]


def test_a_viewer_cannot_correct(viewer):
    case = make_case(make_round(), "A1").case
    with pytest.raises(PermissionDenied):
        correct_case(
            actor=viewer, case_id=case.pk, seen=stamp_details(case), details=read_details(case)
        )
    assert not AuditEvent.objects.exists()
