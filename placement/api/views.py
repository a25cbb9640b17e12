"""The endpoints. Their docstrings are shown in the reference."""

from collections.abc import Sequence
from functools import cached_property

from django.db import models
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from accounts.roles import Permission
from placement.actions.viewing import record_view
from placement.api import filters, serializers
from placement.api.base import Detail, Listing
from placement.api.case_details import CaseDetailSerializer
from placement.files.placements import PlacementRow
from placement.models import Assignment, Case, Round
from placement.queries import api_lists
from placement.queries.placements import list_placements
from placement.queries.round_state import load_round


class RoundList(Listing):
    """Every round, in the order they were created."""

    operation, noun = "list_rounds", "rounds"
    required_permission = Permission.VIEW_BOARDS
    queryset = api_lists.list_rounds()
    serializer_class = serializers.RoundSerializer
    filterset_class = filters.RoundFilter


class RoundDetail(Detail):
    """One round."""

    operation, lookup_url_kwarg = "get_round", "round_id"
    required_permission = Permission.VIEW_BOARDS
    queryset = api_lists.list_rounds()
    serializer_class = serializers.RoundSerializer


class PlacementList(Listing):
    """The placements of a round, a row for each family, as downloaded from the board.

    They can change until the round is approved. Later transfers show under cases, not here.
    """

    operation = "list_placements"
    required_permission = Permission.VIEW_BOARDS
    queryset = Assignment.objects.all()
    serializer_class = serializers.PlacementSerializer
    filterset_class = filters.PlacementFilter
    concerns_families = True

    @cached_property
    def round(self) -> Round:
        return get_object_or_404(Round, pk=self.kwargs["round_id"])

    @property
    def noun(self) -> str:  # type: ignore[override]
        return f"placements of round “{self.round}”"

    def list_records(self, found: QuerySet[Assignment]) -> Sequence[PlacementRow]:
        numbers = set(found.filter(round=self.round).values_list("case__number", flat=True))
        rows = list_placements(load_round(self.round), self.mask)
        return [row for row in rows if row.case in numbers]

    def list_subjects(self) -> list[models.Model]:
        return [self.round]


class CaseList(Listing):
    """Every family as it stands today, in the order they were added."""

    operation, noun = "list_cases", "cases"
    required_permission = Permission.VIEW_BOARDS
    queryset = api_lists.list_cases()
    serializer_class = serializers.CaseSerializer
    filterset_class = filters.CaseFilter
    concerns_families = True


class CaseDetail(Detail):
    """One family with its members, needs and notes. Reading it is recorded in the audit log."""

    operation, lookup_url_kwarg = "get_case", "case_id"
    required_permission = Permission.VIEW_BOARDS
    queryset = api_lists.list_cases()
    serializer_class = CaseDetailSerializer

    def get_object(self) -> Case:
        case: Case = super().get_object()
        record_view(actor=self.actor, case=case)
        return case


class AffiliateList(Listing):
    """Every affiliate, active or not, in the order they were added."""

    operation, noun = "list_affiliates", "affiliates"
    required_permission = Permission.VIEW_AFFILIATES
    queryset = api_lists.list_affiliates()
    serializer_class = serializers.AffiliateSerializer
    filterset_class = filters.AffiliateFilter


class AffiliateDetail(Detail):
    """One affiliate."""

    operation, lookup_url_kwarg = "get_affiliate", "affiliate_id"
    required_permission = Permission.VIEW_AFFILIATES
    queryset = api_lists.list_affiliates()
    serializer_class = serializers.AffiliateSerializer


class CapacityList(Listing):
    """Yearly capacities with what is used and what remains, by year, affiliate and service."""

    operation, noun = "list_capacities", "capacities"
    required_permission = Permission.VIEW_AFFILIATES
    queryset = api_lists.list_capacities()
    serializer_class = serializers.CapacitySerializer
    filterset_class = filters.CapacityFilter


class EventList(Listing):
    """The audit log, earliest first."""

    operation, noun = "list_events", "audit events"
    required_permission = Permission.VIEW_AUDIT
    queryset = api_lists.list_events()
    serializer_class = serializers.EventSerializer
    filterset_class = filters.EventFilter
    concerns_families = True
