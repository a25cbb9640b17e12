from collections.abc import Sequence
from typing import Any

from django.db.models import Count, F, Q, QuerySet, Sum

from placement.models import Assignment, Round


def search_rounds(text: str, status: str) -> QuerySet[Round]:
    """By a part of the round's name, or a whole case number."""
    rounds = Round.objects.defer("frozen")
    if text:
        holding = Assignment.objects.filter(case__number__iexact=text).values("round")
        rounds = rounds.filter(Q(name__icontains=text) | Q(pk__in=holding))
    return rounds.filter(status=status) if status else rounds


def count_families(rounds: Sequence[Round]) -> dict[int, dict[str, Any]]:
    """By round id: families, people, and families that are not placed."""
    rows = Assignment.objects.filter(round__in=rounds).order_by().values("round")
    totals = rows.annotate(
        families=Count("id"),
        people=Sum(F("case__children") + F("case__adults") + F("case__seniors")),
        unplaced=Count("id", filter=Q(affiliate=None)),
    )
    return {row["round"]: dict(row) for row in totals}
