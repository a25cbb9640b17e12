"""An affiliate's room in one round. The yearly figure stays with administrators."""

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.positions import load_draft
from placement.engine.wording import count_units, name_service
from placement.models import Affiliate, Service
from placement.queries.round_state import load_round


class RoomChanged(Refused):
    def __init__(self, message: str, room: int | None) -> None:
        super().__init__(message)
        self.room = room


@action
def adjust_capacity(
    *,
    actor: User,
    round_id: int,
    affiliate: Affiliate,
    service: Service,
    limit: int | None,
    seen_room: int | None,
    reason: str = "",
) -> AuditEvent:
    """A limit of None goes back to what the year has left."""
    require(actor, Permission.EDIT_ROUND)
    round_ = load_draft(round_id)
    load = load_round(round_).review.loads.get(affiliate.name, {}).get(service.name)
    what = f"{affiliate}’s room for {name_service(service.name)}"
    if load is None:
        raise Refused(f"{affiliate} has no limit on {name_service(service.name)} in this round.")
    if load.room != seen_room:
        now = "unlimited" if load.room is None else load.room
        raise RoomChanged(f"{what} has just changed to {now}. Save again to replace it.", load.room)

    beyond = 0
    own = round_.capacities.filter(affiliate=affiliate, service=service)
    if limit is None:
        if not own.delete()[0]:
            raise Refused("Enter a number: this round has no limit of its own to remove.")
        summary = f"put {what} back to what the year has left"
    else:
        beyond = 0 if load.year_remainder is None else max(0, limit - load.year_remainder)
        excess = f"{count_units(beyond, service.name)} beyond what the year has left"
        if beyond and not reason.strip():
            raise Refused(f"That is {excess}. Give a reason to go ahead.")
        round_.capacities.update_or_create(
            affiliate=affiliate, service=service, defaults={"limit": limit, "beyond_year": beyond}
        )
        summary = f"set {what} in this round to {limit}" + (f", {excess}" if beyond else "")
    return audit.record(
        actor,
        Event.ROUND_CAPACITY_OVERRIDDEN if beyond else Event.ROUND_CAPACITY_ADJUSTED,
        summary,
        about=[round_, affiliate],
        before={"round_limit": load.room},
        after={"round_limit": limit},
        reason=reason.strip(),
    )
