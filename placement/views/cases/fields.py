"""What the families' forms share."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django import forms
from django.core.validators import MinValueValidator

from accounts.writes import Refused
from placement.actions.case_guards import BreaksRules
from placement.actions.positions import Stale
from placement.files.countries import country_choices

EARLIEST = date(1900, 1, 1)


class DayField(forms.DateField):
    """ISO only, as browsers send it, so that day and month are never guessed."""

    default_validators = [MinValueValidator(EARLIEST, "Check the year of this date.")]

    def __init__(self, **options: Any) -> None:
        widget = forms.DateInput(format="%Y-%m-%d", attrs={"type": "date"})
        super().__init__(widget=widget, input_formats=["%Y-%m-%d"], **options)


class CountryField(forms.ChoiceField):
    def __init__(self, *, empty: str = "Not known") -> None:
        super().__init__(required=False, choices=lambda: [("", empty), *country_choices()])


class ReasonField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=2000, widget=forms.Textarea({"rows": 2}), **options)


@dataclass
class Attempt:
    """A form's try at an action. The hidden `seen` and `accepted` of its next try come from it."""

    seen: str
    accepted: str = ""
    done: bool = False
    stale: bool = False
    refusal: str = ""
    breaches: list[str] = field(default_factory=list)

    @contextmanager
    def catching(self) -> Iterator[None]:
        try:
            yield
        except BreaksRules as refusal:
            if refusal.stamp == self.accepted:
                self.refusal = "Give a reason to go ahead."
            self.breaches, self.accepted = refusal.breaches, refusal.stamp
        except Refused as refusal:
            self.stale, self.refusal, self.accepted = isinstance(refusal, Stale), str(refusal), ""
        else:
            self.done = True
