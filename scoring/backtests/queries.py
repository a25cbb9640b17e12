"""Which years can be tested, and what a back-test runs with."""

from typing import Any

from django.db.models import Count, QuerySet
from django.utils import timezone

from placement.fiscal import fiscal_year_of
from placement.models import Case, Job
from placement.models.cases import HOLDING_PLACES
from scoring.learning.screening import BY_CHOICE
from scoring.models import FREE, TrainedModel
from scoring.queries import BACKTEST, TRIAL, find_activation

# With fewer, even the year's totals would be about a handful of families.
MIN_FREE_FAMILIES = 20


def list_placed(fiscal_year: int) -> QuerySet[Case]:
    return Case.objects.filter(fiscal_year=fiscal_year, status__in=HOLDING_PLACES)


def count_testable_years() -> dict[int, int]:
    """The free families of each past fiscal year that has enough, the latest first."""
    past = Case.objects.filter(
        fiscal_year__lt=fiscal_year_of(timezone.localdate()), status__in=HOLDING_PLACES, tie=None
    )
    counts = past.values_list("fiscal_year").annotate(families=Count("pk"))
    return dict(counts.filter(families__gte=MIN_FREE_FAMILIES).order_by("-fiscal_year"))


def find_latest_job() -> Job | None:
    return Job.objects.filter(kind__in=(BACKTEST, TRIAL)).select_related("created_by").last()


def find_training_choices() -> dict[str, Any]:
    """What staff chose for the model in use, or else the latest. Nothing that it learned."""
    activation = find_activation()
    model = (activation and activation.model) or TrainedModel.objects.first()
    if model is None:
        return {}
    report = model.reports[FREE]
    return {
        "left_out": [row["feature"] for row in report["unused"] if row["reason"] == BY_CHOICE],
        "min_affiliate_rows": report["min_affiliate_rows"],
    }
