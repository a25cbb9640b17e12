import pytest

from placement.files.outcomes import read_outcomes
from placement.files.scores import read_compatibility, read_scores
from tests.placement.files.helpers import asked, errors, records, sample, warnings

TWO = {"cases": {"007": 2, "8": 1}}


def test_a_grid_and_pairs_give_the_same_scores_and_a_missing_one_is_no_zero():
    grid = records(read_scores, sample("scores"))
    assert grid == records(read_scores, sample("score-pairs"))
    assert grid[1].scores == {"Bellmère": 0.62, "Cobalt Ridge": 0.7}
    assert grid[4].scores == {"Bellmère": 0.55, "Cobalt Ridge": 0, "Dunlin Shore": 0.6}


def test_a_grid_and_pairs_give_the_same_compatibility():
    grid = records(read_compatibility, sample("compatibility"))
    assert grid == records(read_compatibility, sample("compatibility-pairs"))
    assert grid[0].compatible == {"Bellmère": True, "Cobalt Ridge": False, "Dunlin Shore": True}
    assert "Dunlin Shore" not in grid[1].compatible


def test_a_grid_as_a_spreadsheet_leaves_it():
    content = ",COBALT RIDGE,Total\n7,45%,0.45\n8.0,#N/A,0\n"
    scores = {record.case: record.scores for record in records(read_scores, content, **TWO)}
    assert scores == {"007": {"Cobalt Ridge": 0.45}, "8": {}}


def test_members_scores_add_up():
    content = "case,member number,Bellmère\n007,2,0.25\n007,1,0.5\n8,1,0.1"
    first, _ = records(read_scores, content, **TWO)
    assert (first.scores, first.member_scores) == ({"Bellmère": 0.75}, {"Bellmère": (0.5, 0.25)})


def test_marks_and_empty_cells_are_asked_about():
    content = "case,Bellmère,Cobalt Ridge\n007,x,\n8,x,x"
    assert asked(read_compatibility, content, **TWO) == ["empty-cells"]
    first, _ = records(read_compatibility, content, {"empty-cells": "no"}, **TWO)
    assert first.compatible == {"Bellmère": True, "Cobalt Ridge": False}


def test_a_stranger_is_left_out_unless_it_may_be_a_mistyped_case():
    assert "left out" in warnings(read_scores, "case,Bellmère\n007,1\n8,1\n9,1", **TWO)
    assert asked(read_scores, "case,Bellmère\n007,1\n9,1", **TWO) == ["other-cases"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("case,Belmere\n007,1\n8,1", "row 1, column “Belmere”: No affiliate is called"),
        ("case,Bellmère\n007,-1", "row 2, column “Bellmère”: “-1” is below zero"),
        ("case,Bellmère\n007,#VALUE!", "spreadsheet error"),
        ("case,Bellmère\n007,1\n007,2", "also in row 2"),
        ("case,affiliate,score\n8,Bellmère,1\n8,bellmère,2", "also in row 2"),
        ("case,Bellmère\n1,1", "None of this file's cases is"),
        ("case,seq,Bellmère\n007,1,0.5", "2 of working age, but scores for 1"),
    ],
)
def test_refusals(content, message):
    assert message in errors(read_scores, content, **TWO)


def test_an_unknown_outcome_is_not_a_no():
    outcomes = records(read_outcomes, sample("outcomes") + b"4213,1,unknown\n")
    assert [outcome.employed for outcome in outcomes] == [True, False, None, True, None]
    assert outcomes[-1].case == "004213"
