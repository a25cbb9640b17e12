"""What administrators keep: affiliates, what they offer, and how much."""

from django.db import models
from django.db.models import F, Q

from placement.engine.problem import HEAD_COUNTS
from placement.models.named import Named


class Service(Named):
    """Something counted: one of the head counts, which always exist, or one that was added."""

    @property
    def is_head_count(self) -> bool:
        return self.key in HEAD_COUNTS


class Support(Named):
    """Something an affiliate offers or not, added beside the built-in supports."""

    medical = models.BooleanField(
        default=True, help_text="Needing it reveals a medical detail, so viewers do not see it."
    )


class LanguageSynonym(Named):
    language = models.CharField(max_length=100)


class Affiliate(Named):
    """A local office. Deactivated rather than deleted. Null means not known."""

    active = models.BooleanField(default=True)
    languages = models.JSONField(null=True, blank=True)
    nationalities = models.JSONField(null=True, blank=True)  # ISO 3166 three-letter codes.
    large_families = models.BooleanField(null=True, blank=True)
    single_parents = models.BooleanField(null=True, blank=True)
    min_average_size = models.DecimalField(
        "minimum average family size", max_digits=5, decimal_places=3, null=True, blank=True
    )

    class Meta(Named.Meta):
        constraints = [
            *Named.Meta.constraints,
            models.CheckConstraint(
                condition=Q(min_average_size__gte=0), name="affiliate_average_size_not_negative"
            ),
        ]


class AffiliateAlias(Named):
    affiliate = models.ForeignKey(Affiliate, models.CASCADE, related_name="aliases")

    class Meta(Named.Meta):
        verbose_name_plural = "affiliate aliases"


class Offer(models.Model):
    """Whether an affiliate has an added support. With no row, it is not known."""

    affiliate = models.ForeignKey(Affiliate, models.CASCADE, related_name="offers")
    support = models.ForeignKey(Support, models.PROTECT, related_name="offers")
    offered = models.BooleanField(default=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["affiliate", "support"], name="offer_once")]

    def __str__(self) -> str:
        return f"{self.support} at {self.affiliate}"


class Capacity(models.Model):
    """An affiliate's limits on one service in one fiscal year. Null means no limit."""

    affiliate = models.ForeignKey(Affiliate, models.PROTECT, related_name="capacities")
    service = models.ForeignKey(Service, models.PROTECT, related_name="capacities")
    fiscal_year = models.PositiveSmallIntegerField()
    capacity = models.PositiveIntegerField("yearly capacity", null=True, blank=True)
    minimum = models.PositiveIntegerField("yearly minimum", default=0)
    round_maximum = models.PositiveIntegerField("most per round", null=True, blank=True)
    round_minimum = models.PositiveIntegerField("least per round", default=0)

    class Meta:
        verbose_name_plural = "capacities"
        constraints = [
            models.UniqueConstraint(
                fields=["fiscal_year", "affiliate", "service"], name="capacity_once_a_year"
            ),
            models.CheckConstraint(
                condition=Q(capacity=None) | Q(minimum__lte=F("capacity")),
                name="minimum_within_capacity",
                violation_error_message="The yearly minimum is above the yearly capacity.",
            ),
            models.CheckConstraint(
                condition=Q(round_maximum=None) | Q(round_minimum__lte=F("round_maximum")),
                name="round_minimum_within_maximum",
                violation_error_message="The least per round is above the most per round.",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.service} at {self.affiliate} in FY{self.fiscal_year}"
