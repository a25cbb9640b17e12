"""What an administrator can do to an account, and the forms for it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import forms

from accounts.actions import users
from accounts.forms import make_password_field
from accounts.models import User
from accounts.roles import Role

_ROLES = {
    Role.OFFICER: "Placement officer: imports, places and submits rounds",
    Role.SUPERVISOR: "Supervisor: all of that, and approves, audits and erases",
    Role.ADMINISTRATOR: "Administrator: keeps affiliates and users, and sees no cases",
    Role.VIEWER: "Viewer: reads boards, without names, birth dates or medical details",
}
_TEMPORARY_HELP = (
    "At least 12 characters. Pass it on in person or by phone. They must change it on signing in."
)


class _RolesForm(forms.ModelForm[User]):
    roles = forms.TypedMultipleChoiceField(
        choices=list(_ROLES.items()),
        coerce=Role,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Choose at least one role."},
    )


class NewUserForm(_RolesForm):
    temporary_password = make_password_field(
        "Temporary password", new=True, help_text=_TEMPORARY_HELP
    )

    def clean_username(self) -> str:
        name = User.normalize_username(str(self.cleaned_data["username"]))
        if User.objects.find(name):
            raise forms.ValidationError("There is already an account of that name.")
        return name


class UserForm(_RolesForm):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        user = self.instance
        self.initial.update(roles=user.roles, seen=f"{user.full_name}|{','.join(user.roles)}")

    def clean(self) -> None:
        super().clean()
        if self.data.get("seen") != self.initial["seen"]:
            raise forms.ValidationError(
                "Someone else has changed this account. Open it again to see how it stands."
            )


class _PasswordResetForm(forms.Form):
    password = make_password_field("Temporary password", new=True, help_text=_TEMPORARY_HELP)


@dataclass(frozen=True, kw_only=True)
class Operation:
    label: str
    explanation: str
    done: str  # The user's name fills the braces.
    run: Callable[..., None]
    applies: Callable[[User, User], bool]  # To the actor and the user.
    form: type[forms.Form] = forms.Form


OPERATIONS = {
    "unlock": Operation(
        label="Unlock",
        explanation="They can try to sign in again at once. If the failed attempts were not"
        " theirs, someone may be guessing their password.",
        done="{} is unlocked.",
        run=users.unlock_user,
        applies=lambda actor, user: users.is_locked(user),
    ),
    "reset_password": Operation(
        label="Reset password",
        explanation="First make sure who is asking. This ends their sessions and API tokens.",
        done="{} has a temporary password.",
        run=users.reset_password,
        applies=lambda actor, user: user != actor,
        form=_PasswordResetForm,
    ),
    "reset_two_step": Operation(
        label="Reset two-step sign-in",
        explanation="For a lost phone. First make sure who is asking. This removes their"
        " authenticator app and recovery codes, and ends their sessions and API tokens.",
        done="{} can sign in with the password alone, and set up two-step sign-in again.",
        run=users.reset_two_step,
        applies=lambda actor, user: user != actor and user.has_two_step,
    ),
    "deactivate": Operation(
        label="Deactivate",
        explanation="They can no longer sign in, and their sessions and API tokens end for good."
        " What they did stays in the history.",
        done="{} is deactivated.",
        run=users.deactivate_user,
        applies=lambda actor, user: user.is_active,
    ),
    "reactivate": Operation(
        label="Reactivate",
        explanation="They can sign in again, with the password and roles that they had.",
        done="{} is active again.",
        run=users.reactivate_user,
        applies=lambda actor, user: not user.is_active,
    ),
}
