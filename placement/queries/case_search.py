"""Finding families."""

import re
from typing import Any, Literal

from django.db import connection
from django.db.models import Exists, OuterRef, Q, QuerySet

from placement.models import Affiliate, Assignment, Capacity, Case, Round
from placement.queries.masking import Mask
from placement.queries.name_search import search_members
from placement.queries.outcomes import list_due_without_members

LEFT_OVER, NO_MEMBERS = "left-over", "no-members"
STATUSES = {
    **dict(Case.Status.choices),
    LEFT_OVER: "Waiting to be carried over",
    NO_MEMBERS: "Outcomes due, no members",
}


def search_cases(
    mask: Mask,
    *,
    text: str = "",
    status: str = "",
    affiliate: Affiliate | None = None,
    year: int | None = None,
    nationality: str = "",
) -> QuerySet[Case]:
    """Newest first. `text` is part of a number or, for those who may see names, of a name."""
    cases = _list_with_status(status)
    if affiliate:
        cases = cases.filter(affiliate=affiliate)
    if year:
        allocated = Assignment.objects.filter(round__fiscal_year=year).values("case")
        cases = cases.filter(Q(fiscal_year=year) | Q(fiscal_year=None, pk__in=allocated))
    if nationality:
        cases = cases.filter(nationality=nationality)
    if text:
        matches = Q(number__icontains=text)
        if mask.personal(text) and (words := re.findall(r"[^\s,]+", text)):
            matches |= Q(pk__in=search_members(words).values("case"))
        cases = cases.filter(matches)
    return cases.order_by("-id")


def find_open_rounds(case_ids: list[int]) -> dict[int, Round]:
    """By case id, the round that is still deciding on it."""
    tiles = Assignment.objects.filter(case__in=case_ids, undecided=True).select_related("round")
    return {tile.case_id: tile.round for tile in tiles.only("case", "round__name")}


def list_left_over() -> QuerySet[Case]:
    """Families that wait, on no open round."""
    on_a_board = Assignment.objects.filter(case=OuterRef("pk"), undecided=True)
    # None of them has a fiscal year. Saying so lets the index pass over the history.
    waiting = Case.objects.filter(fiscal_year=None, status=Case.Status.WAITING)
    return waiting.exclude(Exists(on_a_board))


def list_years() -> set[int]:
    """The fiscal years that anything is known about."""
    capacities, rounds = (
        model.objects.order_by().values_list("fiscal_year", flat=True).distinct()
        for model in (Capacity, Round)
    )
    return {*capacities, *rounds, *_list_distinct("fiscal_year")}


def list_nationalities() -> list[str]:
    return _list_distinct("nationality")


def _list_distinct(column: Literal["fiscal_year", "nationality"]) -> list[Any]:
    """Steps through the column's index from value to value. DISTINCT would read every case."""
    least = f"SELECT MIN({column}) FROM {Case._meta.db_table}"
    with connection.cursor() as cursor:
        cursor.execute(
            f"WITH RECURSIVE found (latest) AS (SELECT ({least}) UNION ALL"
            f" SELECT ({least} WHERE {column} > latest) FROM found WHERE latest IS NOT NULL)"
            " SELECT latest FROM found"
        )
        return [value for (value,) in cursor.fetchall() if value]


def _list_with_status(status: str) -> QuerySet[Case]:
    if status == LEFT_OVER:
        return list_left_over()
    if status == NO_MEMBERS:
        return list_due_without_members()
    return Case.objects.filter(status=status) if status else Case.objects.all()
