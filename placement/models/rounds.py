"""A batch of cases placed together, usually a week's."""

from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q

from accounts.models import User
from placement.engine.lookahead.outlook import MOST_PEOPLE
from placement.engine.problem import Objective, Priority
from placement.engine.solution import Solver
from placement.models.affiliates import Affiliate, Service, Support

PRIORITIES = {
    Priority.PEOPLE.value: "Place as many people as possible, then aim for work",
    Priority.OUTCOME.value: "Aim for work alone, even if fewer people are placed",
}
OBJECTIVES = {
    Objective.SUM.value: "Everyone expected to find work",
    Objective.AT_LEAST_ONE.value: "The chance that someone in the family finds work",
    Objective.MAXIMUM.value: "The family member with the best chance",
    Objective.MEAN.value: "The family’s average chance",
    Objective.MINIMUM.value: "The family member with the lowest chance",
}
SOLVERS = {Solver.AUTO.value: "Automatic", Solver.CBC.value: "CBC", Solver.HIGHS.value: "HiGHS"}


class Round(models.Model):
    class Status(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted"
        APPROVED = "approved"

    name = models.CharField(max_length=100)
    allocated_on = models.DateField("allocation date")
    fiscal_year = models.PositiveSmallIntegerField()
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT)
    version = models.PositiveIntegerField(default=1)  # Of the options, to refuse a stale form.

    max_fill = models.DecimalField(
        max_digits=5, decimal_places=2, default=Decimal(100), validators=[MinValueValidator(0)]
    )
    min_fill = models.DecimalField(
        max_digits=5, decimal_places=2, default=Decimal(0), validators=[MinValueValidator(0)]
    )
    min_average_size = models.DecimalField(
        max_digits=5, decimal_places=3, default=Decimal(0), validators=[MinValueValidator(0)]
    )
    whole_year = models.BooleanField(default=False)
    look_ahead = models.BooleanField(default=True)
    expected_people = models.PositiveIntegerField(  # In the fiscal year; null for its capacity.
        null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(MOST_PEOPLE)]
    )
    spread_evenly = models.BooleanField(default=False)
    ignored_built_in_supports = models.JSONField(default=list, blank=True)
    ignored_supports = models.ManyToManyField(Support, blank=True, related_name="+")
    priority = models.CharField(max_length=20, choices=PRIORITIES, default=Priority.PEOPLE.value)
    objective = models.CharField(max_length=20, choices=OBJECTIVES, default=Objective.SUM.value)
    solver = models.CharField(max_length=20, choices=SOLVERS, default=Solver.AUTO.value)
    gap = models.FloatField(
        default=0.001, validators=[MinValueValidator(0), MaxValueValidator(0.5)]
    )
    time_limit = models.PositiveIntegerField(
        default=60, validators=[MinValueValidator(1), MaxValueValidator(1200)]
    )

    # The last optimization: its figures and prices, and a fingerprint of the board that it left.
    optimization = models.JSONField(null=True, blank=True)
    submitted_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    submitted_at = models.DateTimeField(null=True, blank=True)
    acknowledged_overfill = models.JSONField(default=dict, blank=True)  # Affiliate, service: over.
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    approved_at = models.DateTimeField(null=True, blank=True)
    # The limits, supports and head counts as they stood at approval. No personal details.
    frozen = models.JSONField(null=True, blank=True)

    class Meta:
        ordering = ["-allocated_on", "-id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(min_fill__gte=0, min_fill__lte=F("max_fill")),
                name="round_fill_in_order",
                violation_error_message="The minimum fill is above the maximum fill.",
            ),
            models.CheckConstraint(
                condition=Q(status="draft", submitted_by=None, approved_by=None)
                | Q(status="submitted", submitted_by__isnull=False, approved_by=None)
                | Q(status="approved", approved_by__isnull=False, frozen__isnull=False),
                name="round_status_has_its_people",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def looks_ahead(self) -> bool:
        return self.look_ahead and not self.whole_year

    @property
    def is_draft(self) -> bool:
        return self.status == self.Status.DRAFT

    @property
    def is_approved(self) -> bool:
        return self.status == self.Status.APPROVED


class RoundCapacity(models.Model):
    """A limit that staff set for one round, in place of what the year has left."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="capacities")
    affiliate = models.ForeignKey(Affiliate, models.PROTECT, related_name="+")
    service = models.ForeignKey(Service, models.PROTECT, related_name="+")
    limit = models.PositiveIntegerField()
    # How far beyond the year's remainder staff knowingly went. The limit shrinks with the
    # remainder, so that places taken later by another round are not counted twice.
    beyond_year = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["round", "affiliate", "service"], name="round_capacity_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.limit} {self.service} at {self.affiliate}"
