from datetime import date

import pytest

from accounts.audit import Event
from accounts.models import AuditEvent
from placement.actions.approval import approve_round, submit_round
from placement.actions.rounds import create_round, set_options
from placement.actions.undo import undo_change
from placement.jobs import looking_ahead, optimizing
from placement.models import Affiliate, Capacity, Score
from placement.queries.approval import load_approval
from placement.queries.history_changes import Names, list_changes
from placement.queries.outlook import describe_outlook, list_recent
from placement.scorer import Scores
from placement.views.round_forms import OptionsForm
from tests.factories import make_round
from tests.placement.lookahead.scene import set_scene

AHEAD, MYOPIC = {"101": "South", "102": "North"}, {"101": "North", "102": "North"}


@pytest.fixture
def scene(transactional_db):
    return set_scene()


def change(actor, round_, **options):
    round_.refresh_from_db()
    set_options(actor=actor, round_id=round_.pk, seen_version=round_.version, options=options)


def test_the_prices_are_stored_and_audited_and_the_headline_is_unadjusted(scene, officer):
    scene.optimize(officer)
    state = scene.state()
    assert state.placement == AHEAD
    assert state.problem.prices["North"]["people"] > 0.1
    assert state.review.expected_employed == state.round.optimization["expected_employed"] == 1.4
    event = AuditEvent.objects.get(kind=Event.ROUND_OPTIMIZED)
    assert event.after["optimization"]["look_ahead"] == state.round.optimization["look_ahead"]
    names = Names(dict(Affiliate.objects.values_list("pk", "name")), {})
    shown = [each.what for each in list_changes(event.before, event.after, names)]
    assert "Price of a place at North" in shown


@pytest.mark.parametrize("options", [{"look_ahead": False}, {"whole_year": True}])
def test_it_is_off_when_asked_and_for_a_whole_year(scene, officer, options):
    scene.optimize(officer)
    prices = scene.state().problem.prices
    change(officer, scene.round, **options)
    assert scene.freshness() == "outdated"
    job = scene.optimize(officer)
    assert (scene.places(), scene.state().problem.prices) == (MYOPIC, None)

    undo_change(actor=officer, round_id=scene.round.pk, event_number=job.result["event"])
    change(officer, scene.round, look_ahead=True, whole_year=False)
    assert (scene.state().problem.prices, scene.freshness()) == (prices, "optimized")


def test_reoptimizing_keeps_the_prices_and_the_board(scene, officer):
    scene.optimize(officer)
    prices = scene.state().problem.prices
    scene.lock(officer, "102")
    assert scene.freshness() == "optimized"
    assert scene.optimize(officer).result["moves"] == []
    assert scene.state().problem.prices == prices


def test_an_estimate_changed_during_the_search_is_the_one_used(scene, officer, monkeypatch):
    solve = optimizing.solve

    def change_and_solve(*args, **kwargs):
        change(officer, scene.round, expected_people=300)
        return solve(*args, **kwargs)

    monkeypatch.setattr(optimizing, "solve", change_and_solve)
    scene.optimize(officer)
    assert scene.state().round.optimization["look_ahead"]["expected_people"] == 300
    assert scene.freshness() == "optimized"
    change(officer, scene.round, expected_people=None)
    assert scene.freshness() == "outdated"


def test_an_approved_round_keeps_its_prices(scene, officer, supervisor):
    scene.optimize(officer)
    price, pk = scene.state().problem.prices["North"], scene.round.pk
    submit_round(actor=officer, round_id=pk, seen=load_approval(pk).token)
    approve_round(actor=supervisor, round_id=pk, seen=load_approval(pk).token)
    Capacity.objects.update(capacity=5000)
    Affiliate.objects.filter(name="North").update(name="Far North")
    assert scene.state().problem.prices["Far North"] == price


def test_working_on_the_board_computes_no_price(scene, officer, client_for, monkeypatch):
    scene.optimize(officer)
    monkeypatch.setattr(looking_ahead, "compute_prices", None)
    price = scene.state().problem.prices["North"]["people"]
    scene.move(officer, "101", scene.west)
    url = f"{scene.url}tiles/{scene.tile('102').pk}/preview/"
    north = client_for(officer).get(url).json()[str(scene.north.pk)]
    assert (north["score"], north["adjusted"]) == ("1.00", f"{1 - price:.2f}")


def score_all_alike(assignments, affiliates):
    chances = {each.pk: [0.5 if each.name == "North" else 0.45] for each in affiliates}
    return Scores(source="today", chances={each.pk: chances for each in assignments})


def test_past_families_are_scored_by_todays_model_but_keep_their_record(scene, officer, settings):
    settings.ANNIE_SCORER = f"{__name__}.score_all_alike"
    Score.objects.update(source="an earlier model")
    scene.optimize(officer)
    assert scene.state().problem.prices["North"]["people"] == pytest.approx(0.05, abs=0.01)
    assert Score.objects.filter(source="an earlier model").count() == 20


def test_the_outlook_counts_the_year_and_knows_a_late_start(scene):
    outlook = describe_outlook(scene.round, list_recent(scene.round))
    assert (len(outlook.recent_cases), outlook.earlier_people) == (20, 20)
    assert (outlook.rounds_left, outlook.unrecorded) == (47, 0)
    late = make_round(allocated_on=date(2027, 4, 8), fiscal_year=2027)
    outlook = describe_outlook(late, list_recent(late))
    assert (len(outlook.recent_cases), outlook.earlier_people) == (20, 0)
    assert outlook.unrecorded == pytest.approx(0.5, abs=0.01)


def test_a_new_round_looks_ahead_and_inherits_the_estimate_within_its_year(officer):
    def create(day):
        return create_round(actor=officer, name=str(day), allocated_on=day)

    first = create(date(2026, 9, 1))
    assert (first.look_ahead, first.expected_people) == (True, None)
    change(officer, first, expected_people=900, spread_evenly=True)
    next_year, same_year = create(date(2026, 10, 1)), create(date(2026, 9, 8))
    assert (next_year.expected_people, next_year.spread_evenly) == (None, True)
    assert same_year.expected_people == 900


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"expected_people": "0"}, "expected_people"),
        ({"look_ahead": "", "spread_evenly": "on"}, "spread_evenly"),
    ],
)
def test_the_form_refuses_options_that_could_not_work(db, given, field):
    round_ = make_round()
    form = OptionsForm(round_, OptionsForm(round_, None).initial | given)
    assert list(form.errors) == [field]
