"""Dates, numbers, case numbers, countries and languages, cell by cell."""

from datetime import date

import pytest

from placement.files.affiliates import read_affiliates
from placement.files.cases import read_cases
from placement.files.countries import country_choices
from tests.placement.files.helpers import asked, errors, records, warnings


def column(header, *cells):
    """A file of one adult per case, with these cells."""
    age = "" if header.lower().startswith(("dob", "age")) else "30"
    rows = [f'{n},{age},"{cell}"' for n, cell in enumerate(cells, start=1)]
    return "\n".join([f"case,{'age' if age else 'notes'},{header}", *rows])


def people(header, *cells, answers=None, **vocabulary):
    cases = records(read_cases, column(header, *cells), answers, **vocabulary)
    return [case.members[0] for case in cases]


@pytest.mark.parametrize(
    "text",
    [
        *("1991-04-23", "1991/4/23", "19910423", "1991-04-23T00:00:00Z", "33351", "33351.5"),
        *("4/23/1991", "4/23/91 12:00 AM", "23.04.1991", "23. 4. 1991", "23-Apr-91", "23APR1991"),
        *("April 23, 1991", "Tuesday, 23rd of April 1991", "Apr. 23 '91"),
    ],
)
def test_dates(text):
    assert people("dob", text)[0].birth_date == date(1991, 4, 23)


def test_day_and_month_are_never_guessed():
    def first(*cells, header="dob", **answers):
        return people(header, *cells, answers=answers)[0].birth_date

    assert asked(read_cases, column("dob", "3/4/1990", "5/5/1990", "1990-01-30")) == ["dates"]
    assert first("3/4/1990", dates="dmy") == first("3/4/1990", "13/4/1990") == date(1990, 4, 3)
    assert first("3/4/1990", "4/13/1990") == date(1990, 3, 4)
    assert first("3/4/1990", header="DOB (dd/mm/yyyy)") == date(1990, 4, 3)
    assert "has both" in errors(read_cases, column("dob", "3/4/1990", "13/4/1990", "4/13/1990"))
    assert "month first" in errors(read_cases, column("dob", "13/4/1990"), {"dates": "mdy"})


def test_dates_that_a_spreadsheet_may_have_swapped_are_pointed_out():
    assert "swapped" in warnings(read_cases, column("dob", "1990-03-04", "23/04/1991"))


def test_two_digit_birth_years_are_in_the_past():
    born = people("dob", "1/13/45", "1/13/68", "1/13/00", "1/13/25", "1/13/28")
    assert [member.birth_date.year for member in born] == [1945, 1968, 2000, 2025, 1928]
    assert records(read_cases, "case,dob,age\n1,1/13/24,101")[0].seniors == 1
    assert "principal is aged 1" in warnings(read_cases, "case,dob,relation\n1,1/13/24,PA")
    assert "makes this person 35, not 53" in warnings(read_cases, "case,dob,age\n1,1/13/90,53")


@pytest.mark.parametrize("text", ["1991", "Apr 1991", "2/30/1991", "2031-01-01", "1/13/1890", "?"])
def test_what_is_no_birth_date(text):
    assert "row 2, column “dob”" in errors(read_cases, column("dob", text))


def test_ages():
    ages = people("age", "17.9", "<1", "infant", "18 months", "3 wks", "40 yrs", "7 years old")
    assert [member.age for member in ages] == [17, 0, 0, 1, 0, 40, 7]


def capacities(delimiter, *cells):
    rows = [
        f'Office {letter}{delimiter}"{cell}"' for letter, cell in zip("AB", cells, strict=False)
    ]
    return "\n".join([f"affiliate{delimiter}capacity", *rows])


@pytest.mark.parametrize(
    ("delimiter", "cells", "amount"),
    [
        *((",", [text], 1200) for text in ("1,200", "1 200", "1'200", "1,200.00", "1.2E+3")),
        (",", ["１２００"], 1200),
        (";", ["1.200"], 1200),
        ("\t", ["1,000", "49"], 1000),
        (",", ["5.000", "2.0"], 5),
    ],
)
def test_whole_numbers(delimiter, cells, amount):
    first = records(read_affiliates, capacities(delimiter, *cells))[0]
    assert first.limits["people"].capacity == amount


def test_a_number_that_reads_two_ways_is_asked_about():
    content = capacities(",", "5.000")
    assert asked(read_affiliates, content) == ["decimal"]
    for answer, amount in (("point", 5), ("comma", 5000)):
        limits = records(read_affiliates, content, {"decimal": answer})[0].limits
        assert limits["people"].capacity == amount


@pytest.mark.parametrize("text", ["12.5", "-3", "about 9", "9²", "inf", "-", "2000000"])
def test_what_is_no_capacity(text):
    assert "row 2, column “capacity”" in errors(read_affiliates, capacities(",", text))


@pytest.mark.parametrize(
    ("text", "number"),
    [("007", "007"), ("1001.0", "1001"), ("1,001", "1001"), ("1.001E+3", "1001"), ("A.10", "A.10")],
)
def test_case_numbers(text, number):
    assert records(read_cases, f'case,age\n"{text}",30')[0].number == number


def nationalities(*cells, **answers):
    answers = {"nationality-codes": answers["scheme"]} if answers else {}
    return [member.nationality for member in people("nationality", *cells, answers=answers)]


def test_the_scheme_of_codes_comes_from_the_file_or_is_asked_for():
    assert nationalities("CG", "IZ") == ["COD", "IRQ"]
    assert nationalities("CG", "UA") == ["COG", "UKR"]
    assert nationalities("SY", "af") == ["SYR", "AFG"]
    assert nationalities("CG", scheme="fips") + nationalities("CG", scheme="iso") == ["COD", "COG"]
    for codes in (["CG", "SY"], ["CG", "IZ", "UA"], ["CG", "UK"]):
        assert asked(read_cases, column("nationality", *codes)) == ["nationality-codes"]


def test_countries_by_name():
    names = ("Burma", "Congo, Dem. Rep.", "cote d’ivoire", "Somali", "stateless", "unknown")
    assert nationalities(*names) == ["MMR", "COD", "CIV", "SOM", "XXA", ""]
    assert asked(read_cases, column("nationality", "Congo")) == ["nationality:Congo"]
    assert "Is it “Eritrea”?" in errors(read_cases, column("nationality", "Eritria"))


def test_every_country_is_read_by_the_code_and_the_name_that_annie_gives_it():
    codes, names = zip(*country_choices(), strict=True)
    assert nationalities(*codes) == nationalities(*names) == list(codes)


@pytest.mark.parametrize(
    ("text", "spoken"),
    [
        ("KISWAHILI; french", {"French": "good", "Swahili": "good"}),
        ("Dari/Pashtu AND Urdu", {"Dari": "good", "Pashto": "good", "Urdu": "good"}),
        ("Karen, S’gaw, Burmese", {"Burmese": "good", "Sgaw Karen": "good"}),
        ("Arabic (some), English - none", {"Arabic": "some", "English": "none"}),
        ("Kibembe", {"Bembe": "good"}),
    ],
)
def test_languages(text, spoken):
    assert people("languages", text, language_synonyms={"kibembe": "Bembe"})[0].languages == spoken
