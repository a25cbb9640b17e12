"""Setting yearly capacities, and starting a year from the one before."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

from django.core.exceptions import ValidationError

from accounts import audit
from accounts.audit import Event
from accounts.models import User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.models import Affiliate, Capacity, Service
from placement.queries.administration import list_open_boards
from placement.queries.capacities import Figures, list_copyable


@dataclass(frozen=True, kw_only=True)
class CapacityChange:
    affiliate: Affiliate
    seen: Figures
    wanted: Figures


class StaleCapacities(Refused):
    def __init__(self, affiliates: Sequence[Affiliate]) -> None:
        names = ", ".join(f"“{affiliate}”" for affiliate in affiliates)
        super().__init__(f"Someone changed {names} after you opened this list.")
        self.affiliates = affiliates


@action
def set_capacities(
    *,
    actor: User,
    fiscal_year: int,
    service: Service,
    changes: Sequence[CapacityChange],
    reason: str = "",
) -> list[Affiliate]:
    """All or nothing, with an event for each affiliate. Returns those that changed."""
    require(actor, Permission.MANAGE_AFFILIATES)
    if not Service.objects.filter(pk=service.pk).exists():
        raise Refused(f"The service “{service}” has been deleted.")
    rows = Capacity.objects.filter(fiscal_year=fiscal_year, service=service)
    stored = {row.affiliate_id: row for row in rows}
    now = {change.affiliate: Figures.of(stored.get(change.affiliate.pk)) for change in changes}
    due = [c for c in changes if c.wanted not in (c.seen, now[c.affiliate])]
    if stale := [change.affiliate for change in due if change.seen != now[change.affiliate]]:
        raise StaleCapacities(stale)

    boards = list(list_open_boards().filter(fiscal_year=fiscal_year))
    for change in due:
        blank = Capacity(affiliate=change.affiliate, service=service, fiscal_year=fiscal_year)
        _store(stored.get(change.affiliate.pk, blank), change.wanted)
        where = {"fiscal_year": fiscal_year, "service": service.name}
        audit.record(
            actor,
            Event.CAPACITY_CHANGED,
            _summarize(change, f"FY{fiscal_year}", f"{service} at “{change.affiliate}”"),
            about=[change.affiliate, *boards],
            before=where | asdict(change.seen),
            after=where | asdict(change.wanted),
            reason=reason,
        )
    return [change.affiliate for change in due]


@action
def copy_capacities(*, actor: User, fiscal_year: int) -> int:
    """Fill the year's gaps from the year before. Returns how many capacities were copied."""
    require(actor, Permission.MANAGE_AFFILIATES)
    rows = list(list_copyable(fiscal_year).select_related("affiliate", "service"))
    if not rows:
        raise Refused(f"FY{fiscal_year - 1} has no capacities that FY{fiscal_year} lacks.")
    copied: dict[str, dict[str, dict[str, int | None]]] = {}
    for row in rows:
        row.pk, row.fiscal_year = None, fiscal_year
        copied.setdefault(row.affiliate.name, {})[row.service.name] = asdict(Figures.of(row))
    Capacity.objects.bulk_create(rows)
    audit.record(
        actor,
        Event.CAPACITIES_COPIED,
        f"copied capacities from FY{fiscal_year - 1} to FY{fiscal_year}",
        about=[row.affiliate for row in rows],
        after={"fiscal_year": fiscal_year, "capacities": copied},
    )
    return len(rows)


def _store(row: Capacity, figures: Figures) -> None:
    if figures == Figures():
        row.delete()  # An empty row would read as room without end.
        return
    for name, value in asdict(figures).items():
        setattr(row, name, value)
    try:
        row.full_clean()
    except ValidationError as error:
        raise Refused(f"“{row.affiliate}”: {' '.join(error.messages)}") from error
    row.save()


def _summarize(change: CapacityChange, year: str, subject: str) -> str:
    old, new = change.seen.capacity, change.wanted.capacity
    if old == new:
        return f"changed the {year} limits on {subject}"
    if new is None:
        return f"removed the {year} capacity of {old} {subject}"
    if old is None:
        return f"set a {year} capacity of {new} {subject}"
    return f"changed the {year} capacity for {subject} from {old} to {new}"
