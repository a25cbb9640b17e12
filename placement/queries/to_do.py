"""What needs doing, for the home page."""

from django.db.models import Count, F, Q, QuerySet, Sum

from placement.models import Affiliate, Capacity, Round
from placement.queries.review_notes import select_last_step


def list_open_rounds() -> QuerySet[Round]:
    """Oldest first, each with `families`, `people`, `unplaced` and its `last_step` in review."""
    on_board = Q(assignments__undecided=True)
    children, adults, seniors = (
        F(f"assignments__case__{name}") for name in ("children", "adults", "seniors")
    )
    return (
        Round.objects.exclude(status=Round.Status.APPROVED)
        .only("name", "status")
        .annotate(
            families=Count("assignments", filter=on_board),
            unplaced=Count("assignments", filter=on_board & Q(assignments__affiliate=None)),
            people=Sum(children + adults + seniors, filter=on_board, default=0),
            last_step=select_last_step(),
        )
        .order_by("allocated_on", "id")
    )


def list_without_capacity(fiscal_year: int) -> QuerySet[Affiliate]:
    """Active affiliates that rounds of this year can place nobody at."""
    limited = Capacity.objects.filter(fiscal_year=fiscal_year).values("affiliate")
    return Affiliate.objects.filter(active=True).exclude(pk__in=limited)
