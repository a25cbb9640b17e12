from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from accounts.audit import Event, latest_number
from accounts.models import AuditEvent
from accounts.writes import Refused
from placement.actions.approval import approve_round, reopen_round, return_round, submit_round
from placement.models import Assignment, Capacity, Case, CrossReference, Job, Round, RuledOut
from placement.queries.review_notes import find_return_comment
from placement.queries.round_state import load_round
from placement.queries.usage import count_used
from tests.factories import FISCAL_YEAR, make_case, make_round
from tests.placement.review.steps import approve, decide, look_at, reopen, send_back, submit


def standing():
    return {c.number: (c.status, c.affiliate, c.fiscal_year) for c in Case.objects.all()}


def test_approval_places_the_families_and_records_what_was_used(
    week, north, south, officer, supervisor
):
    submit(officer, week)
    assert count_used(FISCAL_YEAR) == {}
    approved = approve(supervisor, week)

    assert (approved.submitted_by, approved.approved_by) == (officer, supervisor)
    assert standing() == {
        "A-1": ("placed", north, FISCAL_YEAR),
        "A-2": ("placed", south, FISCAL_YEAR),
        "A-3": ("waiting", None, None),
    }
    assert not Assignment.objects.filter(undecided=True).exists()
    after = AuditEvent.objects.get(kind=Event.ROUND_APPROVED).after
    assert list(after["placements"].values()) == [
        {"affiliate_id": north.pk, "score": 0.75},
        {"affiliate_id": south.pk, "score": 0.25},
        {"affiliate_id": None, "score": None},
    ]
    assert after["totals"]["expected_employed"] == 1.0
    assert after["totals"]["people_placed"] == 6
    assert after["score_sources"] == {"file": 3}
    assert after["options"]["priority"] == "people"


def test_an_approved_round_reads_the_same_after_things_change(week, supervisor):
    before = load_round(week).review
    approved = decide(supervisor, week)
    Capacity.objects.update(capacity=1)
    Case.objects.update(adults=5)
    assert load_round(approved).review == before


def test_each_step_needs_its_role(week, officer, supervisor, viewer, administrator):
    for user in (viewer, administrator):
        with pytest.raises(PermissionDenied):
            submit(user, week)
    submit(officer, week)
    for step in (approve, send_back):
        with pytest.raises(PermissionDenied):
            step(officer, week)
    approve(supervisor, week)
    with pytest.raises(PermissionDenied):
        reopen(officer, week)


def test_steps_out_of_order_are_refused_and_name_who_acted(week, supervisor):
    for step in (approve, send_back, reopen):
        with pytest.raises(Refused, match="is a draft now"):
            step(supervisor, week)
    decide(supervisor, week)
    for step in (submit, approve, send_back):
        with pytest.raises(Refused, match="approved now: Test Supervisor approved round"):
            step(supervisor, week)


def test_a_deleted_round_is_refused(supervisor):
    with pytest.raises(Refused, match="deleted"):
        submit_round(actor=supervisor, round_id=404, seen="")


def test_an_empty_or_busy_round_cannot_be_submitted(week, officer):
    with pytest.raises(Refused, match="no families"):
        submit(officer, make_round("Empty"))
    Job.objects.create(kind="optimization", round=week, created_by=officer)
    with pytest.raises(Refused, match="optimization to finish"):
        submit(officer, week)
    assert latest_number() == 0


@pytest.mark.parametrize(
    "change",
    [
        lambda: Assignment.objects.filter(case__number="A-2").update(affiliate=None),
        lambda: Case.objects.filter(number="A-2").update(children=1),
        lambda: Capacity.objects.update(capacity=3),
        lambda: make_case(Round.objects.get(), "A-4"),
    ],
    ids=["moved", "resized", "overfilled", "added"],
)
def test_only_the_board_that_was_shown_is_submitted(week, officer, change):
    shown = look_at(week)
    change()
    with pytest.raises(Refused, match="changed after you opened"):
        submit_round(actor=officer, **shown, acknowledge_overfill=True)


def test_only_the_submission_that_was_shown_is_decided(week, officer, supervisor):
    submit(officer, week)
    shown = look_at(week)
    send_back(supervisor, week)
    submit(officer, week)
    with pytest.raises(Refused, match="changed after you opened"):
        approve_round(actor=supervisor, **shown)
    with pytest.raises(Refused, match="changed after you opened"):
        return_round(actor=supervisor, **shown, comment="No.")


def test_another_approval_that_leaves_room_does_not_get_in_the_way(week, north, supervisor):
    other = make_round("Other", allocated_on=date(2025, 11, 1))
    make_case(other, "B-1", at=north)
    submit(supervisor, week)
    shown = look_at(week)
    decide(supervisor, other)
    assert approve_round(actor=supervisor, **shown).is_approved


