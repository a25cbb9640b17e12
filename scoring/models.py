"""Trained models, which of them is in use, and the national figures that they may draw on."""

from django.db import models
from django.db.models import Q

from accounts.models import User
from scoring.backtests.models import BackTest, CapacityTrial  # noqa: F401  Django looks here.
from scoring.learning.model import METHODS, SCORING_METHODS

FREE, TIED = "free", "tied"


class TrainedModelManager(models.Manager["TrainedModel"]):
    def get_queryset(self) -> models.QuerySet["TrainedModel"]:
        return super().get_queryset().defer("parameters", "resampled")


class TrainedModel(models.Model):
    """Never changed or deleted, since rounds' scores are explained by it. It names no person.

    The three JSON fields are keyed by "free" and, if there was enough to learn from, "tied".
    Affiliates appear in them by id.
    """

    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    reports = models.JSONField()
    parameters = models.JSONField()
    resampled = models.JSONField()  # Apart, because it is large and scoring does without it.
    why_no_tied_model = models.TextField(blank=True)

    objects = TrainedModelManager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"model {self.pk}"


class Activation(models.Model):
    """A decision to score with a model, or with none. The latest one holds."""

    model = models.ForeignKey(
        TrainedModel, models.PROTECT, null=True, blank=True, related_name="activations"
    )
    method = models.CharField(max_length=20, blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(model=None, method="")
                | Q(model__isnull=False, method__in=SCORING_METHODS),
                name="activation_names_a_method",
            )
        ]

    def __str__(self) -> str:
        """Also the `source` of the scores that it gives, so its form must stay."""
        return f"model {self.model_id} ({METHODS[self.method]})" if self.model_id else "no model"


class NationalQuarter(models.Model):
    year = models.PositiveSmallIntegerField()
    quarter = models.PositiveSmallIntegerField()
    employment_ratio = models.FloatField()  # Percent.
    unemployment_rate = models.FloatField()

    class Meta:
        ordering = ["-year", "-quarter"]
        constraints = [
            models.UniqueConstraint(fields=["year", "quarter"], name="quarter_once"),
            models.CheckConstraint(condition=Q(quarter__range=(1, 4)), name="quarter_of_a_year"),
            models.CheckConstraint(
                condition=Q(employment_ratio__range=(0, 100), unemployment_rate__range=(0, 100)),
                name="national_figures_in_percent",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.year} Q{self.quarter}"
