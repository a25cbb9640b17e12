"""What is decided when a round is submitted, approved or reopened: for the page and the action."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property

from django.conf import settings
from django.db.models import Exists, OuterRef, Q

from accounts.models import AuditEvent, User
from placement.engine.links import linked_groups
from placement.engine.solution import Rule
from placement.models import Assignment, Case, Job, Round
from placement.queries.overfill import Overfill, list_overfill, record_overfill
from placement.queries.review_notes import list_steps
from placement.queries.round_state import RoundState, load_round


@dataclass(frozen=True, kw_only=True)
class Breach:
    """A family at an affiliate that is ruled out for it, or apart from one it belongs with."""

    key: str  # Kept with the submission, to tell a known breach from a new one.
    message: str


@dataclass(frozen=True)
class Approval:
    round: Round
    state: RoundState
    steps: list[AuditEvent]

    @cached_property
    def overfill(self) -> list[Overfill]:
        return list_overfill(self.state)

    @cached_property
    def breaches(self) -> list[Breach]:
        return _list_breaches(self.state)

    @cached_property
    def moved_on(self) -> dict[Assignment, str]:
        """The families of an approved round that reopening would leave as they are, and why."""
        return _find_moved_on(self.state) if self.round.is_approved else {}

    @cached_property
    def token(self) -> str:
        """Changes with whatever the next step is decided on. Actions take it as `seen`."""
        state = self.state
        shown: list[object] = [self.round.version, [step.number for step in self.steps]]
        if self.round.is_approved:
            shown.append(sorted(assignment.pk for assignment in self.moved_on))
        else:
            shown += [
                [
                    (case.number, case.size, at, case.scores.get(at or ""))
                    for case in state.problem.cases
                    for at in [state.placement[case.number]]
                ],
                record_overfill(self.overfill),
                [breach.key for breach in self.breaches],
                [(f.rule, f.case, f.affiliate, f.subject) for f in state.review.findings],
            ]
        return hashlib.sha256(json.dumps(shown).encode()).hexdigest()

    def find_obstacle_to_submitting(self) -> str:
        if job := self.round.jobs.filter(status__in=Job.ACTIVE).first():
            return f"Wait for this round’s {job.kind} to finish, or cancel it."
        # A reopened round cannot be deleted, so it must be possible to close it again.
        if not self.state.problem.cases and not self.round.frozen:
            return "This round has no families yet."
        return ""

    def find_obstacle_to_approving(self, approver: User) -> str:
        if settings.ANNIE_SEPARATE_APPROVER and self.round.submitted_by_id == approver.pk:
            return "You submitted this round, so another supervisor must approve it."
        return ""

    def list_new_problems(self) -> list[str]:
        """What has gone wrong since the round was submitted. Any one of them stops approval."""
        known = set(self.steps[-1].after.get("breaches", ())) if self.steps else set()
        acknowledged = self.round.acknowledged_overfill
        return [
            *(each.message for each in self.overfill if each.exceeds(acknowledged)),
            *(breach.message for breach in self.breaches if breach.key not in known),
        ]


def load_approval(round_id: int) -> Approval:
    """Raises Round.DoesNotExist."""
    round_ = Round.objects.select_related("submitted_by", "approved_by").get(pk=round_id)
    return Approval(round_, load_round(round_), list_steps(round_))


def _list_breaches(state: RoundState) -> list[Breach]:
    breaches = [
        Breach(
            key=f"ruled out:{state.assignments[f.case].case_id}:{state.affiliates[f.affiliate].pk}",
            message=f"{f.affiliate} is ruled out for case {f.case}.",
        )
        for f in state.review.findings
        if f.rule is Rule.RULED_OUT and f.case and f.affiliate
    ]
    cases = {case.number: case for case in state.problem.cases}
    for group in linked_groups(state.problem):
        places = {number: state.placement[number] for number in group}
        for number in group:
            places.update(cases[number].placed_links)
        # An unplaced family commits nobody: it is carried over, and follows its link then.
        breaches += [
            Breach(
                key=f"apart:{state.assignments[number].case_id}:{other}",
                message=f"Case {number} is at {here}, but belongs with case {other},"
                f" which is {f'at {there}' if there else 'not placed'}.",
            )
            for number in group
            if (here := places[number])
            for other, there in sorted(places.items())
            if there != here
        ]
    return breaches


def _find_moved_on(state: RoundState) -> dict[Assignment, str]:
    others = Assignment.objects.filter(case=OuterRef("case")).exclude(pk=OuterRef("pk"))
    superseded = Exists(others.filter(Q(pk__gt=OuterRef("pk")) | Q(undecided=True)))
    carried = set(state.round.assignments.filter(superseded).values_list("pk", flat=True))

    def explain(assignment: Assignment) -> str:
        case = assignment.case
        if case.status == Case.Status.ARRIVED:
            return "has arrived"
        if case.status == Case.Status.CANCELLED:
            return "was cancelled"
        if assignment.pk in carried:
            return "was carried over to another round"
        if case.affiliate_id != assignment.affiliate_id:
            return "was transferred" if case.affiliate_id else "is waiting for another round"
        return ""

    return {each: why for each in state.assignments.values() if (why := explain(each))}
