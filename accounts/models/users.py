from typing import ClassVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils.crypto import salted_hmac

from accounts.roles import GRANTS, Permission, Role


class Step(models.TextChoices):
    """What someone must do before anything else. The value is the name of its page."""

    CHANGE_PASSWORD = "password-change", "choose a new password"
    SET_UP_TWO_STEP = "two-step-setup", "set up two-step sign-in"


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username__iexact=username)

    def find(self, username: str) -> "User | None":
        return self.filter(username__iexact=username).first()


class User(AbstractBaseUser):
    """A member of staff. Deactivated rather than deleted, since the audit log refers to them."""

    username = models.CharField(
        max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    full_name = models.CharField(max_length=150, blank=True)
    is_active = models.BooleanField("active", default=True)
    is_officer = models.BooleanField("placement officer", default=False)
    is_supervisor = models.BooleanField("supervisor", default=False)
    is_administrator = models.BooleanField("administrator", default=False)
    is_viewer = models.BooleanField("viewer", default=False)
    must_change_password = models.BooleanField(default=False, editable=False)
    # Raising it ends every session that began before, for good.
    session_epoch = models.PositiveIntegerField(default=0, editable=False)

    objects: ClassVar[UserManager] = UserManager()
    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["username"]
        constraints = [models.UniqueConstraint(Lower("username"), name="username_unique_any_case")]

    def __str__(self) -> str:
        return self.full_name or self.username

    @property
    def roles(self) -> list[Role]:
        return [role for role in Role if getattr(self, f"is_{role}")]

    def describe_roles(self) -> str:
        names = (self._meta.get_field(f"is_{role}").verbose_name for role in self.roles)  # type: ignore[union-attr]
        return ", ".join(map(str, names)).capitalize()

    @property
    def permissions(self) -> frozenset[Permission]:
        if not self.is_active:
            return frozenset()
        return frozenset({Permission.OWN_ACCOUNT}).union(*(GRANTS[role] for role in self.roles))

    def can(self, permission: Permission) -> bool:
        return permission in self.permissions

    @property
    def has_two_step(self) -> bool:
        return bool(self.totpdevice_set.exists())  # type: ignore[attr-defined]

    @property
    def pending_step(self) -> Step | None:
        if self.must_change_password:
            return Step.CHANGE_PASSWORD
        if settings.ANNIE_REQUIRE_TWO_STEP and not self.has_two_step:
            return Step.SET_UP_TWO_STEP
        return None

    def end_sessions(self) -> None:
        self.session_epoch += 1
        self.save(update_fields=["session_epoch"])

    def get_session_auth_hash(self) -> str:
        # Not the password's hash: checking a password renews that after an upgrade of Django,
        # which would sign its owner out. A new password raises the epoch.
        state = f"{self.pk}:{self.session_epoch}"
        return salted_hmac("accounts.User.session", state, algorithm="sha256").hexdigest()
