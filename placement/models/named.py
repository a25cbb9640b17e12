from typing import Any

from django.db import models

from placement.files.names import name_key


class Named(models.Model):
    """Something that files refer to by name, in any letter case or spacing."""

    name = models.CharField(max_length=100)
    key = models.TextField(unique=True, editable=False)

    class Meta:
        abstract = True
        ordering = ["key"]
        constraints = [
            models.CheckConstraint(condition=~models.Q(key=""), name="%(class)s_has_a_name")
        ]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.key = name_key(self.name)
        super().save(*args, **kwargs)
