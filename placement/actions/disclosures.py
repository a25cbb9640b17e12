"""The record of what left the site on paper, or was read or taken from the log."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.db import models

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from accounts.writes import action, require
from placement.engine.wording import join_names
from placement.models import Case, Round
from placement.queries.sheets import Sheet


@action
def record_sheets(*, actor: User, round_: Round, sheets: Sequence[Sheet]) -> AuditEvent:
    require(actor, Permission.VIEW_BOARDS)
    affiliates = [sheet.affiliate for sheet in sheets]
    cases = [family.case for sheet in sheets for family in sheet.families]
    return audit.record(
        actor,
        Event.EXPORTED,
        f"opened the printable sheets of round “{round_}” for {join_names(map(str, affiliates))}",
        about=[round_, *affiliates, *cases],
        after={
            "families": len(cases),
            "approved": round_.is_approved,
            "personal_details": actor.can(Permission.VIEW_PERSONAL),
        },
    )


@action
def record_history_export(
    *, actor: User, file_format: str, filters: Mapping[str, Any], about: Iterable[models.Model]
) -> AuditEvent:
    require(actor, Permission.VIEW_AUDIT)
    after = {"format": file_format, "filters": filters}
    return audit.record(actor, Event.EXPORTED, "downloaded the history", about=about, after=after)


@action
def record_event_view(*, actor: User, number: int, case_ids: Iterable[int]) -> AuditEvent:
    """Reading an event's personal details is a view of those cases."""
    require(actor, Permission.VIEW_AUDIT)
    return audit.record(
        actor,
        Event.CASE_VIEWED,
        f"viewed the personal details in event {number}",
        about=[Case(pk=pk) for pk in case_ids],
    )


@action
def record_download(*, actor: User, round_: Round, file_format: str) -> AuditEvent:
    require(actor, Permission.VIEW_BOARDS)
    summary = f"downloaded the placements of round “{round_}”"
    after = {"format": file_format, "approved": round_.is_approved}
    return audit.record(actor, Event.EXPORTED, summary, about=[round_], after=after)
