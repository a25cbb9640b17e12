"""Families and their members, from allocation to arrival."""

from django.db import models
from django.db.models import F, Q

from accounts.models import User
from placement.models.affiliates import Affiliate, Service, Support


class Case(models.Model):
    """A family. With members, its head counts, languages and the like are worked out from them."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        PLACED = "placed"
        ARRIVED = "arrived"
        CANCELLED = "cancelled"

    number = models.CharField(max_length=60, unique=True)
    children = models.PositiveSmallIntegerField(default=0)
    adults = models.PositiveSmallIntegerField(default=0)
    seniors = models.PositiveSmallIntegerField(default=0)
    nationality = models.CharField(max_length=3, blank=True)  # ISO 3166.
    languages = models.JSONField(null=True, blank=True)  # Of adults and seniors; null is unknown.
    single_parent = models.BooleanField(null=True, blank=True)
    urgent = models.BooleanField(default=False)
    tie = models.ForeignKey(Affiliate, models.PROTECT, null=True, blank=True, related_name="+")
    support_needs = models.ManyToManyField(Support, blank=True, related_name="cases")
    allocated_on = models.DateField(null=True, blank=True)

    # Where the family stands today, and what yearly capacity is counted from. Approval sets
    # these; a later transfer changes them here and leaves the approved round as it was.
    status = models.CharField(max_length=20, choices=Status, default=Status.WAITING)
    affiliate = models.ForeignKey(
        Affiliate, models.PROTECT, null=True, blank=True, related_name="cases"
    )
    fiscal_year = models.PositiveSmallIntegerField(null=True, blank=True)
    arrived_on = models.DateField(null=True, blank=True)
    erased_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["fiscal_year", "status"]),
            models.Index(fields=["nationality"]),
        ]
        constraints = [
            models.CheckConstraint(condition=~Q(number=""), name="case_has_a_number"),
            models.CheckConstraint(
                condition=Q(children__gt=0) | Q(adults__gt=0) | Q(seniors__gt=0),
                name="case_has_people",
                violation_error_message="A family needs at least one person.",
            ),
            models.CheckConstraint(
                condition=Q(status="waiting", affiliate=None, fiscal_year=None)
                | Q(
                    status__in=["placed", "arrived"],
                    affiliate__isnull=False,
                    fiscal_year__isnull=False,
                )
                | Q(status="cancelled"),
                name="case_status_matches_place",
            ),
            models.CheckConstraint(
                condition=~Q(status="arrived", arrived_on=None), name="arrival_has_a_date"
            ),
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def size(self) -> int:
        return self.children + self.adults + self.seniors


# The statuses in which a case takes up its affiliate's places.
HOLDING_PLACES = (Case.Status.PLACED, Case.Status.ARRIVED)


class Member(models.Model):
    case = models.ForeignKey(Case, models.CASCADE, related_name="members")
    sequence = models.PositiveSmallIntegerField()
    name = models.TextField(blank=True)
    relationship = models.CharField(max_length=20, blank=True)
    sex = models.CharField(max_length=1, blank=True)
    birth_date = models.DateField(null=True, blank=True)
    age = models.PositiveSmallIntegerField()  # On the allocation date.
    nationality = models.CharField(max_length=3, blank=True)
    education = models.TextField(blank=True)
    languages = models.JSONField(default=dict, blank=True)  # Name to none, some or good.
    medical_conditions = models.JSONField(default=list, blank=True)
    urgent = models.BooleanField(default=False)
    extra = models.JSONField(default=dict, blank=True)  # Further columns of the agency's file.
    employed = models.BooleanField(null=True, blank=True)  # At 90 days; null is unknown.

    class Meta:
        ordering = ["case_id", "sequence"]
        indexes = [models.Index(fields=["employed", "age"])]  # Finds the outcomes that are due.
        constraints = [models.UniqueConstraint(fields=["case", "sequence"], name="member_once")]

    def __str__(self) -> str:
        return f"member {self.sequence} of {self.case}"


class ServiceNeed(models.Model):
    case = models.ForeignKey(Case, models.CASCADE, related_name="service_needs")
    service = models.ForeignKey(Service, models.PROTECT, related_name="+")
    amount = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["case", "service"], name="need_once")]

    def __str__(self) -> str:
        return f"{self.amount} {self.service}"


class CrossReference(models.Model):
    """Two cases that belong at one affiliate. Stored once, with the lower id first."""

    first = models.ForeignKey(Case, models.CASCADE, related_name="+")
    second = models.ForeignKey(Case, models.CASCADE, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["first", "second"], name="cross_reference_once"),
            models.CheckConstraint(
                condition=Q(first__lt=F("second")), name="cross_reference_in_order"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.first} and {self.second}"


class RuledOut(models.Model):
    case = models.ForeignKey(Case, models.CASCADE, related_name="ruled_out")
    affiliate = models.ForeignKey(Affiliate, models.PROTECT, related_name="+")
    reason = models.TextField(blank=True)  # Empty only after erasure.

    class Meta:
        constraints = [models.UniqueConstraint(fields=["case", "affiliate"], name="ruled_out_once")]

    def __str__(self) -> str:
        return f"{self.affiliate} for {self.case}"


class Note(models.Model):
    case = models.ForeignKey(Case, models.CASCADE, related_name="notes")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    text = models.TextField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"note on {self.case}"
