from decimal import Decimal

import pytest

from placement.files.affiliates import read_affiliates
from placement.files.records import LimitRecord
from tests.placement.files.helpers import asked, errors, records, sample, warnings


def test_one_row_per_affiliate():
    first, second, _ = records(read_affiliates, sample("affiliates"))
    assert (first.name, first.aliases) == ("Bellmère", ("Bellmere Lakes",))
    assert {name: limit.capacity for name, limit in first.limits.items()} == {
        "people": 1200,
        "children": 400,
    }
    assert (first.min_average_size, second.min_average_size) == (Decimal("1.5"), None)
    assert second.languages == ("Arabic", "Tigrinya")
    assert second.nationalities == ("SDN", "ERI", "CIV")
    assert second.offers == {"large family": False, "single parent": True}


def test_one_row_per_service():
    assert records(read_affiliates, sample("capacities"))[0].limits == {
        "people": LimitRecord(capacity=1200, minimum=1050, round_maximum=40),
        "cases": LimitRecord(capacity=450),
    }


def test_empty_none_and_any_differ():
    content = "affiliate,languages,capacity\nAsh,,\nElm,none,0\nOak,any,no limit"
    assert [(a.languages, a.lifted, a.limits) for a in records(read_affiliates, content)] == [
        (None, (), {}),
        ((), (), {"people": LimitRecord(capacity=0)}),
        (None, ("languages",), {"people": LimitRecord(lifted=("capacity",))}),
    ]


@pytest.mark.parametrize(
    ("header", "cells"),
    [("offers ramp,Dialysis", "Y,N"), ("supports", "ramp"), ("supports,ramp", "none,yes")],
)
def test_added_supports(header, cells):
    content = f"affiliate,{header}\nAsh,{cells}"
    (affiliate,) = records(read_affiliates, content, supports=("Ramp", "Dialysis"))
    assert affiliate.offers == {"Ramp": True, "Dialysis": False}


@pytest.mark.parametrize(
    ("content", "key"),
    [
        ("affiliate,capacity\nCobalt Rdge,5", "affiliate:Cobalt Rdge"),
        ("affiliate,large families\nAsh,x\nElm,", "empty-cells"),
        ("affiliate,fy,capacity\nAsh,2025,5\nAsh,FY26,6", "fiscal-year"),
    ],
)
def test_questions(content, key):
    assert asked(read_affiliates, content) == [key]


def test_a_misspelt_name_becomes_an_alias():
    answers = {"affiliate:Cobalt Rdge": "Cobalt Ridge"}
    (affiliate,) = records(read_affiliates, "affiliate,capacity\nCobalt Rdge,5", answers)
    assert (affiliate.name, affiliate.aliases) == ("Cobalt Ridge", ("Cobalt Rdge",))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("affiliate,capacity,max children\nAsh,,4", "No capacity in people is given for “Ash”"),
        ("affiliate,capacity,families\nAsh,9,4", "“families”: This column was read as a yearly"),
        ("affiliate,capacity\nSt. Ives,9\nSt Ives,4", "were read as two affiliates"),
    ],
)
def test_what_may_be_a_slip_is_pointed_out(content, message):
    assert message in warnings(read_affiliates, content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("affiliate,capacity\nAsh,5\nASH ,6", "row 3, column “affiliate”: “Ash” is also in row 2"),
        ("affiliate,aka\nAsh,Elm\nElm,", "already a name of “Elm”"),
        ("affiliate,capacity,minimum\nAsh,5,6", "6 is above the yearly capacity, 5"),
        ("affiliate,capacity FY25,capacity FY26\nAsh,5,6", "both look like"),
        ("affiliate,service,capacity\nAsh,beds,5", "“beds” is not a service"),
    ],
)
def test_refusals(content, message):
    assert message in errors(read_affiliates, content)
