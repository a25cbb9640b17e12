import random
from datetime import date

import numpy as np
import pytest

from placement.files.records import CaseRecord, MemberRecord
from scoring.learning.economy import Economy, Quarter
from scoring.learning.features import Category, Number, as_number
from scoring.learning.people import Person, describe_family, key_further_column
from scoring.learning.screening import choose_features, object_to_name

ECONOMY = Economy([Quarter(year=2024, quarter=1, employment_ratio=60.1, unemployment_rate=3.9)])


def member(sequence, age, relationship, **fields):
    return MemberRecord(row=0, sequence=sequence, age=age, relationship=relationship, **fields)


def test_a_family_is_described_by_its_members_of_working_age():
    mother = member(
        1,
        41,
        "principal",
        name="A. Name",
        sex="F",
        nationality="SYR",
        education=" Secondary",
        languages={"Arabic": "good", "French": "some", "English": "none"},
        medical_conditions=("Asthma",),
        employed=True,
        extra={"Driving_Licence": "Yes"},
    )
    others = member(2, 17, "child"), member(3, 18, "child"), member(4, 65, "relative")
    case = CaseRecord(row=0, number="7", children=1, adults=2, seniors=1, members=(mother, *others))

    first, second = describe_family(case, date(2024, 2, 1), ECONOMY)

    assert first.values == {
        "age": 41,
        "sex": "F",
        "education": "secondary",
        "english": "none",
        "languages": 2,
        "medical": 1,
        "urgent": "no",
        "origin": "the Middle East and North Africa",
        "principal": "yes",
        "size": 4,
        "children": 1,
        "single_parent": "yes",
        "couple": "no",
        "employment_ratio": 60.1,
        "unemployment_rate": 3.9,
        "column:driving licence": "yes",
    }
    assert (second.sequence, second.values["english"], second.values["sex"]) == (3, None, None)


@pytest.mark.parametrize(
    ("day", "found"),
    [(date(2023, 12, 31), False), (date(2025, 3, 31), True), (date(2025, 4, 1), False)],
)
def test_a_quarter_stands_in_for_a_year_and_never_for_the_past(day, found):
    assert (ECONOMY.find_quarter(day) is not None) == found


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("3591.0", 3591),
        ("1,250", 1250),
        ("0,125", 0.125),
        ("2,5", 2.5),
        ("$ 1,250.50", 1250.5),
        ("yes", 1),
        ("n/a", None),
        ("nan", None),
        ("inf", None),
    ],
)
def test_numbers_in_further_columns(text, number):
    assert as_number(text) == number


def test_a_column_with_decimal_commas_is_read_that_way_throughout():
    feature = Number.learn("column:savings", ["2,5", "1,250", "1.250", "1.250,5"])
    assert [feature.read(text) for text in ("1,250", "1.250", "1.250,5")] == [1.25, 1250, 1250.5]


def test_an_unseen_category_counts_as_the_mix_in_training():
    feature = Category.learn("origin", ["a"] * 50 + ["b"] * 30 + ["c"] * 20 + ["rare"])
    assert feature.encode(["b", "unseen", "rare", None]).tolist() == [
        [0, 1, 0],
        *[[0.5, 0.3, 0.2]] * 3,
    ]


def test_numbers_are_held_within_the_range_of_training_and_unknown_is_average():
    feature = Number.learn("age", [20, 40])
    assert feature.encode([90, 40, 30, None]).tolist() == [[1, 0], [1, 0], [0, -1], [0, 0]]


@pytest.mark.parametrize(
    "header",
    [
        "Person",
        "Alien Number",
        "client_id",
        "Last Name",
        "Phone",
        "Case #",
        "Employer",
        "Wage at 90 days",
        "Job start",
        "Employed at 180d",
        "Date of first job",
        "Case manager",
    ],
)
def test_identifiers_and_later_facts_are_refused_by_name(header):
    assert object_to_name(key_further_column(header))


@pytest.mark.parametrize(
    "header",
    ["Number of years in camp", "Previously employed", "Occupation", "Religion", "Video skills"],
)
def test_facts_known_beforehand_are_not(header):
    assert object_to_name(key_further_column(header)) is None


def test_columns_are_judged_by_their_contents_too():
    rng = random.Random(1)
    people = []
    for index in range(300):
        employed = rng.random() < 0.4
        columns = {
            "trade": rng.choice(["cook", "driver", "tailor"]),
            "savings": rng.choice([str(rng.randint(0, 900))] * 30 + ["n/a"]),
            "code": f"x{index}",
            "file": str(5000 + index),
            "pay": str(rng.randint(9, 20)) if employed else None,
            "hours": "40" if employed else "0",
            "sector": rng.choice(["food", "retail"]) if employed else "none",
            "blank": None,
            "same": "1",
        }
        values = {key_further_column(name): value for name, value in columns.items()}
        values |= {"age": rng.randint(18, 64), "sex": rng.choice("FM")}
        people.append(Person(family=str(index), values=values, employed=employed))

    features, unused = choose_features(people, left_out=["sex"])

    assert [(each.key, type(each)) for each in features] == [
        ("age", Number),
        ("column:savings", Number),
        ("column:trade", Category),
    ]
    assert {key: reason.split()[0] for key, reason in unused.items()} == {
        "sex": "left",
        "column:code": "differs",
        "column:file": "differs",
        "column:pay": "gives",
        "column:hours": "gives",
        "column:sector": "gives",
        "column:blank": "is",
        "column:same": "varies",
    }
    assert all(np.isfinite(each.encode([None, "?"])).all() for each in features)
