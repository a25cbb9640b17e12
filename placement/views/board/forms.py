from typing import Any

from django import forms

from placement.models import Affiliate

LARGEST_ID = 2**63 - 1
LARGEST_LIMIT = 1_000_000


def hidden_number(*, required: bool = True) -> forms.IntegerField:
    return forms.IntegerField(
        required=required, min_value=0, max_value=LARGEST_ID, widget=forms.HiddenInput
    )


def free_text(label: str = "Reason", *, required: bool = True, hint: str = "") -> forms.CharField:
    return forms.CharField(
        label=label,
        required=required,
        help_text=hint,
        max_length=4000,
        widget=forms.Textarea(attrs={"rows": 3}),
    )


class VersionsField(forms.CharField):
    """The tiles as the person saw them, such as "12:40 13:0": assignment id and version."""

    def clean(self, value: Any) -> dict[int, int]:
        number = hidden_number()
        pairs = (pair.partition(":") for pair in super().clean(value).split())
        return {number.clean(pk): number.clean(version) for pk, _, version in pairs}


class SeenForm(forms.Form):
    version = hidden_number()


class MoveForm(SeenForm):
    affiliate = hidden_number(required=False)
    shown = forms.CharField(required=False, widget=forms.HiddenInput)
    reason = free_text(required=False, hint="Supervisors see this in the history.")


class LockForm(forms.Form):
    tiles = VersionsField()


class OptimizeForm(forms.Form):
    tiles = VersionsField(required=False)  # To lock first.
    warned = forms.BooleanField(required=False)


class TargetForm(forms.Form):
    target = hidden_number()


class ReasonForm(forms.Form):
    reason = free_text()


class RuleOutForm(forms.Form):
    affiliate = forms.ModelChoiceField(Affiliate.objects.filter(active=True), empty_label="Choose…")
    reason = free_text(hint="Such as a safety concern, or the family’s wish.")


class LinkForm(forms.Form):
    number = forms.CharField(
        label="Case number", max_length=60, help_text="On this board, or from any other round."
    )


class NoteForm(forms.Form):
    text = free_text("Note", hint="Officers and supervisors see notes. Viewers do not.")


class CapacityForm(forms.Form):
    seen_room = hidden_number(required=False)
    limit = forms.IntegerField(
        label="Room in this round",
        required=False,
        min_value=0,
        max_value=LARGEST_LIMIT,
        help_text="Leave it empty to use what the year has left.",
    )
    reason = free_text(required=False, hint="Needed to go beyond what the year has left.")
