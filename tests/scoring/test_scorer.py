import pytest
from django.urls import reverse

from placement.actions.approval import approve_round, submit_round
from placement.actions.optimization import start_optimization
from placement.models import Affiliate, Case, Job, Member, Score
from placement.queries.approval import load_approval
from placement.queries.masking import Mask
from placement.scorer import explain_score, request_scores
from placement.tasks import optimize_round
from scoring.actions import activate_model, deactivate_model
from scoring.learning.people import Person
from scoring.queries import find_activation, load_history
from tests.factories import make_affiliate, make_case, make_round
from tests.scoring.history import NAMES, PLACES, list_people, store_history, train_once, use_model

ADULT = {
    "relationship": "principal",
    "sex": "M",
    "nationality": "COD",
    "education": "Primary",
    "languages": {"Swahili": "good"},
}
ADULT_VALUES = {
    "age": 30,
    "sex": "M",
    "education": "primary",
    "english": "none",
    "languages": 1,
    "medical": 0,
    "urgent": "no",
    "origin": "Sub-Saharan Africa",
    "principal": "yes",
    "size": 1,
    "children": 0,
    "single_parent": "no",
    "couple": "no",
}


def make_adult(round_, number="1", *, tie=None, **details):
    return make_case(round_, number, adults=1, tie=tie, members=[ADULT | details])


def expect(tested, method="lasso"):
    return tested.model.predict([Person(family="1", values=ADULT_VALUES)], PLACES, method)[0]


def optimize(officer, round_):
    job = start_optimization(actor=officer, round_id=round_.pk)
    optimize_round(job.pk)
    job.refresh_from_db()
    assert job.status == Job.Status.DONE, job.message


def test_the_database_gives_the_features_that_a_file_would(affiliates):
    records = store_history(60)
    assert load_history() == list_people(records)


def test_only_arrived_families_with_their_details_and_outcomes_are_history(affiliates):
    records = [record for record in store_history(30) if record.adults]
    erased, cancelled, unknown = (Case.objects.filter(number=r.number) for r in records[:3])
    erased.update(erased_at="2025-01-01T00:00Z")
    cancelled.update(status=Case.Status.CANCELLED)
    Member.objects.filter(case__in=unknown).update(employed=None)
    assert load_history() == list_people(records[3:])


def test_without_a_model_in_use_there_are_no_scores(supervisor, affiliates):
    assignment = make_adult(make_round())
    assert request_scores([assignment], affiliates) is None
    use_model(supervisor)
    deactivate_model(actor=supervisor, seen=find_activation().pk)
    assert request_scores([assignment], affiliates) is None


@pytest.mark.parametrize(("method", "name"), [("lasso", "LASSO"), ("gbrt", "Boosted trees")])
def test_each_kind_of_family_is_scored_by_the_right_model(supervisor, affiliates, method, name):
    model, round_ = use_model(supervisor, method=method), make_round()
    free, tied = make_adult(round_), make_adult(round_, "2", tie=affiliates[1])
    head_counts = make_case(round_, "3")
    seniors = make_case(round_, "4", adults=0, seniors=2)
    new = make_affiliate("Fir")

    scores = request_scores([free, tied, head_counts, seniors], [*affiliates, new])

    as_free, as_tied = expect(train_once().free, method), expect(train_once().tied, method)
    given = {pk: sum(chances.values(), []) for pk, chances in scores.chances.items()}  # noqa: RUF017
    assert given == {
        free.pk: pytest.approx([*as_free, as_free[-1]]),
        tied.pk: pytest.approx([as_free[0], as_tied[1], *as_free[2:], as_free[-1]]),
        seniors.pk: [],
    }
    assert scores.source == f"model {model.pk} ({name})"
    assert "No scores for 1 family with head counts only" in scores.warnings[-2]
    assert scores.warnings[-1].endswith("share one pooled score: Dogwood, Elm and Fir.")


def test_the_board_marks_pooled_scores_for_as_long_as_it_shows_them(
    transactional_db, supervisor, affiliates, client_for
):
    use_model(supervisor)
    assignment = make_adult(make_round())
    optimize(supervisor, assignment.round)
    deactivate_model(actor=supervisor, seen=find_activation().pk)
    optimize(supervisor, assignment.round)

    client, round_id = client_for(supervisor), assignment.round_id
    board = client.get(f"/rounds/{round_id}/").text
    why = client.get(reverse("tile-alternatives", args=[round_id, assignment.pk])).text

    for page, start in ((board, "<h2>"), (why, "<tr")):
        marked = [part for part in page.split(start) if ">Pooled</span>" in part]
        assert sorted(name for part in marked for name in NAMES if f">{name}<" in part) == [
            "Dogwood",
            "Elm",
        ]


