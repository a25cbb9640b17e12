"""Price a round's places, from the families placed lately."""

from collections.abc import Sequence

from placement.actions.scores import make_score
from placement.engine.lookahead.prices import Pricing, compute_prices
from placement.jobs.runner import Run
from placement.models import Assignment, Score
from placement.queries.outlook import describe_outlook, list_recent
from placement.queries.round_state import RoundState
from placement.scorer import FILE_SOURCE, request_scores

# Enough to stand for the families to come, and few enough to keep a round quick.
_MOST_RESCORED = 150


def look_ahead(run: Run, state: RoundState) -> Pricing | None:
    if not state.round.looks_ahead:
        return None
    run.report(2, "Looking ahead to the rest of the year")
    recent = list_recent(state.round)
    _rescore(recent, state)
    return compute_prices(state.problem, describe_outlook(state.round, recent), run.should_stop)


def _rescore(recent: Sequence[Assignment], state: RoundState) -> None:
    """Score past families as the round's own were: by today's model, at today's affiliates.

    In memory only, since an approved round keeps the scores that it was decided on.
    """
    own = (each.score for each in state.assignments.values() if hasattr(each, "score"))
    model = next((score for score in own if score.source != FILE_SOURCE), None)
    if model is None:
        return

    def is_current(score: Score | None) -> bool:
        return bool(
            score and score.source == model.source and model.values.keys() <= {*score.values}
        )

    outdated = [a for a in recent if not (a.case.tie_id or is_current(getattr(a, "score", None)))]
    for assignment in outdated[:-_MOST_RESCORED]:
        assignment.score = Score(values={})
    latest, active = outdated[-_MOST_RESCORED:], [a for a in state.affiliates.values() if a.active]
    if latest and (scores := request_scores(latest, active)):
        for assignment in latest:
            if score := make_score(assignment, scores):
                assignment.score = score
