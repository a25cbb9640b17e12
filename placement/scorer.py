"""Where scores come from when no file gives them: the functions that two settings name.

ANNIE_SCORER: `score(assignments, affiliates) -> Scores | None`. It runs in the worker, outside
any transaction, before each optimization. None means that there is no model.

ANNIE_SCORE_EXPLAINER: `explain(assignment, affiliate, mask) -> str`, for an expanded tile. It is
escaped unless it is marked safe, as a rendered template is.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from django.conf import settings
from django.utils.module_loading import import_string

from placement.models import Affiliate, Assignment
from placement.queries.masking import Mask

FILE_SOURCE = "file"


@dataclass(frozen=True, kw_only=True)
class Scores:
    source: str  # Names the model and its version.
    # Assignment id, then affiliate id: the chance of each member aged 18 to 64, in their order.
    # A case or an affiliate that cannot be scored is left out.
    chances: Mapping[int, Mapping[int, Sequence[float]]]
    # By assignment id: the affiliates that have too little history for a score of their own.
    pooled: Mapping[int, Collection[int]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()  # Shown on the board to every role, and kept for ever.


def request_scores(
    assignments: Sequence[Assignment], affiliates: Sequence[Affiliate]
) -> Scores | None:
    path = getattr(settings, "ANNIE_SCORER", "")
    scores: Scores | None = import_string(path)(assignments, affiliates) if path else None
    return scores


def explain_score(assignment: Assignment, affiliate: Affiliate, mask: Mask) -> str:
    path = getattr(settings, "ANNIE_SCORE_EXPLAINER", "")
    explanation: str = import_string(path)(assignment, affiliate, mask) if path else ""
    return explanation