def test_the_setting_requires_a_second_person(week, supervisor, colleague, settings):
    settings.ANNIE_SEPARATE_APPROVER = True
    submit(supervisor, week)
    with pytest.raises(Refused, match="another supervisor"):
        approve(supervisor, week)
    colleague.is_supervisor = True
    assert approve(colleague, week).is_approved


def test_a_returned_round_is_a_draft_with_its_comment(week, officer, supervisor, client_for):
    assert find_return_comment(week) is None
    submit(officer, week)
    with pytest.raises(Refused, match="Say what should change"):
        send_back(supervisor, week, " ")
    returned = send_back(supervisor, week, "Try Southport.")
    who, _, comment, _ = find_return_comment(returned)
    assert (returned.status, who, comment) == ("draft", "Test Supervisor", "Try Southport.")
    assert "Returned by Test Supervisor" in client_for(officer).get(f"/rounds/{week.pk}/").text
    assert find_return_comment(submit(officer, week)) is None


def test_an_affiliate_ruled_out_since_submission_stops_approval(week, north, supervisor):
    submit(supervisor, week)
    RuledOut.objects.create(case=Case.objects.get(number="A-1"), affiliate=north, reason="Unsafe")
    with pytest.raises(Refused, match="Northfield is ruled out for case A-1"):
        approve(supervisor, week)
    send_back(supervisor, week)
    assert decide(supervisor, week).is_approved


def test_a_cross_reference_broken_by_another_round_stops_approval(week, south, supervisor):
    other = make_round("Other")
    relative = make_case(other, "B-1", at=south).case
    first, second, _ = Case.objects.filter(number__startswith="A")
    CrossReference.objects.create(first=first, second=second)  # Apart already, and shown so.
    CrossReference.objects.create(first=first, second=relative)
    submit(supervisor, week)
    decide(supervisor, other)
    with pytest.raises(Refused, match="A-1 is at Northfield, but belongs with case B-1") as refusal:
        approve(supervisor, week)
    assert "A-2" not in str(refusal.value)


def test_unplaced_families_go_to_the_earliest_later_draft(week, supervisor):
    make_round("Earlier", allocated_on=date(2025, 10, 29))
    make_round("Last", allocated_on=date(2025, 11, 19))
    following = make_round("Next", allocated_on=date(2025, 11, 12))
    decide(supervisor, week)
    carried = Assignment.objects.get(undecided=True)
    assert (carried.case.number, carried.round, carried.carried_over) == ("A-3", following, True)


def test_reopening_needs_a_reason_and_frees_the_places(week, supervisor, client_for):
    before = standing(), load_round(week).placement
    decide(supervisor, week)
    with pytest.raises(Refused, match="Give a reason"):
        reopen(supervisor, week, "")
    reopened = reopen(supervisor, week, "Wrong scores.")
    assert (standing(), load_round(reopened).placement) == before
    assert reopened.is_draft
    assert reopened.frozen
    assert find_return_comment(reopened).comment == "Wrong scores."
    assert "Reopened by Test Supervisor" in client_for(supervisor).get(f"/rounds/{week.pk}/").text


def test_reopening_leaves_families_that_have_moved_on(week, north, south, supervisor):
    make_case(week, "A-4", at=south, adults=1)
    make_case(week, "A-5", at=south, adults=1)
    make_round("Next", allocated_on=date(2025, 11, 12))
    decide(supervisor, week)
    shown = look_at(week)
    Case.objects.filter(number="A-1").update(status="arrived", arrived_on=date(2025, 12, 1))
    Case.objects.filter(number="A-2").update(affiliate=north)
    Case.objects.filter(number="A-4").update(status="cancelled")
    expected = standing() | {"A-5": ("waiting", None, None)}
    with pytest.raises(Refused, match="changed after you opened"):
        reopen_round(actor=supervisor, **shown, reason="Too late.")

    state = load_round(reopen(supervisor, week))
    assert standing() == expected
    assert list(state.placement) == ["A-5"]
    assert [a.case.number for a in state.settled] == ["A-1", "A-2", "A-3", "A-4"]

    decide(supervisor, week)
    assert standing() == expected | {"A-5": ("placed", south, FISCAL_YEAR)}


def test_a_reopened_round_with_nobody_left_can_be_closed_again(north, supervisor):
    round_ = make_round()
    make_case(round_, "A-1", at=north)
    decide(supervisor, round_)
    Case.objects.update(status="cancelled")
    reopen(supervisor, round_)
    assert decide(supervisor, round_).is_approved
