"""Adding a family by hand, and correcting one."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from typing import Any, TypeVar

from accounts import audit
from accounts.audit import Event
from accounts.models import User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.case_guards import (
    checking_rules,
    find_last_round,
    load_case,
    require_unsubmitted,
)
from placement.actions.imports.links import link_awaited
from placement.actions.positions import Stale, add_to_board, load_draft
from placement.engine.wording import count_units
from placement.files.family import summarize
from placement.files.records import CaseRecord, MemberRecord
from placement.models import Affiliate, Case, Member, Score, Service, ServiceNeed, Support
from placement.models.cases import HOLDING_PLACES
from placement.queries.case_details import (
    LASTING,
    compare_details,
    flatten_details,
    read_details,
    stamp_details,
)

NamedT = TypeVar("NamedT", Affiliate, Service, Support)


@action
def add_case(*, actor: User, round_id: int, details: CaseRecord) -> Case:
    """The family joins the round's unplaced ones."""
    require(actor, Permission.EDIT_CASE)
    round_ = load_draft(round_id)
    details = replace(work_out(details), allocated_on=details.allocated_on or round_.allocated_on)
    case = Case()
    _store(case, details)
    lasting, personal = _split(flatten_details(details))
    audit.record(
        actor,
        Event.CASE_ADDED,
        f"added case {case} to round “{round_}”",
        about=[round_, case, case.tie, *link_awaited([case])],
        after={**lasting, "board": add_to_board(round_, [case])},
        private={case: {"after": personal}},
    )
    return case


@action
def correct_case(
    *,
    actor: User,
    case_id: int,
    seen: str,
    details: CaseRecord,
    reason: str = "",
    accepted: str = "",
) -> Case:
    """`seen` is the `stamp_details` of what the person started from."""
    require(actor, Permission.EDIT_CASE)
    case = load_case(case_id)
    require_unsubmitted(case)
    if case.status == Case.Status.CANCELLED:
        raise Refused("This family is cancelled. Take the cancellation back before changing it.")
    if seen != stamp_details(case):
        raise Stale("Someone changed this family after you opened it.")
    old, old_tie, old_size = read_details(case), case.tie, case.size
    details = work_out(details, old)
    changes = compare_details(old, details)
    if not changes:
        return case
    if "tie" in changes and not reason.strip():
        raise Refused("Give a reason for changing the family’s tie.")
    if case.erased_at and _holds_personal(details):
        raise Refused("This family’s personal details were erased, and cannot be entered again.")
    with checking_rules(case, reason=reason, accepted=accepted) as overrides:
        _store(case, details)
        linked = link_awaited([case]) if "case number" in changes else []
    if old.adults != details.adults:
        # There is one score for each working-age member, so they no longer line up.
        open_scores = Score.objects.filter(assignment__case=case, assignment__undecided=True)
        open_scores.update(member_values={})

    kind, summary = Event.CASE_CORRECTED, f"corrected case {case}"
    if case.size != old_size and case.status in HOLDING_PLACES:
        sizes = f"from {old_size} to {count_units(case.size, 'people')}"
        kind, summary = Event.CASE_RESIZED, f"changed the size of case {case} {sizes}"
    before, personal_before = _split({label: pair[0] for label, pair in changes.items()})
    after, personal_after = _split({label: pair[1] for label, pair in changes.items()})
    personal = {"before": personal_before, "after": personal_after} if personal_after else {}
    personal |= overrides.private
    ties = [old_tie, case.tie] if "tie" in changes else []
    audit.record(
        actor,
        kind,
        summary,
        about=[case, find_last_round(case), case.affiliate, *ties, *linked],
        before=before,
        after=after | overrides.lasting,
        reason=reason,
        private={case: personal} if personal else None,
    )
    return case


def work_out(details: CaseRecord, old: CaseRecord | None = None) -> CaseRecord:
    """Fill in what follows from the members, if there are any."""
    if not details.members:
        return details
    members = details.members
    if not details.urgent:  # The family's urgency is its members' too.
        members = tuple(replace(member, urgent=False) for member in members)
    summary = asdict(summarize(members))
    earlier = asdict(summarize(old.members)) if old and old.members else {}
    for name in ("nationality", "languages", "single_parent"):
        # A file may have said more about the family than about its members.
        unsaid = summary[name] == earlier[name] if earlier else summary[name] in (None, "")
        if unsaid:
            summary[name] = getattr(old or details, name)
    return replace(details, **summary | {"members": members, "urgent": details.urgent})


def _store(case: Case, details: CaseRecord) -> None:
    if not details.children + details.adults + details.seniors:
        raise Refused("A family needs at least one person.")
    if details.number != case.number:
        if taken := Case.objects.filter(number__iexact=details.number).exclude(pk=case.pk).first():
            raise Refused(f"Case {taken} is already on record. Find it under Families.")
        case.number = details.number
    if case.arrived_on and details.allocated_on and details.allocated_on > case.arrived_on:
        raise Refused("The allocation date cannot be after the family’s arrival.")
    tie = _find(Affiliate, [details.tie])[0] if details.tie else None
    if case.pk and tie and tie != case.tie and case.ruled_out.filter(affiliate=tie).exists():
        raise Refused(f"{tie} is ruled out for this family, so it cannot be its tie.")
    for name in ("children", "adults", "seniors", "nationality", "single_parent", "urgent"):
        setattr(case, name, getattr(details, name))
    case.tie, case.allocated_on = tie, details.allocated_on
    case.languages = None if details.languages is None else list(details.languages)
    case.save()

    case.support_needs.set(_find(Support, details.support_needs))
    case.service_needs.all().delete()
    ServiceNeed.objects.bulk_create(
        ServiceNeed(case=case, service=service, amount=details.service_needs[service.name])
        for service in _find(Service, details.service_needs)
    )
    case.members.exclude(sequence__in=[member.sequence for member in details.members]).delete()
    for member in details.members:
        _store_member(case, member)


def _store_member(case: Case, member: MemberRecord) -> None:
    """Outcomes and a file's further columns are not on the form, and stay as they are."""
    fields = asdict(member)
    for name in ("row", "sequence", "employed", "extra"):
        del fields[name]
    Member.objects.update_or_create(case=case, sequence=member.sequence, defaults=fields)


def _find(model: type[NamedT], names: Iterable[str]) -> list[NamedT]:
    wanted = set(names)
    found = list(model.objects.filter(name__in=wanted))
    if missing := wanted - {each.name for each in found}:
        raise Refused(f"There is no {model._meta.verbose_name} named “{min(missing)}”.")
    return found


def _holds_personal(details: CaseRecord) -> bool:
    return (
        details.urgent
        or Support.objects.filter(name__in=details.support_needs, medical=True).exists()
        or any(m.name or m.birth_date or m.medical_conditions for m in details.members)
    )


def _split(values: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Into what the log keeps for ever, and what can be erased."""
    lasting = {label: value for label, value in values.items() if label in LASTING}
    return lasting, {label: value for label, value in values.items() if label not in LASTING}
