from datetime import timedelta

from django.db import models
from django.db.models import Q
from django.utils import timezone

from accounts.models import User
from placement.models.rounds import Round

PICKUP_LIMIT = timedelta(seconds=8)
# How long a job or a worker may go without a heartbeat before it is taken for dead.
SILENCE_LIMIT = timedelta(seconds=30)


class Job(models.Model):
    """Work for the background worker. This row, not the queue, says how it stands."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    ACTIVE = (Status.QUEUED, Status.RUNNING)

    kind = models.CharField(max_length=40)  # A noun for people: "optimization", "import".
    task = models.CharField(max_length=100)  # The function that the queue calls.
    round = models.ForeignKey(Round, models.CASCADE, null=True, blank=True, related_name="jobs")
    parameters = models.JSONField(default=dict, blank=True)  # Ids only.
    status = models.CharField(max_length=20, choices=Status, default=Status.QUEUED)
    progress = models.PositiveSmallIntegerField(default=0)  # Percent.
    message = models.TextField(blank=True)  # The present step, or why it failed.
    result = models.JSONField(default=dict, blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    heartbeat_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["round"],
                condition=Q(status__in=["queued", "running"]),
                name="one_active_job_per_round",
            ),
            models.CheckConstraint(condition=Q(progress__lte=100), name="job_progress_in_percent"),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def is_active(self) -> bool:
        return self.status in self.ACTIVE

    @property
    def lacks_worker(self) -> bool:
        """Still queued well after a free worker would have taken it, with none seen at work."""
        since = timezone.now() - PICKUP_LIMIT
        return (
            self.status == self.Status.QUEUED
            and self.created_at < since
            and not Job.objects.filter(heartbeat_at__gt=since).exists()
        )


class WorkerPulse(models.Model):
    """One row, which every worker renews for as long as it runs."""

    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"pulse at {self.at}"

    @classmethod
    def is_felt(cls) -> bool:
        return cls.objects.filter(at__gt=timezone.now() - SILENCE_LIMIT).exists()
