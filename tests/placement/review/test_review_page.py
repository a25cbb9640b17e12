import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from placement.actions.erasure import erase_case
from placement.models import Assignment, Capacity, Case, Offer, Round, Support
from tests.factories import make_case, make_round
from tests.placement.cases.pages import read_text
from tests.placement.review.steps import decide, look_at, move, send_back, submit


def open_review(client, round_):
    return client.get(reverse("round-review", args=[round_.pk])).text


def post(client, step, round_, **data):
    data = {"seen": look_at(round_)["seen"]} | data
    return client.post(reverse(f"round-{step}", args=[round_.pk]), data, follow=True)


def test_every_step_can_be_taken_from_the_page(week, officer, supervisor, client_for):
    clerk, chief = client_for(officer), client_for(supervisor)
    for client, step, text, status in [
        (clerk, "submit", "", "submitted"),
        (chief, "return", "Why <b>here</b>?", "draft"),
        (clerk, "submit", "Near a clinic.", "submitted"),
        (chief, "approve", "", "approved"),
        (chief, "reopen", "Wrong week.", "draft"),
    ]:
        assert reverse(f"round-{step}", args=[week.pk]) in open_review(client, week)
        page = post(client, step, week, text=text).text
        assert Round.objects.get().status == status
    assert "Why &lt;b&gt;here&lt;/b&gt;?" in page
    assert "Near a clinic." in page


def test_a_refusal_keeps_the_text_and_asks_for_a_fresh_acknowledgement(week, officer, client_for):
    seen = look_at(week)["seen"]
    Capacity.objects.update(capacity=3)
    typed = {"seen": seen, "text": "A long note", "acknowledge_overfill": "on"}
    page = post(client_for(officer), "submit", week, **typed).text
    assert "changed after you opened" in page
    assert "A long note</textarea>" in page
    assert "Northfield takes 4 people, with room for 3" in page
    assert 'name="acknowledge_overfill" required>' in page
    assert look_at(week)["seen"] in page


@pytest.mark.parametrize("text", ["x" * 2001, "nul \x00"], ids=["long", "nul"])
def test_text_that_cannot_be_stored_is_refused(week, officer, client_for, text):
    assert "Nothing was changed" in post(client_for(officer), "submit", week, text=text).text
    assert Round.objects.get().is_draft


def test_places_held_by_other_open_rounds_are_shown(week, north, officer, client_for):
    assert "Every placement meets the rules" in open_review(client_for(officer), week)
    make_case(make_round("Week 7"), "B-1", at=north, adults=3)
    make_case(make_round("Next year", fiscal_year=2027), "C-1", at=north)
    page = open_review(client_for(officer), week)
    assert "3 in Week 7" in page
    assert page.count("Not enough for all") == 1
    assert "Next year" not in page
    assert "has 6 places left this year. This round takes 4, “Week 7” holds 3." in page
    assert "Every placement meets the rules" not in page


def test_an_overruled_rule_shows_who_and_why(week, north, officer, supervisor, viewer, client_for):
    def read(user):
        return read_text(client_for(user).get(reverse("round-review", args=[week.pk])))

    ramp = Support.objects.create(name="ramp", medical=False)
    Offer.objects.create(affiliate=north, support=ramp, offered=False)
    ramp.cases.set(Case.objects.filter(number__in=["A-1", "A-2"]))
    move(officer, "A-2", north, "A ramp is being built.")
    move(supervisor, "A-3", north, "Agreed by phone.")
    page = read(supervisor)
    assert page.count("Overruled by") == 2  # Nobody overruled anything for A-1.
    over, broken = page.split("Rules that are not met")
    assert f"Overruled by {supervisor} for case A-3" in over
    assert "Agreed by phone." in over
    assert f"Overruled by {officer}," in broken
    assert "A ramp is being built." in broken
    masked = read(viewer)
    assert masked.count("Reason hidden for your role") == 2
    assert "being built" not in masked
    assert "by phone" not in masked
    erase_case(actor=supervisor, case_id=Case.objects.get(number="A-2").pk, reason="Asked")
    assert read(supervisor).count("Reason erased") == 1


def test_queries_do_not_grow_with_overruled_rules(week, north, officer, client_for):
    client, counts = client_for(officer), []
    for number in range(4):
        make_case(week, f"B-{number}", adults=3)
        move(officer, f"B-{number}", north, "Agreed by phone.")
        with CaptureQueriesContext(connection) as queries:
            assert open_review(client, week).count("Agreed by phone.") == number + 1
        counts.append(len(queries))
    assert counts[1] == counts[3]


def test_the_supervisor_is_told_beforehand_what_stops_approval(week, supervisor, client_for):
    submit(supervisor, week)
    Capacity.objects.update(capacity=3)
    page = open_review(client_for(supervisor), week)
    assert "cannot be approved as submitted" in page
    assert reverse("round-approve", args=[week.pk]) not in page


def test_the_supervisor_is_told_who_stays_before_reopening(week, supervisor, client_for):
    decide(supervisor, week)
    Case.objects.filter(number="A-2").update(status="cancelled")
    assert "Case A-2 was cancelled." in open_review(client_for(supervisor), week)


def test_a_viewer_sees_no_comment_or_medical_need(week, north, supervisor, viewer, client_for):
    dialysis = Support.objects.create(name="dialysis")
    Offer.objects.create(affiliate=north, support=dialysis, offered=False)
    dialysis.cases.set(Case.objects.all())
    submit(supervisor, week)
    send_back(supervisor, week, "The mother is ill.")
    for user, is_shown in ((supervisor, True), (viewer, False)):
        page = open_review(client_for(user), week)
        for secret in ("dialysis", "mother", 'name="seen"'):
            assert (secret in page) is is_shown


@pytest.mark.parametrize("name", ["round-review", "round-summary", "round-sheets"])
def test_queries_do_not_grow_with_the_families(week, north, supervisor, client_for, name):
    client, counts = client_for(supervisor), []
    for extra in (0, 0, 12):
        for number in range(extra):
            make_case(week, f"B-{number}", at=north, members=[{}, {}], scores={north: 1})
        with CaptureQueriesContext(connection) as queries:
            assert client.get(reverse(name, args=[week.pk])).status_code == 200
        counts.append(len(queries))
    assert Assignment.objects.count() == 15
    assert counts[1] == counts[2]


def test_a_missing_round_is_not_found(supervisor, client_for):
    client = client_for(supervisor)
    for name in ("review", "summary", "sheets"):
        assert client.get(reverse(f"round-{name}", args=[10**30])).status_code == 404
    for name in ("submit", "approve", "return", "reopen"):
        assert client.post(reverse(f"round-{name}", args=[10**30])).status_code == 404
