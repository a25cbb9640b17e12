"""A case's part in one round: where it is on the board, and how it scores."""

from dataclasses import dataclass

from django.db import models
from django.db.models import Q

from accounts.models import User
from placement.models.affiliates import Affiliate
from placement.models.cases import Case
from placement.models.rounds import Round


@dataclass(frozen=True, kw_only=True)
class Position:
    """The fields of an assignment that the audit log keeps, and from which a board is replayed."""

    affiliate_id: int | None = None
    recommended_id: int | None = None
    locked: bool = False
    moved_by_hand: bool = False


class Assignment(models.Model):
    round = models.ForeignKey(Round, models.CASCADE, related_name="assignments")
    case = models.ForeignKey(Case, models.PROTECT, related_name="assignments")
    affiliate = models.ForeignKey(
        Affiliate, models.PROTECT, null=True, blank=True, related_name="+"
    )
    # Where the optimizer last put it while free to choose.
    recommended = models.ForeignKey(
        Affiliate, models.PROTECT, null=True, blank=True, related_name="+"
    )
    locked = models.BooleanField(default=False)
    moved_by_hand = models.BooleanField(default=False)
    carried_over = models.BooleanField(default=False)
    undecided = models.BooleanField(default=True)  # Until the round is approved.

    # The number of the audit event that gave it this state. An undo restores the earlier number.
    version = models.PositiveBigIntegerField(default=0)
    changed_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    changed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["round", "case"], name="case_once_in_a_round"),
            models.UniqueConstraint(
                fields=["case"], condition=Q(undecided=True), name="case_in_one_open_round"
            ),
            models.CheckConstraint(
                condition=Q(locked=False) | Q(affiliate__isnull=False),
                name="lock_needs_an_affiliate",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.case} in {self.round}"

    @property
    def position(self) -> Position:
        return Position(
            affiliate_id=self.affiliate_id,
            recommended_id=self.recommended_id,
            locked=self.locked,
            moved_by_hand=self.moved_by_hand,
        )

    @position.setter
    def position(self, position: Position) -> None:
        for name, value in vars(position).items():
            setattr(self, name, value)


class Score(models.Model):
    """A case's scores at all affiliates. One row, since they are read and replaced together."""

    assignment = models.OneToOneField(Assignment, models.CASCADE, related_name="score")
    values = models.JSONField()  # Affiliate id to expected employed; a missing score is absent.
    member_values = models.JSONField(default=dict, blank=True)  # Affiliate id to a list.
    source = models.CharField(max_length=100, default="file")  # Or the version of a model.
    pooled = models.JSONField(default=list, blank=True)  # Ids of affiliates that share one score.

    def __str__(self) -> str:
        return f"scores of {self.assignment}"


class Compatibility(models.Model):
    assignment = models.OneToOneField(Assignment, models.CASCADE, related_name="compatibility")
    values = models.JSONField()  # Affiliate id to true or false; an unknown one is absent.

    def __str__(self) -> str:
        return f"compatibility of {self.assignment}"
