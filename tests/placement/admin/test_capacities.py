import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import AuditEvent
from placement.models import Affiliate, Capacity, Case, Service, ServiceNeed
from placement.queries.fingerprints import Freshness, judge_freshness, take_fingerprints
from placement.queries.round_state import load_round
from tests.factories import make_affiliate, make_case, make_round
from tests.placement.admin.forms import read_form, send

LIST, COPY = "/admin/capacity/?year=2026", "/admin/capacity/copy/"


def figures(affiliate, **typed):
    return {f"{affiliate.pk}-{name}": value for name, value in typed.items()}


def stored(year=2026):
    rows = Capacity.objects.filter(fiscal_year=year)
    return dict(rows.values_list("affiliate__name", "capacity"))


def changes():
    return list(AuditEvent.objects.filter(kind__startswith="capacit"))


def place(affiliate, number, adults, status="placed"):
    return Case.objects.create(
        number=number, adults=adults, status=status, affiliate=affiliate, fiscal_year=2026
    )


@pytest.fixture
def avon(db):
    return make_affiliate("Avon", 20)


@pytest.fixture
def bristol(db):
    return make_affiliate("Bristol", 30)


def test_used_and_remaining_stand_beside_each_capacity(keeper, avon):
    seats = Service.objects.create(name="Seats")
    ServiceNeed.objects.create(case=place(avon, "A1", 6), service=seats, amount=2)
    place(avon, "A2", 3, status="cancelled")
    Affiliate.objects.create(name="New")

    def shown(url):
        rows = [form.row for form in keeper.get(url).context["forms"]]
        return [(row.used, row.remaining, row.takes_families) for row in rows]

    assert shown(LIST) == [(6, 14, True), (0, None, False)]
    assert shown(f"{LIST}&service={seats.pk}&q=AVO") == [(2, None, True)]


def test_the_list_takes_the_same_queries_however_long(keeper, avon):
    def count():
        with CaptureQueriesContext(connection) as queries:
            keeper.get(LIST)
        return len([query for query in queries if "placement_" in query["sql"]])

    few = count()
    for number in range(30):
        place(make_affiliate(f"Office {number}"), f"A{number}", 2)
    assert count() == few


def test_a_full_page_can_be_saved(keeper):
    offices = [Affiliate.objects.create(name=f"Office {number:03}") for number in range(101)]
    send(keeper, LIST, **figures(offices[99], capacity=5))
    send(keeper, f"{LIST}&page=2", **figures(offices[100], capacity=6))
    assert stored() == {"Office 099": 5, "Office 100": 6}


def test_rows_are_added_changed_and_emptied_with_an_event_each(keeper, avon, bristol):
    new, _ = Affiliate.objects.create(name="Cork"), make_affiliate("Derry", 9)
    typed = figures(avon, capacity=25, round_maximum=0) | figures(bristol, capacity="")
    send(keeper, LIST, reason="Revised in May", **typed, **figures(new, capacity=0))
    assert stored() == {"Avon": 25, "Cork": 0, "Derry": 9}
    assert [event.summary for event in changes()] == [
        "changed the FY2026 capacity for people at “Avon” from 20 to 25",
        "removed the FY2026 capacity of 30 people at “Bristol”",
        "set a FY2026 capacity of 0 people at “Cork”",
    ]
    event = changes()[0]
    assert (event.before["round_maximum"], event.after["round_maximum"]) == (None, 0)
    assert event.details.get().value == "Revised in May"
    assert "Nothing had changed" in send(keeper, LIST).text


def test_lowering_below_use_warns_and_names_the_boards_that_it_outdates(keeper, avon):
    place(avon, "A1", 12)
    round_ = make_round("Week 9")
    make_case(round_, "B1", at=avon)
    state = load_round(round_)
    round_.optimization = {
        "fingerprints": take_fingerprints(round_, state.problem, state.placement)
    }
    round_.save()
    make_round("Next year", fiscal_year=2027, optimization=round_.optimization)
    assert judge_freshness(load_round(round_)) == Freshness.OPTIMIZED

    page = send(keeper, LIST, **figures(avon, capacity=10)).text
    assert "“Avon” has already used 12, which is 2 over its new capacity of 10" in page
    assert "now out of date, which officers will see: “Week 9”." in page
    assert judge_freshness(load_round(round_)) == Freshness.OUT_OF_DATE
    assert changes()[0].about == {"affiliate": [avon.pk], "round": [round_.pk]}


def test_an_emptied_capacity_warns_when_it_leaves_room_without_end(keeper, avon, bristol):
    typed = figures(avon, capacity="", round_maximum=5) | figures(bristol, capacity="")
    page = send(keeper, LIST, **typed).text
    assert "“Avon” now has no yearly limit on people" in page
    assert "“Bristol” now has no" not in page
    assert "Takes no families" in page


def test_an_untouched_row_does_not_undo_a_colleagues_change(keeper, avon, bristol):
    opened = read_form(keeper.get(LIST))
    send(keeper, LIST, **figures(avon, capacity=21))
    send(keeper, LIST, opened, **figures(bristol, capacity=31))
    assert stored() == {"Avon": 21, "Bristol": 31}


def test_a_row_that_both_changed_refuses_the_list_and_keeps_the_rest_typed(keeper, avon, bristol):
    opened = read_form(keeper.get(LIST))
    send(keeper, LIST, **figures(bristol, capacity=35))
    typed = figures(avon, capacity=1) | figures(bristol, capacity=2)
    response = send(keeper, LIST, opened, **typed)
    assert "Someone changed “Bristol” after you opened this list" in response.text
    assert stored() == {"Avon": 20, "Bristol": 35}
    send(keeper, LIST, read_form(response))
    assert stored() == {"Avon": 1, "Bristol": 35}


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"capacity": -1}, "greater than or equal to 0"),
        ({"capacity": 10**30}, "less than or equal to 1000000"),
        ({"capacity": "2.5"}, "whole number"),
        ({"minimum": 31}, "Above the yearly capacity"),
        ({"round_maximum": 2, "round_minimum": 3}, "Above the most per round"),
        ({"seen": "x"}, "Open this list again"),
    ],
)
def test_one_bad_figure_saves_nothing(keeper, avon, bristol, typed, message):
    response = send(keeper, LIST, **figures(avon, capacity=7), **figures(bristol, **typed))
    assert message in response.text
    assert read_form(response)[f"{avon.pk}-capacity"] == "7"
    assert (stored(), changes()) == ({"Avon": 20, "Bristol": 30}, [])


@pytest.mark.parametrize("query", ["year=0", f"year={10**30}", f"service={10**30}", "service=%00"])
def test_an_odd_address_is_explained(keeper, query):
    assert "errorlist" in keeper.get(f"/admin/capacity/?{query}").text


def test_copying_fills_only_the_gaps_of_active_affiliates(keeper, avon, bristol):
    make_affiliate("Closed", active=False)
    avon.capacities.update(minimum=4)
    send(keeper, "/admin/capacity/?year=2027", **figures(bristol, capacity=99))
    assert "Copy 1 missing capacity from FY2026" in keeper.get("/admin/capacity/?year=2027").text
    assert "Copied 1 capacity" in keeper.post(COPY, {"year": 2027}, follow=True).text
    assert stored(2027) == {"Avon": 20, "Bristol": 99}
    assert stored() == {"Avon": 20, "Bristol": 30, "Closed": 20}
    assert changes()[-1].after["capacities"]["Avon"]["people"]["minimum"] == 4
    assert "no capacities that FY2027 lacks" in keeper.post(COPY, {"year": 2027}, follow=True).text
    assert len(changes()) == 2
