from datetime import date

import pytest

from placement.files.cases import read_cases
from tests.placement.files.helpers import asked, errors, read, records, sample, warnings


def sizes(content, answers=None):
    return {case.number: len(case.members) for case in records(read_cases, content, answers)}


def test_head_counts():
    first, second, *_, last = records(read_cases, sample("head-counts"))
    assert (first.number, first.children, first.adults, first.seniors) == ("004210", 2, 1, 0)
    assert (first.nationality, first.languages) == ("COD", ("French", "Swahili"))
    assert (first.single_parent, first.urgent, first.tie) == (True, False, None)
    assert (second.urgent, second.links, last.tie) == (True, ("004213",), "Bellmère")


@pytest.mark.parametrize("name", ["members", "export"])
def test_ages_are_taken_on_the_allocation_date(name):
    cases = records(read_cases, sample(name), allocated_on=date(2030, 1, 1))
    assert [(c.children, c.adults, c.seniors) for c in cases] == [(2, 1, 0), (0, 1, 0), (0, 1, 1)]
    assert [(c.single_parent, c.urgent, c.tie) for c in cases] == [
        (True, False, None),
        (False, True, None),
        (False, False, "Dunlin Shore"),
    ]


def test_an_exports_repeated_rows_are_one_person():
    family, single, _ = records(read_cases, sample("export"))
    mother = family.members[0]
    assert mother.education == "Secondary"
    assert mother.medical_conditions == ("Migraine, chronic", "Ménière's disease")
    assert mother.languages == {"English": "none", "Swahili": "good"}
    assert family.languages == ("Swahili",)  # Her son's English does not count.
    assert (family.nationality, single.nationality) == ("COD", "SDN")


def test_past_placements():
    first, second, _ = records(read_cases, sample("placements"))
    assert (first.affiliate, first.tie, first.arrived_on) == ("Bellmère", None, date(2025, 11, 25))
    assert second.arrived_on is None


@pytest.mark.parametrize(
    ("header", "cells", "languages"),
    [
        ("language 1,proficiency 1,language 2,proficiency 2", "Dari,Good,English,None", ("Dari",)),
        ("level 2,language 1,language 2,level 1", "None,Dari,English,Good", ("Dari",)),
        ("language,proficiency,other languages", "English,None,Dari", ("Dari",)),
        ("languages,proficiency", "English; Dari,None; Some", ("Dari",)),
        ("language,proficiency", "Dari,None", ()),
        ("english", "No", None),
    ],
)
def test_each_level_goes_with_its_own_language(header, cells, languages):
    assert records(read_cases, f"case,age,{header}\n1,30,{cells}")[0].languages == languages


def test_twins_are_two_people():
    surnames = "case,surname,age\n1,Sample,30\n1,Sample,4\n1,Sample,4\n"
    assert sizes(surnames) == sizes(surnames.replace("Sample", "")) == {"1": 3}
    assert "row 4, column “case”: This row is like row 3" in warnings(read_cases, surnames)


def test_a_named_person_listed_twice_is_one():
    content = "case,name,age\n1,Pat Sample,30\n1,pat sample,30\n"
    assert sizes(content) == {"1": 1}
    assert "counts as the same person" in warnings(read_cases, content)


@pytest.mark.parametrize(
    ("content", "key", "answer", "expected"),
    [
        ("case,age,language\n1,30,Dari\n1,30,Urdu", "repeated-rows", "one", {"1": 1}),
        ("case,age,language\n1,30,Dari\n1,30,Urdu", "repeated-rows", "several", {"1": 2}),
        ("case,age\n1,30\n,4\n2,50", "no-case-number", "above", {"1": 2, "2": 1}),
        ("case,age\n7,30\n2,50\n007,4", "alike-cases", "one", {"007": 2, "2": 1}),
        ("case,age\nab-1,30\nAB-1,40", "alike-cases", "two", {"ab-1": 1, "AB-1": 1}),
    ],
)
def test_who_belongs_together_is_asked_where_the_file_does_not_say(content, key, answer, expected):
    assert asked(read_cases, content) == [key]
    assert sizes(content, {key: answer}) == expected


