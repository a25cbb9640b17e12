from django.db import models

from accounts.models.users import User


class AuditEvent(models.Model):
    """One thing that someone did. Holds no personal value or free text: those are details."""

    number = models.PositiveBigIntegerField(primary_key=True)  # 1, 2, 3… with no gaps.
    at = models.DateTimeField()
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    actor_name = models.CharField(max_length=150)  # As it was then.
    kind = models.CharField(max_length=40)
    summary = models.TextField()  # Completes a sentence that starts with the actor's name.
    about = models.JSONField(default=dict)  # Model name to ids, such as {"case": [4, 9]}.
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)
    seals = models.JSONField(default=dict)  # Each detail's label to its salted hash.
    digest = models.CharField(max_length=64)  # Keyed; covers the above and the previous seal.

    class Meta:
        ordering = ["number"]
        # Each ends in the number, by which the history is paged.
        indexes = [
            models.Index(fields=[*names, "number"])
            for names in (["at"], ["actor"], ["kind"], ["actor", "kind"])
        ]

    def __str__(self) -> str:
        return f"{self.actor_name} {self.summary}"


class AuditSubject(models.Model):
    """An index of `AuditEvent.about`. Plain ids, so that events outlive what they describe."""

    event = models.ForeignKey(AuditEvent, models.PROTECT, related_name="subjects")
    model = models.CharField(max_length=40)
    object_id = models.PositiveBigIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["model", "object_id", "event"], name="audit_subject_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.model} {self.object_id}"


class AuditDetail(models.Model):
    """The erasable part of an event: its reason, or the personal values of one case."""

    event = models.ForeignKey(AuditEvent, models.PROTECT, related_name="details")
    label = models.CharField(max_length=60, db_index=True)  # "reason", or such as "case:4".
    salt = models.CharField(max_length=32)
    value = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["event", "label"], name="audit_detail_once")]

    def __str__(self) -> str:
        return f"{self.label} of event {self.event_id}"


class AuditHead(models.Model):
    """The end of the chain. Every write locks this one row, so that writes have one order."""

    number = models.PositiveBigIntegerField(default=0)
    digest = models.CharField(max_length=64, blank=True)
    seal = models.CharField(max_length=64, blank=True)  # Keyed, so a cut-off end shows.

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_audit_head")]

    def __str__(self) -> str:
        return f"event {self.number}"
