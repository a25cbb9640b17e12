from django.db import models

from accounts.models.users import User


class ApiToken(models.Model):
    """The name and number of a token that knox keeps, hashed."""

    secret = models.OneToOneField("knox.AuthToken", models.CASCADE, related_name="+")
    name = models.CharField(max_length=60)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name


class RecoveryCode(models.Model):
    """Stands in for the authenticator app once, and is then deleted."""

    user = models.ForeignKey(User, models.CASCADE, related_name="recovery_codes")
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"recovery code {self.pk}"
