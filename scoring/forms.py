from typing import Any

from django import forms

from scoring.learning.groups import MIN_AFFILIATE_ROWS
from scoring.learning.people import LABELS, label_feature
from scoring.queries import list_further_columns


class TrainingForm(forms.Form):
    left_out = forms.MultipleChoiceField(
        label="Leave out",
        required=False,
        widget=forms.CheckboxSelectMultiple(attrs={"class": "feature-choices"}),
        help_text="The model will not see what you tick. Other details can still hint at it, so "
        "the report compares results by sex and origin either way.",
    )
    test_from = forms.DateField(
        label="Test on arrivals from",
        required=False,
        widget=forms.DateInput(attrs={"type": "date"}),
        help_text="The model learns only from earlier arrivals. Empty: test on the latest fifth.",
    )
    min_affiliate_rows = forms.IntegerField(
        label="Past people that an affiliate needs for its own scores",
        initial=MIN_AFFILIATE_ROWS,
        min_value=20,
        max_value=100_000,
        help_text="Affiliates with fewer, and new ones, share one pooled score.",
    )
    resamples = forms.IntegerField(
        label="Resamples for the ranges",
        initial=1000,
        min_value=20,
        max_value=2000,
        help_text="Nearly all of the training time goes to these. 1,000 take a few minutes.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        labels = {key: label_feature(key) for key in [*LABELS, *list_further_columns()]}
        choices = [(key, label[:1].upper() + label[1:]) for key, label in labels.items()]
        self.fields["left_out"].choices = choices  # type: ignore[attr-defined]


class ActivationForm(forms.Form):
    method = forms.CharField(required=False)
    seen = forms.IntegerField()


class NationalFiguresForm(forms.Form):
    file = forms.FileField(
        help_text="CSV or xlsx, with the columns Quarter (such as 2024 Q3), Employment ratio and "
        "Unemployment rate, both in percent. Monthly rows with a date are averaged."
    )