def test_downloads_and_the_api_mark_pooled_scores(
    transactional_db, supervisor, affiliates, client_for
):
    use_model(supervisor)
    assignment = make_adult(make_round())
    optimize(supervisor, assignment.round)
    client, round_id = client_for(supervisor), assignment.round_id

    for name, pooled, word in (("Ash", False, "no"), ("Elm", True, "yes")):
        assignment.round.assignments.update(affiliate=Affiliate.objects.get(name=name))
        (row,) = client.get(f"/api/v1/rounds/{round_id}/placements/").json()["results"]
        download = client.get(reverse("round-download", args=[round_id, "csv"])).getvalue()
        assert row["pooled"] is pooled
        assert download.decode().split()[-1].endswith(f",{word}")


def test_without_a_model_of_tied_cases_they_get_no_scores(supervisor, affiliates):
    use_model(supervisor, tied=False)
    scores = request_scores([make_adult(make_round(), tie=affiliates[0])], affiliates)
    assert scores.chances == {}
    assert "No scores for 1 family with a tie" in " ".join(scores.warnings)


def test_unusual_families_get_a_warning_that_names_nothing_medical(supervisor, affiliates):
    use_model(supervisor)
    assignment = make_adult(make_round(), education="Doctorate", medical_conditions=list("abcd"))
    warning = request_scores([assignment], affiliates).warnings[0]
    assert "unlike those the model learned from, in: education, other details." in warning


def test_a_round_is_scored_before_it_is_optimized_and_explained_by_the_model_of_the_day(
    transactional_db, supervisor, affiliates
):
    model, round_ = use_model(supervisor), make_round()
    assignment = make_adult(round_)
    make_case(round_, "2", adults=0, seniors=1)
    optimize(supervisor, round_)
    assignment.refresh_from_db()
    chances = expect(train_once().free)
    assert chances[affiliates.index(assignment.affiliate)] == chances.max()
    mask = Mask.for_user(supervisor)
    explanation = explain_score(assignment, affiliates[0], mask)
    assert f"<strong>{chances[0]:.0%}</strong>" in explanation
    assert "range" in explanation
    assert "Pooled" not in explanation
    assert "Pooled" in explain_score(assignment, affiliates[4], mask)

    activate_model(actor=supervisor, model_id=model.pk, method="gbrt", seen=find_activation().pk)

    assert explain_score(assignment, affiliates[0], mask) == explanation


def test_an_approved_round_keeps_its_scores_and_an_open_one_gets_the_new_ones(
    transactional_db, officer, supervisor, affiliates
):
    model = use_model(supervisor)
    approved, open_ = make_adult(make_round()), make_adult(make_round(name="Next"), "2")
    for assignment in (approved, open_):
        optimize(officer, assignment.round)
    pk = approved.round_id
    submit_round(actor=officer, round_id=pk, seen=load_approval(pk).token)
    approve_round(actor=supervisor, round_id=pk, seen=load_approval(pk).token)
    before = Score.objects.get(assignment=approved).values

    activate_model(actor=supervisor, model_id=model.pk, method="gbrt", seen=find_activation().pk)
    optimize(officer, open_.round)

    assert Score.objects.get(assignment=approved).values == before
    assert Score.objects.get(assignment=open_).values != before


@pytest.fixture
def scored(supervisor, affiliates):
    use_model(supervisor)
    assignment = make_adult(make_round(), medical_conditions=["Asthma", "Diabetes"])
    scores = request_scores([assignment], affiliates)
    chances = {str(pk): members for pk, members in scores.chances[assignment.pk].items()}
    Score.objects.create(
        assignment=assignment, values={}, member_values=chances, source=scores.source
    )
    return assignment


def test_a_viewer_sees_no_medical_factor(scored, affiliates, officer, viewer):
    assert "2 medical conditions" in explain_score(scored, affiliates[0], Mask.for_user(officer))
    masked = explain_score(scored, affiliates[0], Mask.for_user(viewer))
    assert "points" in masked
    assert "medical" not in masked.lower()


def test_an_explanation_admits_that_details_have_changed(scored, affiliates):
    Member.objects.update(medical_conditions=[])
    assert "have changed since" in explain_score(scored, affiliates[0], Mask(reveals=True))
    scored.case.erased_at = "2025-01-01T00:00Z"
    erased = explain_score(scored, affiliates[0], Mask(reveals=True))
    assert "chance of work" in erased
    assert "points" not in erased


def test_names_stay_text_and_scores_from_a_file_are_not_explained(scored):
    pooled = Affiliate(pk=int(PLACES[4]), name="<b>Elm</b>")
    assert "&lt;b&gt;Elm" in explain_score(scored, pooled, Mask(reveals=True))
    Score.objects.update(source="file")
    assert explain_score(scored, pooled, Mask(reveals=True)) == ""