def test_alike_numbers_with_a_principal_each_are_two_cases():
    assert sizes("case,age,relationship\n7,30,PA\n007,40,PA") == {"7": 1, "007": 1}


@pytest.mark.parametrize("spouse", ["WI", "Husband", "Spouse of PA", "WI - Wife", "Wife (WI)"])
def test_a_spouse_however_written_means_no_single_parent(spouse):
    content = f"case,age,relationship\n1,30,Principal Applicant (PA)\n1,30,{spouse}\n1,3,DA"
    assert records(read_cases, content)[0].single_parent is False


@pytest.mark.parametrize(
    ("header", "cells", "tie"),
    [
        ("tied to", "BELLMERE", "Bellmère"),
        ("tied to", "FALSE", None),
        ("us tie,affiliate", "x,Cobalt Ridge", "Cobalt Ridge"),
        ("us tie,affiliate", "N,Cobalt Ridge", None),
        ("case pool,affiliate", "SIV U.S. Ties,Cobalt Ridge", "Cobalt Ridge"),
        ("case pool,affiliate", "No U.S. Ties,Cobalt Ridge", None),
    ],
)
def test_ties(header, cells, tie):
    assert records(read_cases, f"case,age,{header}\n1,30,{cells}")[0].tie == tie


def test_an_unknown_affiliate_gets_a_suggestion():
    content = "case,age,tied to\n1,30,Cobalt Rdge"
    (question,) = read(read_cases, content).questions
    assert question.suggestion == "Cobalt Ridge"
    assert records(read_cases, content, {question.key: "Cobalt Ridge"})[0].tie == "Cobalt Ridge"


def test_cross_references_find_their_cases():
    content = 'case,age,xref\n0101,30,"102,103"\n102,30,101.0\n103,30,101 and 999'
    links = [case.links for case in records(read_cases, content)]
    assert links == [("102", "103"), ("0101",), ("0101", "999")]


def test_needs_for_added_services_and_supports():
    added = {"services": ("School seats",), "supports": ("Ramp", "Dialysis")}
    content = "case,age,school seats,needs ramp,needs\n1,9,1,x,\n1,7,1,,dialysis\n"
    assert asked(read_cases, content, **added) == ["need:School seats"]
    for answer, seats in (("person", 2), ("family", 1)):
        (case,) = records(read_cases, content, {"need:School seats": answer}, **added)
        assert case.service_needs == {"School seats": seats}
        assert case.support_needs == ("Dialysis", "Ramp")


def test_an_empty_count_among_zeros_is_pointed_out():
    content = "case,children,adults\n1,0,1\n2,,1"
    assert "row 3, column “children”: An empty cell was read as 0" in warnings(read_cases, content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("case,age,pool,affiliate\n1,30,Geo,", "tied, but no affiliate is given"),
        ("case,age,pool,affiliate\n1,30,Geo,TBD", "tied, but no affiliate is given"),
        ("case,age,pool,affiliate\n1,30,Other,Bellmère", "in the pool “Other” tied"),
        ("case,children,adults\n1,0,0", "has 0 people"),
        ("case,children,adults,size\n1,1,1,3", "should have 3 people, but has 2"),
        ("case,children,adults\n1,0,1\n1,0,1", "also in row 2"),
        ("case,children,adults\n1.2E+11,0,1", "shortened"),
        ("case,size\n1,3", "no columns for who is in each family"),
        ("case,seq,age\n1,1,30\n1,1,31", "“31” disagrees with “30” in row 2"),
        ("case,age,relationship\n1,30,PA\n1,31,PA", "can have only one"),
        ("case,age,xref\n1,30,yes", "does not say which case"),
        ("case,age,language,level\n1,30,Dari,Good;Some", "2 levels here"),
    ],
)
def test_refusals(content, message):
    assert message in errors(read_cases, content)
