"""A round's way from draft to approved, and back.

Each step takes `seen`, the token of the `Approval` that the person was shown, and is refused if
that is no longer how the round stands.
"""

from collections import Counter, defaultdict
from typing import Any

from django.db import models
from django.db.models import Q
from django.utils import timezone

from accounts import audit
from accounts.audit import Event
from accounts.models import User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.rounds import carry_over, list_options
from placement.models import Assignment, Case, Round
from placement.queries.approval import Approval, load_approval
from placement.queries.frozen import freeze
from placement.queries.overfill import record_overfill
from placement.queries.round_state import RoundState


@action
def submit_round(
    *, actor: User, round_id: int, seen: str, acknowledge_overfill: bool = False, note: str = ""
) -> Round:
    require(actor, Permission.EDIT_ROUND)
    approval = _load(round_id, Round.Status.DRAFT)
    if obstacle := approval.find_obstacle_to_submitting():
        raise Refused(obstacle)
    _refuse_if_changed(approval, seen)
    if approval.overfill and not acknowledge_overfill:
        raise Refused("This round goes over capacity. Acknowledge that, or change the board.")
    round_ = approval.round
    round_.submitted_by, round_.submitted_at = actor, timezone.now()
    round_.acknowledged_overfill = record_overfill(approval.overfill)
    after = {
        "totals": _total(approval.state),
        "overfill": round_.acknowledged_overfill,
        "breaches": [breach.key for breach in approval.breaches],
    }
    _step(actor, Event.ROUND_SUBMITTED, "submitted", approval, Round.Status.SUBMITTED, after, note)
    return round_


@action
def return_round(*, actor: User, round_id: int, seen: str, comment: str) -> Round:
    require(actor, Permission.APPROVE_ROUND)
    approval = _load(round_id, Round.Status.SUBMITTED)
    _refuse_if_changed(approval, seen)
    if not comment.strip():
        raise Refused("Say what should change before the round is submitted again.")
    _clear_decisions(approval.round)
    _step(actor, Event.ROUND_RETURNED, "returned", approval, Round.Status.DRAFT, {}, comment)
    return approval.round


@action
def approve_round(*, actor: User, round_id: int, seen: str) -> Round:
    """Capacity is counted again here, under the writer lock, so no two rounds share a place."""
    require(actor, Permission.APPROVE_ROUND)
    approval = _load(round_id, Round.Status.SUBMITTED)
    if obstacle := approval.find_obstacle_to_approving(actor):
        raise Refused(obstacle)
    if problems := approval.list_new_problems():
        raise Refused(
            f"This was not known when the round was submitted: {' '.join(problems)}"
            " Return the round, so that it can be changed or submitted with this in view."
        )
    _refuse_if_changed(approval, seen)
    round_, state = approval.round, approval.state
    round_.approved_by, round_.approved_at = actor, timezone.now()
    round_.frozen = freeze(state.problem, state.assignments, state.affiliates)
    after = _describe_decision(approval)
    _step(actor, Event.ROUND_APPROVED, "approved", approval, Round.Status.APPROVED, after)
    _give_places(state)
    later = Q(allocated_on__gt=round_.allocated_on) | Q(
        allocated_on=round_.allocated_on, pk__gt=round_.pk
    )
    drafts = Round.objects.filter(later, status=Round.Status.DRAFT)
    if next_round := drafts.order_by("allocated_on", "pk").first():
        carry_over(actor, next_round)
    return round_


@action
def reopen_round(*, actor: User, round_id: int, seen: str, reason: str) -> Round:
    """Families that still stand as approved wait again, and give up their places until then."""
    require(actor, Permission.APPROVE_ROUND)
    approval = _load(round_id, Round.Status.APPROVED)
    _refuse_if_changed(approval, seen)
    if not reason.strip():
        raise Refused("Give a reason for reopening the round.")
    waiting = [a for a in approval.state.assignments.values() if a not in approval.moved_on]
    Assignment.objects.filter(pk__in=[a.pk for a in waiting]).update(undecided=True)
    Case.objects.filter(pk__in=[a.case_id for a in waiting]).update(
        status=Case.Status.WAITING, affiliate=None, fiscal_year=None
    )
    _clear_decisions(approval.round)  # `frozen` stays: it marks a round that was approved once.
    after = {"board": {str(assignment.case_id): None for assignment in approval.moved_on}}
    _step(actor, Event.ROUND_REOPENED, "reopened", approval, Round.Status.DRAFT, after, reason)
    return approval.round


def _load(round_id: int, status: Round.Status) -> Approval:
    try:
        approval = load_approval(round_id)
    except Round.DoesNotExist:
        raise Refused("This round has been deleted.") from None
    if approval.round.status != status:
        now = "a draft" if approval.round.is_draft else approval.round.status
        last = f": {approval.steps[-1]}" if approval.steps else ""
        raise Refused(f"This round is {now} now{last}.")
    return approval


def _refuse_if_changed(approval: Approval, seen: str) -> None:
    if seen != approval.token:
        raise Refused("This round changed after you opened the page. Look it over again.")


def _step(
    actor: User,
    kind: Event,
    verb: str,
    approval: Approval,
    status: Round.Status,
    after: dict[str, Any],
    reason: str = "",
) -> None:
    round_, state = approval.round, approval.state
    about: list[models.Model] = [round_, *(a.case for a in state.assignments.values())]
    about += [state.affiliates[name] for name in set(state.placement.values()) if name]
    audit.record(
        actor,
        kind,
        f"{verb} round “{round_}”",
        about=about,
        before={"status": round_.status},
        after={"status": status, **after},
        reason=reason.strip(),
    )
    round_.status = status
    round_.save()


def _clear_decisions(round_: Round) -> None:
    round_.submitted_by = round_.approved_by = None
    round_.submitted_at = round_.approved_at = None
    round_.acknowledged_overfill = {}


def _give_places(state: RoundState) -> None:
    by_affiliate = defaultdict(list)
    for assignment in state.assignments.values():
        if assignment.affiliate_id:
            by_affiliate[assignment.affiliate_id].append(assignment.case_id)
    for affiliate_id, ids in by_affiliate.items():
        Case.objects.filter(pk__in=ids).update(
            status=Case.Status.PLACED, affiliate=affiliate_id, fiscal_year=state.round.fiscal_year
        )
    state.round.assignments.update(undecided=False)


def _describe_decision(approval: Approval) -> dict[str, Any]:
    """Kept in the log, where it outlasts a reopening that changes the scores or the options."""
    state = approval.state
    scores = (getattr(assignment, "score", None) for assignment in state.assignments.values())
    return {
        "totals": _total(state),
        "overfill": record_overfill(approval.overfill),
        "options": list_options(state.round),
        "score_sources": dict(Counter(score.source for score in scores if score)),
        "placements": {
            str(state.assignments[case.number].case_id): {
                "affiliate_id": state.assignments[case.number].affiliate_id,
                "score": case.scores.get(state.placement[case.number] or ""),
            }
            for case in state.problem.cases
        },
    }


def _total(state: RoundState) -> dict[str, float]:
    return {
        "families_placed": sum(name is not None for name in state.placement.values()),
        "families_unplaced": len(state.review.reasons),
        "people_placed": state.review.people_placed,
        "people_unplaced": state.review.people_unplaced,
        "expected_employed": state.review.expected_employed,
    }
