"""Finished back-tests. A result is versioned data about totals and groups, and never changes."""

from django.db import models

from accounts.models import User


class BackTest(models.Model):
    fiscal_year = models.PositiveSmallIntegerField()
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    parameters = models.JSONField()  # Those of its job, which trials of capacities run with too.
    affiliate_ids = models.JSONField()  # By the names in the result, which may since have changed.
    result = models.JSONField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"back-test {self.pk} of FY{self.fiscal_year}"


class CapacityTrial(models.Model):
    backtest = models.ForeignKey(BackTest, models.CASCADE, related_name="trials")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    capacities = models.JSONField()  # Those that were changed: affiliate id to people.
    result = models.JSONField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"trial {self.pk}"
