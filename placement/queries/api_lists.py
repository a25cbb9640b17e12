"""The API's lists, each in a fixed order and a fixed number of queries."""

from django.db.models import Count, F, OuterRef, Prefetch, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from accounts.models import AuditEvent
from placement.models import Affiliate, Assignment, Capacity, Case, Round


def list_rounds() -> QuerySet[Round]:
    on_board = Assignment.objects.filter(round=OuterRef("pk")).order_by().values("round")
    placed = on_board.filter(affiliate__isnull=False)
    size = F("case__children") + F("case__adults") + F("case__seniors")
    totals = {
        "cases": on_board.annotate(total=Count("id")),
        "cases_placed": placed.annotate(total=Count("id")),
        "people": on_board.annotate(total=Sum(size)),
        "people_placed": placed.annotate(total=Sum(size)),
    }
    rounds = Round.objects.select_related("submitted_by", "approved_by")
    counted = {name: Coalesce(Subquery(rows.values("total")), 0) for name, rows in totals.items()}
    return rounds.defer("frozen", "optimization").annotate(**counted).order_by("id")


def list_cases() -> QuerySet[Case]:
    rounds = Prefetch("assignments", Assignment.objects.only("case", "round"))
    return Case.objects.select_related("affiliate", "tie").prefetch_related(rounds).order_by("id")


def list_affiliates() -> QuerySet[Affiliate]:
    return Affiliate.objects.prefetch_related("aliases", "offers__support").order_by("id")


def list_capacities() -> QuerySet[Capacity]:
    capacities = Capacity.objects.select_related("affiliate", "service")
    return capacities.order_by("fiscal_year", "affiliate_id", "service_id")


def list_events() -> QuerySet[AuditEvent]:
    return AuditEvent.objects.prefetch_related("details").order_by("number")
