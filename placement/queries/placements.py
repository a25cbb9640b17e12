"""A round's placements, one row per case: for downloads and the API."""

from collections import defaultdict

from placement.files.placements import PlacementRow
from placement.models import Assignment, Case
from placement.queries.masking import Mask
from placement.queries.round_state import RoundState
from placement.queries.tiles import list_pooled


def list_placements(state: RoundState, mask: Mask) -> list[PlacementRow]:
    warnings = defaultdict(list)
    for finding in state.review.findings:
        warnings[finding.case].append(mask.text(finding.message))
    rows = [
        PlacementRow(
            case=case.number,
            affiliate=(affiliate := state.placement[case.number]),
            children=case.children,
            adults=case.adults,
            seniors=case.seniors,
            score=case.scores.get(affiliate or ""),
            reason=mask.text(state.review.reasons.get(case.number, "")),
            warnings=tuple(warnings[case.number]),
            pooled=_is_pooled(state.assignments[case.number]),
        )
        for case in state.problem.cases
    ]
    return rows + [_describe_settled(assignment) for assignment in state.settled]


def _describe_settled(assignment: Assignment) -> PlacementRow:
    case, affiliate = assignment.case, assignment.affiliate
    score = getattr(assignment, "score", None)
    fate = "cancelled" if case.status == Case.Status.CANCELLED else "settled"
    note = f"{fate} before this round was reopened"
    return PlacementRow(
        case=case.number,
        affiliate=affiliate.name if affiliate else None,
        children=case.children,
        adults=case.adults,
        seniors=case.seniors,
        score=score.values.get(str(assignment.affiliate_id)) if score else None,
        reason="" if affiliate else note,
        warnings=(note,) if affiliate else (),
        pooled=_is_pooled(assignment),
    )


def _is_pooled(assignment: Assignment) -> bool:
    return assignment.affiliate_id in list_pooled(assignment)
