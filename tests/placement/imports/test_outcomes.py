from datetime import timedelta

import pytest
from django.utils import timezone

from accounts.writes import Refused
from placement.models import Case, Member
from tests.factories import FISCAL_YEAR, make_case
from tests.placement.imports.files import load


@pytest.fixture
def load_outcomes(officer, week, ash):
    make_case(
        week,
        "A1",
        members=[{}, {}, {"age": 9}],
        status="arrived",
        affiliate=ash,
        fiscal_year=FISCAL_YEAR,
        arrived_on=timezone.localdate() - timedelta(days=90),
    )
    return lambda *rows: load(officer, "outcomes", "\n".join(["case,seq,employed", *rows]))


def list_outcomes():
    return list(Member.objects.values_list("employed", flat=True))


def test_unknown_is_not_no_and_wipes_nothing(load_outcomes):
    load_outcomes("A1,1,yes", "A1,2,")
    assert list_outcomes() == [True, None, None]
    load_outcomes("A1,1,", "A1,2,no")
    assert list_outcomes() == [True, False, None]
    assert load_outcomes("A1,1,no").changed == 1
    assert list_outcomes() == [False, False, None]


def test_a_child_is_left_out_with_a_warning(load_outcomes):
    assert "not of working age" in load_outcomes("A1,3,no").warnings[-1]
    assert list_outcomes() == [None] * 3


def test_unknown_people_refuse_the_whole_file(load_outcomes):
    with pytest.raises(Refused, match=r"(?s)row 3.*no member 7 of case A1.*row 4.*no case B2"):
        load_outcomes("A1,1,yes", "A1,7,yes", "B2,1,yes")
    assert list_outcomes() == [None] * 3


def test_an_outcome_waits_for_the_ninetieth_day(load_outcomes):
    Case.objects.update(arrived_on=timezone.localdate() - timedelta(days=89))
    with pytest.raises(Refused, match="90 days until"):
        load_outcomes("A1,1,yes")
