from collections.abc import Mapping
from typing import Any

from django import forms

from scoring.backtests.models import BackTest
from scoring.backtests.queries import count_testable_years
from scoring.learning.model import METHODS, SCORING_METHODS

MOST_PLACES = 100_000


class BackTestForm(forms.Form):
    fiscal_year = forms.TypedChoiceField(
        coerce=int, help_text="The model for it learns only from people who arrived earlier."
    )
    method = forms.ChoiceField(
        label="Kind of model", choices=[(each, METHODS[each]) for each in SCORING_METHODS]
    )
    thorough = forms.BooleanField(
        label="Search thoroughly",
        required=False,
        help_text="Takes several times as long. Each placement is then within 0.1% of the best "
        "possible, instead of 1%.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.years = count_testable_years()
        self.fields["fiscal_year"].choices = [  # type: ignore[attr-defined]
            (year, f"FY{year}: {count:,} free families") for year, count in self.years.items()
        ]


class CapacitiesForm(forms.Form):
    """A field for each affiliate, named by its id."""

    def __init__(self, data: Any, backtest: BackTest, tried: Mapping[str, int]) -> None:
        super().__init__(data)
        self._before = {}
        for row in backtest.result["capacities"]:
            key = str(backtest.affiliate_ids[row["name"]])
            self._before[key] = row["capacity"]
            self.fields[key] = forms.IntegerField(
                label=row["name"],
                min_value=0,
                max_value=MOST_PLACES,
                initial=tried.get(key, row["capacity"]),
            )

    def list_changes(self) -> dict[int, int]:
        tried = self.cleaned_data
        return {int(key): tried[key] for key in tried if tried[key] != self._before[key]}
