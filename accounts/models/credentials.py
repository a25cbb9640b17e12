from django.db import models

from accounts.models.users import User


class ApiToken(models.Model):
    """What its owner sees of a token that knox keeps, hashed."""

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=60)
    expires_at = models.DateTimeField()
    # knox's key. A foreign key would be migrated before knox's table has its final form.
    digest = models.CharField(max_length=128, unique=True)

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
