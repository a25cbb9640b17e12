"""Slips that would otherwise pass unnoticed."""

import pytest

from placement.files.affiliates import read_affiliates
from placement.files.cases import read_cases
from placement.files.outcomes import read_outcomes
from placement.files.scores import read_scores
from tests.placement.files.helpers import errors, read, records, warnings

ONE = {"cases": {"8": 1}, "sizes": {"8": 2}}
COUNTS = "case,children,adults,seniors"


@pytest.mark.parametrize("header", ["Comments", "Notes", "Remarks 2"])
@pytest.mark.parametrize(
    ("reader", "head", "row"),
    [
        (read_cases, "case,age", "8,30"),
        (read_cases, COUNTS, "8,0,1,0"),
        (read_affiliates, "affiliate,capacity", "Bellmère,5"),
        (read_scores, "case,Bellmère", "8,0.5"),
        (read_outcomes, "case,seq,employed", "8,1,yes"),
    ],
)
def test_notes_are_warned_of_unless_empty(reader, head, row, header):
    told = warnings(reader, f"{head},{header}\n{row},needs dialysis", **ONE)
    assert f"row 2, column “{header}”: Annie does not import notes" in told
    assert warnings(reader, f"{head},{header}\n{row},", **ONE) == ""


def test_notes_are_not_kept_where_a_model_would_find_them():
    (case,) = records(read_cases, "case,age,Comments\n8,30,needs dialysis")
    assert case.members[0].extra == {}


def test_a_column_that_the_layout_cannot_use_is_warned_of_unless_the_person_left_it_out():
    content = f"{COUNTS},medical\n8,0,1,0,dialysis"
    assert "left out: “medical”" in warnings(read_cases, content)
    assert "left out: “medical”" in warnings(read_cases, content, {"column:medical": "medical"})
    assert warnings(read_cases, content, {"column:medical": "ignore"}) == ""
    assert "left out: “score”" in warnings(read_scores, "case,Bellmère,score\n8,1,1", **ONE)


@pytest.mark.parametrize(
    ("reader", "content", "near"),
    [
        (read_cases, "case,age,Wheelchair\n8,30,yes", "needs Wheelchair access"),
        (read_cases, f"{COUNTS},Uses wheelchair\n8,0,1,0,yes", "needs Wheelchair access"),
        (read_cases, "case,age,Nationalty\n8,30,Syria", "nationality"),
        (read_affiliates, "affiliate,Wheelchair\nBellmère,yes", "offers Wheelchair access"),
    ],
)
def test_an_unknown_column_is_told_with_its_near_match(reader, content, near):
    assert f"means “{near}”" in warnings(reader, content, supports=("Wheelchair access",))


def test_a_column_like_no_other_gets_no_suggestion():
    assert warnings(read_cases, "case,age,Camp\n8,30,North").endswith("details: “Camp”.")


@pytest.mark.parametrize(
    ("written", "meant"), [("Arabik", "Arabic"), ("Rusian", "Russian"), ("Kiswahli", "Swahili")]
)
def test_a_misspelt_language_is_warned_of(written, meant):
    for reader, content in [
        (read_cases, f"case,age,languages\n8,30,French; {written} (some)"),
        (read_cases, f"case,age,native language\n8,30,{written}"),
        (read_affiliates, f"affiliate,languages\nBellmère,{written}"),
    ]:
        told = warnings(reader, content)
        assert "row 2, column" in told
        assert f"If it means “{meant}”" in told


def test_real_languages_and_the_agencys_own_names_pass():
    content = "case,age,languages\n8,30,Karen; Tigre; Bari; Quechua; Sudanese Arabic; Arabik"
    assert warnings(read_cases, content, language_synonyms={"Arabik": "Arabic"}) == ""
    assert "Quechua" in records(read_cases, content)[0].languages


def test_language_is_said_not_to_be_checked_for_a_lone_child():
    told = warnings(read_cases, "case,age,language\n8,14,Arabic")
    assert "nobody aged 18 or over, so language is not checked for it" in told


def test_a_score_above_the_number_of_people_is_refused_at_its_cell():
    grid = errors(read_scores, "case,Bellmère,Cobalt Ridge\n8,0.5,65", **ONE)
    assert "row 2, column “Cobalt Ridge”: Case “8” cannot score 65" in grid
    assert "percentage, write 65% or 0.65" in grid
    pairs = "case,affiliate,score\n8,Bellmère,0.5\n8,Cobalt Ridge,65"
    assert "row 3, column “score”" in errors(read_scores, pairs, **ONE)
    assert "more than its 1 of working age" in warnings(read_scores, "case,Bellmère\n8,2", **ONE)


def test_a_misspelt_country_is_a_question_that_can_be_answered():
    content = "case,age,nationality\n8,30,Syira"
    (question,) = read(read_cases, content).questions
    assert (question.key, question.suggestion) == ("nationality:Syira", "SYR")
    assert records(read_cases, content, {question.key: "SYR"})[0].nationality == "SYR"
