"""Recording whether people had work 90 days after they arrived."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from accounts import audit
from accounts.audit import Event
from accounts.models import User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.positions import Stale
from placement.engine.wording import count_units
from placement.models import Case, Member
from placement.queries.outcomes import list_askable


class Answer(NamedTuple):
    """None is not known, which is never the same as not working."""

    seen: bool | None
    employed: bool | None


@action
def record_outcomes(*, actor: User, answers: Mapping[int, Answer]) -> int:
    """`answers` is by member id. Returns how many outcomes changed."""
    require(actor, Permission.EDIT_CASE)
    given = {pk: answer for pk, answer in answers.items() if answer.employed != answer.seen}
    members = list(list_askable().filter(pk__in=given).select_related("case__affiliate"))
    if len(members) != len(given):
        raise Refused("Outcomes are for members aged 18 to 64 who arrived 90 days ago or more.")
    changed: dict[Case, list[Member]] = defaultdict(list)
    for member in members:
        if member.employed not in given[member.pk]:
            raise Stale(f"Someone gave another answer for {member} after you opened this page.")
        if member.employed != given[member.pk].employed:
            changed[member.case].append(member)
    for case, own in changed.items():
        before = _describe(own)
        for member in own:
            member.employed = given[member.pk].employed
            member.save(update_fields=["employed"])
        audit.record(
            actor,
            Event.OUTCOMES_RECORDED,
            f"recorded 90-day outcomes for {count_units(len(own), 'people')} of case {case}",
            about=[case, case.affiliate],
            private={case: {"before": before, "after": _describe(own)}},
        )
    return sum(map(len, changed.values()))


@action
def record_due_export(*, actor: User, people: int) -> None:
    require(actor, Permission.EDIT_CASE)
    summary = "downloaded the list of outcomes that are due"
    audit.record(actor, Event.EXPORTED, summary, after={"rows": people})


def _describe(members: list[Member]) -> dict[str, Any]:
    return {f"member {member.sequence} employed": member.employed for member in members}
