import pytest
from django.core.exceptions import PermissionDenied

from accounts import audit
from accounts.writes import Refused
from placement.actions.rounds import create_round
from placement.models import Case, Round
from placement.queries.round_state import load_round
from placement.queries.usage import count_used
from tests.factories import ALLOCATED_ON, make_round
from tests.placement.imports.files import load

PAST = """
    case,children,adults,seniors,affiliate,arrival date
    P1,1,2,0,Ashford,
    P2,0,2,0,Ashford,2025-10-20
    P3,0,1,0,,
"""


@pytest.fixture
def load_past(supervisor, ash, brook):
    return lambda text: load(supervisor, "past-placements", text, fiscal_year=2025)


def test_they_become_an_approved_round_and_hold_places_in_the_year_of_arrival(load_past, ash):
    round_ = Round.objects.get(pk=load_past(PAST).round.pk)
    assert (round_.status, round_.fiscal_year) == ("approved", 2025)
    assert load_round(round_).placement == {"P1": "Ashford", "P2": "Ashford", "P3": None}
    assert [case.status for case in Case.objects.all()] == ["placed", "arrived", "waiting"]
    assert [count_used(year)[ash.pk]["people"] for year in (2025, 2026)] == [3, 2]


def test_the_next_round_gets_the_unplaced_and_the_usual_options(load_past, officer):
    make_round(max_fill=110)
    load_past(PAST)
    following = create_round(actor=officer, name="Week 7", allocated_on=ALLOCATED_ON)
    assert (following.max_fill, list(load_round(following).placement)) == (110, ["P3"])


def test_the_same_file_twice_makes_no_second_round(load_past):
    load_past(PAST)
    latest = audit.latest_number()
    assert load_past(PAST).unchanged == 3
    assert (audit.latest_number(), Round.objects.count()) == (latest, 1)


def test_a_correction_moves_the_family_and_leaves_the_round_as_approved(load_past, brook):
    round_ = load_past(PAST).round
    assert load_past(PAST.replace("1,2,0,Ashford,", "2,2,0,Brookside,2025-11-20")).changed == 1
    assert count_used(2026)[brook.pk]["people"] == 4
    state = load_round(round_)
    assert (state.placement["P1"], state.problem.cases[0].children) == ("Ashford", 1)


def test_an_old_file_does_not_undo_a_transfer(load_past, brook):
    load_past(PAST)
    Case.objects.filter(number="P1").update(affiliate=brook)
    result = load_past(PAST)
    assert (result.changed, Case.objects.get(number="P1").affiliate) == (0, brook)
    assert any("has since moved to Brookside" in each for each in result.warnings)


def test_going_over_capacity_warns(load_past):
    result = load_past(PAST.replace("P2,0,2", "P2,11,10"))
    assert "Ashford will have 21 people in FY2026, above its capacity of 20." in result.warnings[-1]


def test_an_arrival_needs_an_affiliate(load_past):
    with pytest.raises(Refused, match=r"row 4.*affiliate"):
        load_past(PAST.replace("P3,0,1,0,,", "P3,0,1,0,,2025-10-20"))


def test_it_takes_a_supervisor(officer, ash):
    with pytest.raises(PermissionDenied):
        load(officer, "past-placements", PAST, fiscal_year=2025)
