from dataclasses import asdict, astuple, fields
from typing import Any

from django import forms
from django.http import QueryDict

from placement.actions.capacities import CapacityChange
from placement.models import Capacity, Service
from placement.queries.capacities import CapacityRow, Figures

FIRST_YEAR, LAST_YEAR = 1980, 2200
LARGEST = 1_000_000
_FIGURES = [field.name for field in fields(Figures)]


class YearForm(forms.Form):
    year = forms.IntegerField(label="Fiscal year", min_value=FIRST_YEAR, max_value=LAST_YEAR)


class ListForm(YearForm):
    service = forms.ModelChoiceField(Service.objects.order_by("id"), empty_label=None)
    q = forms.CharField(label="Search", required=False, widget=forms.SearchInput)


class ReasonForm(forms.Form):
    reason = forms.CharField(
        required=False,
        max_length=500,
        widget=forms.TextInput(
            {"aria-label": "Reason (optional)", "placeholder": "Reason (optional)", "size": 50}
        ),
    )


class RowForm(forms.Form):
    """One affiliate's figures, with those that the page showed."""

    seen = forms.RegexField(r"^[0-9]{0,10}(,[0-9]{0,10}){3}$", widget=forms.HiddenInput)

    def __init__(self, row: CapacityRow, data: QueryDict | None = None) -> None:
        initial = {name: value or "" for name, value in asdict(row.figures).items()}
        initial |= {"capacity": row.figures.capacity, "round_maximum": row.figures.round_maximum}
        seen = ",".join("" if value is None else str(value) for value in astuple(row.figures))
        prefix = str(row.affiliate.pk)
        posted = data if data and f"{prefix}-seen" in data else None
        super().__init__(posted, prefix=prefix, initial=initial | {"seen": seen})
        self.row = row
        for name in _FIGURES:
            label = f"{Capacity._meta.get_field(name).verbose_name} at {row.affiliate}"  # type: ignore[union-attr]
            # A larger figure from a file must not stop the rest of the list from being saved.
            largest = max(LARGEST, getattr(row.figures, name) or 0)
            self.fields[name] = forms.IntegerField(
                required=False,
                min_value=0,
                max_value=largest,
                widget=forms.NumberInput({"aria-label": label}),
            )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for least, most, message in (
            ("minimum", "capacity", "Above the yearly capacity."),
            ("round_minimum", "round_maximum", "Above the most per round."),
        ):
            if data.get(most) is not None and (data.get(least) or 0) > data[most]:
                self.add_error(least, message)
        return data

    def read_change(self) -> CapacityChange:
        seen = [int(part) if part else None for part in self.cleaned_data["seen"].split(",")]
        wanted = [self.cleaned_data[name] for name in _FIGURES]
        return CapacityChange(
            affiliate=self.row.affiliate, seen=_as_figures(seen), wanted=_as_figures(wanted)
        )


def _as_figures(values: list[int | None]) -> Figures:
    capacity, minimum, round_maximum, round_minimum = values
    return Figures(capacity, minimum or 0, round_maximum, round_minimum or 0)
