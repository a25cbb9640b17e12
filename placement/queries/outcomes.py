"""Whose employment can be asked about, 90 days after they arrived."""

from datetime import date, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from placement.engine.problem import ADULT_AGE, SENIOR_AGE
from placement.fiscal import fiscal_year_of
from placement.models import Case, Member

FOLLOW_UP = timedelta(days=90)
_YEARS_BACK = 2  # Staff are not urged to type in the members of families that came before that.


def find_due_date(case: Case) -> date | None:
    arrived = case.status == Case.Status.ARRIVED
    return case.arrived_on + FOLLOW_UP if arrived and case.arrived_on else None


def list_askable() -> QuerySet[Member]:
    """Of working age on the allocation date, which is who the scores are about."""
    return Member.objects.filter(
        age__gte=ADULT_AGE,
        age__lt=SENIOR_AGE,
        case__status=Case.Status.ARRIVED,
        case__arrived_on__lte=timezone.localdate() - FOLLOW_UP,
    )


def list_due() -> QuerySet[Member]:
    """Latest arrivals first, so that people who could never be reached sink to the end."""
    return list_askable().filter(employed=None).order_by("-case__arrived_on", "case", "sequence")


def list_due_without_members() -> QuerySet[Case]:
    """Recent families whose outcomes would be due, if it were known who is in them."""
    this_year = fiscal_year_of(timezone.localdate())
    return Case.objects.filter(
        fiscal_year__in=range(this_year - _YEARS_BACK, this_year + 1),
        status=Case.Status.ARRIVED,
        arrived_on__lte=timezone.localdate() - FOLLOW_UP,
        adults__gt=0,
        members=None,
    )
