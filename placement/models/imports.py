"""Files on their way in, and what is remembered from one file to the next."""

from datetime import timedelta

from django.db import models

from accounts.models import User
from placement.models.cases import Case, CrossReference
from placement.models.jobs import Job
from placement.models.rounds import Round

# An upload holds personal details, so it is kept no longer than this after it was last worked on.
UPLOAD_LIFETIME = timedelta(hours=4)
COLUMN = "column:"  # Before a header, the key of the answer that says what its column means.


class ImportKind(models.TextChoices):
    AFFILIATES = "affiliates", "affiliates"
    CASES = "cases", "cases"
    SCORES = "scores", "scores"
    COMPATIBILITY = "compatibility", "compatibility"
    PAST_PLACEMENTS = "past-placements", "past placements"
    OUTCOMES = "outcomes", "90-day outcomes"


class Upload(models.Model):
    """A file that waits for its uploader to confirm it. Afterwards only `result` is left."""

    kind = models.CharField(max_length=20, choices=ImportKind)
    round = models.ForeignKey(Round, models.CASCADE, null=True, blank=True, related_name="+")
    fiscal_year = models.PositiveSmallIntegerField(null=True, blank=True)
    file_name = models.CharField(max_length=200, blank=True)
    long = models.BooleanField(default=False)  # Read and imported by the background worker.
    answers = models.JSONField(default=dict, blank=True)
    preview = models.JSONField(null=True, blank=True)
    result = models.JSONField(null=True, blank=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    created_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    touched_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return f"upload {self.pk}"

    @property
    def is_busy(self) -> bool:
        return self.job is not None and self.job.is_active


class UploadContent(models.Model):
    """Apart from its upload, so that the bytes are neither loaded nor rewritten with it."""

    upload = models.OneToOneField(Upload, models.CASCADE, primary_key=True, related_name="+")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"content of upload {self.pk}"


class ColumnChoice(models.Model):
    """What staff said a column means, for the next file of that kind."""

    kind = models.CharField(max_length=20, choices=ImportKind)
    header = models.TextField()
    meaning = models.TextField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["kind", "header"], name="column_choice_once")
        ]

    def __str__(self) -> str:
        return f"{self.header} as {self.meaning}"


class StatedLink(models.Model):
    """A cross-reference as a case's file gave it. The other case may not have come yet."""

    case = models.ForeignKey(Case, models.CASCADE, related_name="+")
    number = models.CharField(max_length=60, db_index=True)
    # Set only while the link is a file's doing, and so may be undone by a corrected file.
    made = models.ForeignKey(
        CrossReference, models.SET_NULL, null=True, blank=True, related_name="+"
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["case", "number"], name="stated_link_once")]

    def __str__(self) -> str:
        return f"{self.case} names {self.number}"
