"""Creating a round, setting its options, and deleting it."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.log_erasure import erase_before_removal
from placement.actions.positions import add_to_board, load_draft, load_editable, take_off_board
from placement.fiscal import fiscal_year_of
from placement.models import Assignment, Case, Compatibility, Job, Round, Score, Support

_INHERITED = (
    "max_fill",
    "min_fill",
    "min_average_size",
    "ignored_built_in_supports",
    "priority",
    "look_ahead",
    "spread_evenly",
    "objective",
    "solver",
    "gap",
    "time_limit",
)
OPTIONS = ("name", "allocated_on", "whole_year", "expected_people", *_INHERITED)


@action
def create_round(*, actor: User, name: str, allocated_on: date) -> Round:
    require(actor, Permission.EDIT_ROUND)
    last = Round.objects.filter(whole_year=False).order_by("id").last()
    inherited = inherit_options(last, fiscal_year_of(allocated_on))
    round_ = Round(name=name, allocated_on=allocated_on, **inherited)
    _save(round_)
    if last:
        round_.ignored_supports.set(last.ignored_supports.all())
    summary = f"created round “{round_}”"
    audit.record(actor, Event.ROUND_CREATED, summary, about=[round_], after=list_options(round_))
    carry_over(actor, round_)
    return round_


@action
def set_options(
    *,
    actor: User,
    round_id: int,
    seen_version: int,
    options: Mapping[str, Any],
    ignored_supports: Iterable[Support] | None = None,
) -> Round:
    require(actor, Permission.EDIT_ROUND)
    round_ = load_draft(round_id)
    if round_.version != seen_version:
        raise Refused("Someone changed these options after you opened them. Reload to see theirs.")
    if unknown := options.keys() - set(OPTIONS):
        raise ValueError(f"Not options of a round: {sorted(unknown)}")
    before = list_options(round_)
    for option, value in options.items():
        setattr(round_, option, value)
    if ignored_supports is not None:
        round_.ignored_supports.set(ignored_supports)
    after = list_options(round_)
    if changed := [option for option in after if after[option] != before[option]]:
        round_.version += 1
        _save(round_)
        audit.record(
            actor,
            Event.OPTIONS_CHANGED,
            f"changed the options of round “{round_}”",
            about=[round_],
            before={option: before[option] for option in changed},
            after={option: after[option] for option in changed},
        )
    return round_


@action
def delete_round(*, actor: User, round_id: int, reason: str) -> None:
    """For a round made by mistake. Its cases go with it, except those that were carried over."""
    require(actor, Permission.EDIT_ROUND)
    round_ = load_draft(round_id)
    if round_.frozen:
        raise Refused("This round was approved once, so it stays on record.")
    if round_.jobs.filter(status__in=Job.ACTIVE).exists():
        raise Refused("A job is running on this round. Cancel it first.")
    if not reason.strip():
        raise Refused("Give a reason for deleting the round.")
    own = list(Case.objects.filter(assignments__round=round_, assignments__carried_over=False))
    audit.record(
        actor,
        Event.ROUND_DELETED,
        f"deleted round “{round_}”",
        about=[round_, *own],
        before=list_options(round_) | {"cases": [case.number for case in own]},
        reason=reason,
    )
    round_.delete()
    for case in own:
        erase_before_removal(actor, case)
        case.delete()


@action
def remove_case(*, actor: User, assignment_id: int, reason: str) -> AuditEvent:
    """For a case entered by mistake. One that is no longer coming is cancelled instead."""
    require(actor, Permission.EDIT_ROUND)
    assignment = load_editable(assignment_id)
    round_, case = assignment.round, assignment.case
    if assignment.carried_over or (round_.frozen and str(case.pk) in round_.frozen["cases"]):
        raise Refused("This family was part of an approved round. Cancel it on its own page.")
    if not reason.strip():
        raise Refused("Give a reason for removing the family.")
    event = audit.record(
        actor,
        Event.CASE_REMOVED,
        f"removed case {case} from round “{round_}”",
        about=[round_, case],
        after={"board": take_off_board(assignment)},
        reason=reason,
    )
    erase_before_removal(actor, case)
    case.delete()
    return event


def carry_over(actor: User, round_: Round) -> None:
    """Bring in the families that approved rounds left unplaced. Part of the caller's action."""
    on_a_board = Assignment.objects.filter(case=OuterRef("pk"), undecided=True)
    waiting = Case.objects.filter(status=Case.Status.WAITING).exclude(Exists(on_a_board))
    cases = list(waiting.exclude(assignments__round=round_))
    if not cases:
        return
    earlier = Assignment.objects.filter(case__in=cases).select_related("score", "compatibility")
    latest = {assignment.case_id: assignment for assignment in earlier}
    board = add_to_board(round_, cases, carried_over=True)
    added = list(round_.assignments.filter(case__in=cases))
    for model, name in ((Score, "score"), (Compatibility, "compatibility")):
        for assignment in added:
            if isinstance(row := getattr(latest.get(assignment.case_id), name, None), model):
                row.pk, row.assignment = None, assignment
                row.save()
    count = "1 unplaced family" if len(cases) == 1 else f"{len(cases)} unplaced families"
    audit.record(
        actor,
        Event.CASES_CARRIED_OVER,
        f"carried {count} over to round “{round_}”",
        about=[round_, *cases],
        after={"board": board},
    )


def inherit_options(last: Round | None, fiscal_year: int) -> dict[str, Any]:
    """A new round starts as the `last` weekly one. Expected arrivals hold for one year only."""
    of_year = Round.objects.filter(whole_year=False, fiscal_year=fiscal_year).order_by("id")
    inherited = {option: getattr(last, option) for option in _INHERITED} if last else {}
    return inherited | {"expected_people": of_year.values_list("expected_people", flat=True).last()}


def list_options(round_: Round) -> dict[str, Any]:
    ignored = [support.name for support in round_.ignored_supports.all()]
    return {option: getattr(round_, option) for option in OPTIONS} | {"ignored_supports": ignored}


def _save(round_: Round) -> None:
    round_.fiscal_year = fiscal_year_of(round_.allocated_on)
    try:
        round_.full_clean()
    except ValidationError as error:
        raise Refused(" ".join(error.messages)) from error
    round_.save()
