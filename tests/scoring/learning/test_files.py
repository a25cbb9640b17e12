from datetime import date

import pytest

from placement.files.reading import Source, Vocabulary
from scoring.learning.economy import Economy, Quarter
from scoring.learning.economy_file import read_quarters
from scoring.learning.history_file import read_history

SPRING = Quarter(year=2024, quarter=2, employment_ratio=60.1, unemployment_rate=4.0)
SUMMER = Quarter(year=2024, quarter=3, employment_ratio=60.0, unemployment_rate=4.2)
FIGURES = "Quarter,Employment ratio,Unemployment rate\n"


def read_people(text):
    return read_history(Source("f.csv", text.encode()), Vocabulary(), {}, Economy([SPRING]))


def read_figures(text):
    return read_quarters(Source("f.csv", text.encode()), {})


def test_a_flat_table_gives_every_row_and_each_stands_alone_without_a_case():
    first, second = read_people(
        "Affiliate;Employed;Age;Sex;Nationality;Arrival date;Years of school\n"
        "Ash;Yes;31;female;Syria;2024-05-06;7,5\nASH ;;70;M;;2021-01-02;n/a\n"
    ).records
    assert first.values == {
        "age": 31,
        "sex": "F",
        "origin": "the Middle East and North Africa",
        "employment_ratio": 60.1,
        "unemployment_rate": 4.0,
        "column:years of school": "7,5",
    }
    assert (first.employed, first.arrived_on, first.counts) == (True, date(2024, 5, 6), True)
    assert (second.affiliate, second.employed, second.counts) == ("Ash", None, False)
    assert first.family != second.family


def test_an_export_gives_its_members_of_working_age_with_their_households():
    mother, alone = read_people(
        "Case Number,Seq,Case Pool,Relat Code,DOB,Allocation Date,Affiliate,Arrival Date,Employed\n"
        "001,1,Free,PA,3/24/1988,1/14/2024,Ash,4/15/2024,Yes\n"
        "001,2,Free,DA,3/24/2018,1/14/2024,Ash,4/15/2024,\n"
        "002,1,Geo,PA,3/24/1990,1/14/2024,Elm,4/15/2024,No\n"
    ).records
    assert (mother.family, mother.tied, mother.employed) == ("001", False, True)
    assert [mother.values[key] for key in ("age", "size", "single_parent")] == [35, 2, "yes"]
    assert (alone.affiliate, alone.tied, alone.employed) == ("Elm", True, False)


def test_a_country_or_sex_that_is_not_known_is_kept_and_told():
    reading = read_people("affiliate,employed,sex,nationality\nAsh,1,7,Syira\n")
    assert reading.records[0].values == {"sex": "7", "origin": "Syira"}
    assert [issue.message.split(" that")[0] for issue in reading.warnings] == [
        "“7” is not a sex",
        "“Syira” is not a country",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("affiliate,age\nAsh,30\n", "Name one “employed”."),
        ("affiliate,employed\nAsh,1\nElm,perhaps\n", "row 3, column “employed”"),
        ("affiliate,employed,age\nAsh,1,30\n,1,30\n", "row 3, column “affiliate”"),
        ("affiliate,employed,age\nAsh,1,-4\n", "row 2, column “age”"),
    ],
)
def test_a_bad_history_names_the_place(text, message):
    assert message in str(read_people(text).errors[0])


@pytest.mark.parametrize(
    "text",
    [
        FIGURES + "2024 Q2,60.1,4.0\nQ3 2024,60,4.2\n",
        FIGURES + "2024Q2,60.1%,4%\n2024-q3,60%,4.2%\n",
        FIGURES + "2024 Q2,0.601,0.04\n2024 Q3,0.6,0.042\n",
        FIGURES + "4/1/2024,60.1,4.0\n7/1/2024,60,4.2\n",
        FIGURES + "01.04.2024,60.1,4.0\n01.07.2024,60,4.2\n",
        "Year;Quarter;Employment ratio;Unemployment rate\n2024;2;60,1;4\n2024;3;60;4,2\n",
        "observation_date,EMRATIO,UNRATE\n"
        "2024-04-01,60.2,3.9\n2024-05-01,60.1,4.0\n2024-06-01,60.0,4.1\n2024-07-01,60,4.2\n",
    ],
)
def test_national_figures_as_people_write_them(text):
    reading = read_figures(text)
    assert (reading.errors, reading.records) == ((), (SPRING, SUMMER))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2024 Q2,60,4\n2024-05-01,60,4\n", "2024 Q2 is also in row 2."),
        ("4/1/2024,60,4\n", "Write it like 2024 Q3."),
        ("2024 Q5,60,4\n", "is not a calendar quarter"),
        ("Q2,60,4\n", "The year is missing"),
        ("2024 Q2,4,60\n", "swapped?"),
        ("2024 Q2,,4\n", "This figure is missing."),
    ],
)
def test_bad_national_figures_are_explained(rows, message):
    assert message in read_figures(FIGURES + rows).errors[0].message
