from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator

from placement.engine.lookahead.outlook import MOST_PEOPLE
from placement.engine.problem import (
    COMPATIBILITY,
    LANGUAGE,
    LARGE_FAMILY,
    NATIONALITY,
    SINGLE_PARENT,
)
from placement.models import Round, Support
from placement.models.rounds import OBJECTIVES, PRIORITIES, SOLVERS
from placement.queries.outlook import sum_approved_people

BUILT_IN = {
    LANGUAGE: "Language: an adult speaks English, or a language of the affiliate",
    NATIONALITY: "Nationality: the affiliate serves the family’s",
    LARGE_FAMILY: "Large families: six people or more",
    SINGLE_PARENT: "Single parents",
    COMPATIBILITY: "The compatibility table, if one was imported",
}


class NewRoundForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="Everyone sees it, so name no family here.")
    allocated_on = forms.DateField(
        label="Allocation date",
        help_text="It sets the fiscal year, and ages are taken on it.",
        widget=forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d"),
        validators=[MinValueValidator(date(1975, 1, 1)), MaxValueValidator(date(2100, 1, 1))],
    )


class OptionsForm(NewRoundForm):
    version = forms.IntegerField(widget=forms.HiddenInput)
    supports = forms.MultipleChoiceField(
        label="Send a family only where these are met",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    priority = forms.ChoiceField(choices=PRIORITIES, widget=forms.RadioSelect)
    objective = forms.ChoiceField(
        label="What to aim for",
        choices=OBJECTIVES,
        help_text="All but the first need a score for each member. The headline does not change.",
    )
    max_fill = forms.DecimalField(
        label="Fill to at most (% of yearly capacity)",
        min_value=0,
        max_digits=5,
        decimal_places=2,
        help_text="Agencies commonly go up to 110.",
    )
    min_fill = forms.DecimalField(
        label="Fill to at least (% of yearly capacity)",
        min_value=0,
        max_digits=5,
        decimal_places=2,
        help_text="0 for no minimum. Agencies commonly aim for 90.",
    )
    min_average_size = forms.DecimalField(
        label="Minimum average family size",
        min_value=0,
        max_digits=5,
        decimal_places=3,
        help_text="0 for none. An affiliate’s own figure replaces it.",
    )
    whole_year = forms.BooleanField(
        label="This round places a whole year at once",
        required=False,
        help_text="The two minimums must then be met. In a weekly round they are targets to steer"
        " toward, and never leave a family unplaced.",
    )
    look_ahead = forms.BooleanField(
        label="Keep scarce places for families still to come",
        required=False,
        help_text="It raises the year’s predicted total, and places no fewer people in this round."
        " Not used when a round places a whole year.",
    )
    expected_people = forms.IntegerField(
        label="People expected in the whole fiscal year",
        required=False,
        min_value=1,
        max_value=MOST_PEOPLE,
    )
    spread_evenly = forms.BooleanField(
        label="Spread each affiliate’s arrivals evenly through the year",
        required=False,
        help_text="It steadies their workload, and lowers the predicted total a little.",
    )
    solver = forms.ChoiceField(choices=SOLVERS)
    gap = forms.FloatField(
        min_value=0, max_value=0.5, help_text="0.001 stops within 0.1% of the best possible."
    )
    time_limit = forms.IntegerField(label="Time limit (seconds)", min_value=1, max_value=1200)

    def __init__(self, round_: Round, data: Any) -> None:
        self.added = {f"added-{support.pk}": support for support in Support.objects.all()}
        choices = BUILT_IN | {key: support.name for key, support in self.added.items()}
        off = [f"added-{support.pk}" for support in round_.ignored_supports.all()]
        off += round_.ignored_built_in_supports
        initial = {name: _trim(getattr(round_, name, None)) for name in self.base_fields}
        super().__init__(data, initial=initial | {"supports": [c for c in choices if c not in off]})
        supports = self.fields["supports"]
        assert isinstance(supports, forms.MultipleChoiceField)
        supports.choices = list(choices.items())
        self.fields["expected_people"].help_text = (
            "Count those already placed, and tied families. Leave it empty for the approved"
            f" capacity, {sum_approved_people(round_.fiscal_year):,}. Annie corrects it by the pace"
            " of arrivals."
        )

    def clean(self) -> None:
        if self.cleaned_data["spread_evenly"] and not self.cleaned_data["look_ahead"]:
            self.add_error("spread_evenly", "This works only while scarce places are kept, above.")

    def list_changes(self) -> dict[str, Any]:
        """The arguments of `set_options`."""
        options = dict(self.cleaned_data)
        version, kept = options.pop("version"), options.pop("supports")
        options["ignored_built_in_supports"] = [name for name in BUILT_IN if name not in kept]
        ignored = [support for key, support in self.added.items() if key not in kept]
        return {"seen_version": version, "options": options, "ignored_supports": ignored}


def _trim(value: Any) -> Any:
    if value is None:
        return ""
    return f"{value.normalize():f}" if isinstance(value, Decimal) else value
