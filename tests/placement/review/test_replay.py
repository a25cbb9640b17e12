from django.urls import reverse

from accounts.audit import latest_number
from accounts.audit.verify import verify_log
from accounts.models import AuditEvent
from placement.actions.rounds import remove_case
from placement.models import Assignment, Round
from placement.queries.history_entries import describe_events, list_cells
from placement.queries.masking import Mask
from placement.queries.replay import replay_positions, replay_round
from placement.queries.round_state import load_round
from tests.factories import make_round
from tests.placement.review.random_work import Staff
from tests.placement.review.steps import move, upload


def read_board(round_):
    """The rows that `load_round` shows, without the cost of describing their families."""
    tiles = list(round_.assignments.all())
    if round_.is_approved:
        return {a.case_id: a.position for a in tiles if str(a.case_id) in round_.frozen["cases"]}
    return {a.case_id: a.position for a in tiles if a.undecided}


def test_replaying_random_actions_gives_the_board_after_every_step(supervisor):
    boards = {}
    for _ in Staff(supervisor, seed=1).work(least=80):
        number = latest_number()
        boards |= {(each, number): read_board(each) for each in Round.objects.all()}

    for (round_, number), board in boards.items():
        assert replay_positions(round_, number) == board, AuditEvent.objects.get(number=number)
    for round_ in Round.objects.all():
        assert replay_round(round_, number).state.placement == load_round(round_).placement
    assert verify_log().faults == []
    entries = describe_events(AuditEvent.objects.prefetch_related("details"), Mask(reveals=True))
    assert [cells for cells in map(list_cells, entries) if "_id" in str(cells)] == []


def test_the_page_shows_an_earlier_board_and_who_has_left_it(north, south, supervisor, client_for):
    round_ = make_round()
    upload(supervisor, round_, "cases", "case,children,adults,seniors", "A-1,0,2,0", "A-2,0,2,0")
    first = move(supervisor, "A-2", south)
    shown = move(supervisor, "A-1", north)
    last = move(supervisor, "A-1", south)
    gone = Assignment.objects.get(case__number="A-2")
    remove_case(actor=supervisor, assignment_id=gone.pk, reason="Entered twice")

    replay = replay_round(round_, shown.number)
    assert replay.state.placement == {"A-1": "Northfield"}
    assert (replay.earlier, replay.later) == (first.number, last.number)
    client = client_for(supervisor)
    page = client.get(reverse("round-replay", args=[round_.pk, shown.number])).text
    assert f"A removed case (record {gone.case_id}), at Southport" in page
    assert "are today’s" in page
    assert "hx-post" not in page
    assert client.get(reverse("round-replay", args=[round_.pk, 999])).status_code == 404
