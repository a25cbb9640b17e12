"""The forms for signing in and for the account page."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms

from accounts.actions import tokens
from accounts.actions.sign_in import confirm_password
from accounts.models import User
from accounts.writes import Refused

PASSWORD_HELP = "At least 12 characters. A few unrelated words are strong and easy to remember."
_AS_TYPED = {"autocapitalize": "none", "spellcheck": "false"}


def make_password_field(label: str, *, new: bool = False, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password" if new else "current-password"})
    return forms.CharField(label=label, strip=False, widget=widget, help_text=help_text)


def _make_code_field(label: str, help_text: str = "", **attrs: Any) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "one-time-code", **_AS_TYPED, **attrs})
    return forms.CharField(label=label, max_length=40, widget=widget, help_text=help_text)


@contextmanager
def showing_refusal(form: forms.BaseForm, field: str | None = None) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        form.add_error(field, str(refusal))


class SignInForm(forms.Form):
    username = forms.CharField(
        max_length=150,
        widget=forms.TextInput({"autocomplete": "username", "autofocus": True, **_AS_TYPED}),
    )
    password = make_password_field("Password")

    def clean_username(self) -> str:
        return User.normalize_username(str(self.cleaned_data["username"]))


class CodeForm(forms.Form):
    code = _make_code_field(
        "Code",
        "The six digits in your authenticator app. Without your phone, use a recovery code.",
        autofocus=True,
    )


class ConfirmForm(forms.Form):
    """Asks for the password again, since a computer may have been left signed in."""

    current_password = make_password_field("Your current password")

    def __init__(self, user: User, data: Any) -> None:
        super().__init__(data or None)
        self.user = user

    def clean_current_password(self) -> None:
        try:
            confirm_password(actor=self.user, password=self.cleaned_data["current_password"])
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None


class PasswordChangeForm(ConfirmForm):
    password = make_password_field("New password", new=True, help_text=PASSWORD_HELP)
    repeated = make_password_field("New password again", new=True)

    def clean_repeated(self) -> None:
        if self.cleaned_data["repeated"] != self.data.get("password"):
            raise forms.ValidationError("The two passwords differ.")


class TwoStepForm(ConfirmForm):
    code = _make_code_field("Six-digit code from the app", inputmode="numeric")


class TokenForm(ConfirmForm):
    name = forms.CharField(
        max_length=tokens.MAX_NAME_LENGTH, help_text="What will use it, such as “Monthly report”."
    )
    days = forms.IntegerField(
        label="Days until it expires", min_value=1, max_value=tokens.MAX_DAYS, initial=90
    )
    field_order = ["name", "days"]
