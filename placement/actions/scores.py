"""Storing the scores that a model gave. Those from a file are never replaced."""

import math

from accounts import audit
from accounts.audit import Event
from accounts.writes import Refused, action
from placement.actions.positions import load_draft
from placement.engine.problem import CASES
from placement.engine.wording import count_units
from placement.models import Assignment, Job, Round, Score
from placement.scorer import FILE_SOURCE, Scores


def list_unscored_by_file(round_: Round) -> list[Assignment]:
    open_ = round_.assignments.filter(undecided=True).exclude(score__source=FILE_SOURCE)
    return list(open_.select_related("case", "score", "round"))


@action
def store_model_scores(*, job: Job, scores: Scores) -> None:
    round_ = load_draft(job.round_id or 0)
    changed, rows = [], []
    for assignment in list_unscored_by_file(round_):
        old, new = getattr(assignment, "score", None), make_score(assignment, scores)
        if _content(old) != _content(new):
            changed.append(assignment)
            rows += [new] if new else []
    if not changed:
        return
    Score.objects.filter(assignment__in=changed).delete()
    Score.objects.bulk_create(rows)
    audit.record(
        job.created_by,
        Event.ROUND_SCORED,
        f"scored {count_units(len(rows), CASES)} of round “{round_}” with {scores.source}",
        about=[round_, job, *(assignment.case for assignment in changed)],
        after={"source": scores.source},
    )


def make_score(assignment: Assignment, scores: Scores) -> Score | None:
    chances = {
        str(affiliate): [round(float(chance), 6) for chance in members]
        for affiliate, members in scores.chances.get(assignment.pk, {}).items()
    }
    if not all(0 <= chance <= 1 for members in chances.values() for chance in members):
        raise Refused(f"{scores.source} gave case {assignment.case} a chance outside 0 to 1.")
    if not chances:
        return None
    return Score(
        assignment_id=assignment.pk,
        values={pk: round(math.fsum(members), 6) for pk, members in chances.items()},
        member_values=chances,
        source=scores.source,
        pooled=sorted(scores.pooled.get(assignment.pk, ())),
    )


def _content(score: Score | None) -> tuple[str, object] | None:
    return (score.source, score.member_values) if score else None
