import pytest
from django.urls import reverse

from placement.actions.erasure import erase_case
from placement.actions.undo import undo_change
from placement.models import Case
from placement.queries.masking import Mask
from placement.queries.round_state import load_round
from placement.queries.summary import Choice, summarize_round
from tests.factories import make_case, make_round
from tests.placement.review.steps import decide, lock, move, optimize, upload


@pytest.fixture
def optimized(north, south, officer):
    """Recommended: A-1 at Northfield (0.75), A-2 at Southport (1), and A-3 nowhere."""
    round_ = make_round()
    cases = ("A-1,0,2,0", "A-2,0,2,0", "A-3,0,7,0")
    upload(officer, round_, "cases", "case,children,adults,seniors", *cases)
    scores = ("A-1,0.75,0.5", "A-2,,1", "A-3,2,")
    upload(officer, round_, "scores", "case,Northfield,Southport", *scores)
    optimize(officer, round_)
    return round_


def summarize(round_):
    round_.refresh_from_db()
    return summarize_round(load_round(round_), Mask(reveals=True))


def test_an_untouched_board_is_the_recommendation(optimized):
    summary = summarize(optimized)
    assert (summary.departures, summary.followed, summary.recommended) == ([], 3, 1.75)


def test_a_move_shows_who_why_and_the_cost(optimized, south, officer, colleague, supervisor):
    move(colleague, "A-1", south, "An aunt lives there.")
    lock(officer, "A-1")
    optimize(officer, optimized)
    decide(supervisor, optimized)
    summary = summarize(optimized)
    (moved,) = summary.departures
    assert moved.recommended == Choice(affiliate="Northfield", score=0.75)
    assert moved.decided == Choice(affiliate="Southport", score=0.5)
    assert (moved.event.actor, moved.reason) == (colleague, "An aunt lives there.")
    assert (summary.recommended, summary.decided, summary.change) == (1.75, 1.5, -0.25)
    assert len(summary.runs) == 2


def test_undone_moves_do_not_lend_their_reasons(optimized, south, officer):
    move(officer, "A-1", south, "The first reason")
    later = [move(officer, "A-1", None, "Wait"), move(officer, "A-1", south, "An undone reason")]
    for event in reversed(later):
        undo_change(actor=officer, round_id=optimized.pk, event_number=event.number)
    assert [each.reason for each in summarize(optimized).departures] == ["The first reason"]


def test_unplaced_unscored_and_unconsidered_families_are_told_apart(optimized, north, officer):
    make_case(optimized, "A-4", scores={north: 0.5})
    move(officer, "A-1", None)
    for number in ("A-2", "A-3", "A-4"):
        move(officer, number, north, "Agreed by phone")
    summary = summarize(optimized)
    assert [each.change for each in summary.departures] == [-0.75, None, 2.0, None]
    assert summary.departures[3].recommended is None
    assert (summary.change, summary.not_compared) == (1.25, 2)


def test_the_page_masks_and_marks_erased_reasons(optimized, south, supervisor, viewer, client_for):
    move(supervisor, "A-1", south, "Fears a cousin.")
    url = reverse("round-summary", args=[optimized.pk])
    page = client_for(supervisor).get(url).text
    assert "Fears a cousin." in page
    assert "-0.25" in page
    assert "cousin" not in client_for(viewer).get(url).text
    erase_case(actor=supervisor, case_id=Case.objects.get(number="A-1").pk, reason="Asked")
    assert ">Erased<" in client_for(supervisor).get(url).text


def test_a_round_that_was_never_optimized_says_so(week, viewer, client_for):
    page = client_for(viewer).get(reverse("round-summary", args=[week.pk])).text
    assert "no recommendation to compare with" in page


def test_an_optimization_without_scores_shows_no_figure(north, officer, client_for):
    round_ = make_round()
    upload(officer, round_, "cases", "case,children,adults,seniors", "A-1,0,2,0")
    optimize(officer, round_)
    page = client_for(officer).get(reverse("round-summary", args=[round_.pk])).text
    assert '<td class="number">–</td>' in page
    assert "0.00" not in page


def test_a_recommendation_that_no_run_gave_is_explained(north, south, officer, client_for):
    round_ = make_round()
    upload(officer, round_, "cases", "case,children,adults,seniors", "A-1,0,4,0", "A-2,0,4,0")
    upload(officer, round_, "scores", "case,Northfield,Southport", "A-1,2,0.5", "A-2,1,0.75")
    optimize(officer, round_)
    client, url = client_for(officer), reverse("round-summary", args=[round_.pk])
    assert "is not the total of the last optimization" not in client.get(url).text
    move(officer, "A-1", south, "An aunt lives there.")
    lock(officer, "A-1")
    optimize(officer, round_)
    summary = summarize(round_)
    assert [run.after["optimization"]["expected_employed"] for run in summary.runs] == [2.75, 1.5]
    assert summary.recommended == 2 + 1  # A-1 by the first run, and A-2 by the second.
    assert "is not the total of the last optimization" in client.get(url).text
