from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import Count, F, Q, QuerySet, Sum

from placement.models import Assignment, Round
from placement.queries.review_notes import select_last_step


def search_rounds(text: str, status: str) -> QuerySet[Round]:
    """By a part of the round's name, or a whole case number."""
    rounds = Round.objects.defer("frozen").annotate(last_step=select_last_step())
    if text:
        holding = Assignment.objects.filter(case__number__iexact=text).values("round")
        rounds = rounds.filter(Q(name__icontains=text) | Q(pk__in=holding))
    return rounds.filter(status=status) if status else rounds


def count_families(rounds: Sequence[Round]) -> dict[int, dict[str, Any]]:
    """By round id: families, people, and families that are not placed.

    Families that left the board when its round was reopened are counted apart, as `settled`.
    """
    on_board = Q(undecided=True) | Q(round__status=Round.Status.APPROVED)
    rows = Assignment.objects.filter(round__in=rounds).order_by().values("round")
    totals = rows.annotate(
        families=Count("id", filter=on_board),
        settled=Count("id", filter=~on_board),
        people=Sum(F("case__children") + F("case__adults") + F("case__seniors"), filter=on_board),
        unplaced=Count("id", filter=on_board & Q(affiliate=None)),
    )
    return {row["round"]: dict(row) for row in totals}


def suggest_name(day: date) -> str:
    """One that no round has yet."""
    name = usual = f"Week of {day.day} {day:%B %Y}"
    taken = set(Round.objects.filter(name__startswith=usual).values_list("name", flat=True))
    number = 1
    while name in taken:
        number += 1
        name = f"{usual} ({number})"
    return name
