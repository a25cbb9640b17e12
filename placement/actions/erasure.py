"""Erasing a family's personal details, wherever Annie keeps them."""

import re
from collections.abc import Iterable
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.audit import Event
from accounts.audit.log import REASON, label_for
from accounts.models import AuditDetail, AuditSubject, User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.case_guards import load_case, require_unsubmitted
from placement.actions.imports.uploads import drop_pending_uploads
from placement.actions.log_erasure import erase_from_log
from placement.models import Case, Job, Member, Round
from placement.queries.review_notes import STEPS

ERASED = "(Erased with a family’s personal details.)"


@action
def erase_case(*, actor: User, case_id: int, reason: str) -> Case:
    """Head counts, placements and outcomes stay. It can be repeated, for what was typed since."""
    require(actor, Permission.ERASE_CASE)
    case = load_case(case_id)
    require_unsubmitted(case)
    if not reason.strip():
        raise Refused("Give a reason for erasing the family’s details.")
    rounds, mention = _list_round_ids(case), _compile_mention(case)
    details = _find_audit_details(case, rounds, mention)
    _erase_job_reports(rounds, mention)
    drop_pending_uploads()

    case.members.update(name="", birth_date=None, medical_conditions=[], urgent=False, extra={})
    case.support_needs.remove(*case.support_needs.filter(medical=True))
    case.notes.all().delete()
    case.ruled_out.update(reason="")
    case.urgent, case.erased_at = False, timezone.now()
    case.save()
    erase_from_log(actor, case, details, reason)
    return case


def _list_events_about(model: str, ids: list[int]) -> QuerySet[AuditSubject, Any]:
    return AuditSubject.objects.filter(model=model, object_id__in=ids).values("event")


def _list_round_ids(case: Case) -> list[int]:
    """From the log too, since a cancelled family has left its board."""
    logged = AuditSubject.objects.filter(
        model="round", event__in=_list_events_about("case", [case.pk])
    )
    on_board = case.assignments.values_list("round", flat=True)
    return sorted({*logged.values_list("object_id", flat=True), *on_board})


def _compile_mention(case: Case) -> re.Pattern[str]:
    """Finds text that names the family or one of its members."""
    names = case.members.exclude(name="").values_list("name", flat=True)
    return _compile_terms([case.number, *names])


def _compile_terms(terms: Iterable[str]) -> re.Pattern[str]:
    either = "|".join(re.escape(term) for term in terms)
    return re.compile(rf"(?<!\w)(?<!\d\.)(?:{either})(?!\w|\.\d)", re.IGNORECASE)


def _find_comments_on_others(case: Case, reasons: QuerySet[AuditDetail]) -> set[AuditDetail]:
    """A step of approval is an event about every family of the round, but its comment need not be.

    One that names nobody could be about this family, and so could one with a part of a name.
    """
    comments = reasons.filter(event__kind__in=STEPS)
    subjects = AuditSubject.objects.filter(model="case", event__in=comments.values("event"))
    others = Case.objects.filter(pk__in=subjects.values("object_id")).exclude(pk=case.pk)
    if not (numbers := list(others.values_list("number", flat=True))):
        return set()
    names = Member.objects.filter(case__in=others).exclude(name="").values_list("name", flat=True)
    name_parts = re.findall(r"\w+", " ".join(case.members.values_list("name", flat=True)))
    theirs, own = _compile_terms([*numbers, *names]), _compile_terms([case.number, *name_parts])
    return {each for each in comments if theirs.search(each.value) and not own.search(each.value)}


def _find_audit_details(
    case: Case, rounds: list[int], mention: re.Pattern[str]
) -> set[AuditDetail]:
    reasons = AuditDetail.objects.filter(label=REASON)
    of_case = reasons.filter(event__in=_list_events_about("case", [case.pk]))
    own = {*AuditDetail.objects.filter(label=label_for(case)), *of_case}
    own -= _find_comments_on_others(case, of_case)
    # A comment on a whole round, or a job's failure, can speak of the family too.
    of_rounds = reasons.filter(event__in=_list_events_about("round", rounds))
    of_jobs = reasons.filter(event__kind=Event.JOB_FAILED)
    return own | {detail for detail in (*of_rounds, *of_jobs) if mention.search(detail.value)}


def _erase_job_reports(rounds: list[int], mention: re.Pattern[str]) -> None:
    jobs = Job.objects.filter(Q(round__in=rounds) | Q(round=None))
    for pk, message, result in jobs.values_list("pk", "message", "result"):
        if (cleaned := _clean([message, result], mention)) != [message, result]:
            Job.objects.filter(pk=pk).update(message=cleaned[0], result=cleaned[1])
    for pk, report in Round.objects.filter(pk__in=rounds).values_list("pk", "optimization"):
        if (cleaned := _clean(report, mention)) != report:
            Round.objects.filter(pk=pk).update(optimization=cleaned)


def _clean(value: Any, mention: re.Pattern[str]) -> Any:
    """The JSON value without its sentences about the family. A bare case number stays."""
    if isinstance(value, dict):
        return {key: _clean(item, mention) for key, item in value.items()}
    if isinstance(value, list):
        return [_clean(item, mention) for item in value]
    speaks = isinstance(value, str) and " " in value and mention.search(value)
    return ERASED if speaks else value
