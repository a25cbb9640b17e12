import pytest

from accounts import audit
from accounts.writes import Refused
from placement.models import Score
from placement.queries.round_state import load_round
from tests.factories import make_case
from tests.placement.imports.files import load

GRID = "case,ASHFORD,Brookside\nA1,0.5,0.25"


@pytest.fixture
def load_table(officer, week):
    make_case(week, "A1")

    def load_and_look(kind, text):
        load(officer, kind, text, round_=week)
        return getattr(load_round(week).problem.cases[0], kind)

    return load_and_look


def test_scores_reach_the_engine_and_a_repeat_changes_nothing(load_table):
    assert load_table("scores", GRID) == {"Ashford": 0.5, "Brookside": 0.25}
    latest = audit.latest_number()
    load_table("scores", GRID)
    assert audit.latest_number() == latest


def test_an_affiliate_that_the_file_leaves_out_keeps_its_score(load_table):
    load_table("scores", GRID)
    assert load_table("scores", "case,Ashford\nA1,0.75") == {"Ashford": 0.75, "Brookside": 0.25}
    pair = "case,affiliate,score\nA1,Brookside,1"
    assert load_table("scores", pair) == {"Ashford": 0.75, "Brookside": 1}


def test_an_affiliate_without_any_score_is_pointed_out(load_cases, officer, week):
    load_cases("case,children,adults\nA1,0,1")
    (warning,) = load(officer, "scores", "case,Ashford\nA1,0.5", round_=week).warnings
    assert "No family has a score at Brookside." in warning
    assert not load(officer, "scores", "case,Brookside\nA1,0", round_=week).warnings


def test_an_emptied_cell_takes_the_score_away(load_table):
    load_table("scores", GRID)
    assert load_table("scores", GRID.replace("0.25", "NA")) == {"Ashford": 0.5}


def test_a_model_s_scores_are_not_mixed_with_a_file_s(load_table, ash):
    load_table("scores", GRID)
    Score.objects.update(source="model 1", member_values={str(ash.pk): [0.25, 0.25]})
    assert load_table("scores", "case,Ashford\nA1,0.5") == {"Ashford": 0.5}
    assert Score.objects.values_list("source", "member_values").get() == ("file", {})


def test_compatibility_is_corrected_in_place(load_table):
    assert load_table("compatibility", "case,Ashford,Brookside\nA1,1,NA") == {"Ashford": True}
    assert load_table("compatibility", "case,Brookside\nA1,0") == {
        "Ashford": True,
        "Brookside": False,
    }


def test_an_answer_about_an_affiliate_is_remembered(load_table, officer, week, ash):
    text = "case,Ashfrod\nA1,0.5"
    with pytest.raises(Refused, match="Ashfrod"):
        load_table("scores", text)
    load(officer, "scores", text, round_=week, answers={"affiliate:Ashfrod": "Ashford"})
    assert ash.aliases.get().name == "Ashfrod"
    assert load_table("scores", text.replace("0.5", "1")) == {"Ashford": 1}
