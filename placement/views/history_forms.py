"""What the history's addresses may hold: ids, a kind and dates. Never anything typed freely."""

from datetime import date
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from accounts.access import LARGEST_ID
from accounts.audit import Event
from accounts.models import User
from placement.models import Affiliate, Case, Round
from placement.queries.history import Filters


class _LongSelect(forms.Select):
    """Django renders a template for each option, which with years of rounds is half the page."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        rows = ((pk, " selected" * (pk == str(value)), label) for pk, label in self.choices)
        options = format_html_join("", '<option value="{}"{}>{}</option>', rows)
        attributes = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<select name="{}"{}>{}</select>', name, attributes, options)


def _id_field(label: str = "", widget: Any = forms.HiddenInput) -> forms.IntegerField:
    return forms.IntegerField(
        label=label, required=False, min_value=0, max_value=LARGEST_ID, widget=widget
    )


def _day_field(label: str) -> forms.DateField:
    return forms.DateField(
        label=label,
        required=False,
        input_formats=["%Y-%m-%d"],
        validators=[MinValueValidator(date(1970, 1, 2)), MaxValueValidator(date(9000, 1, 1))],
        widget=forms.DateInput({"type": "date"}),
    )


class FilterForm(forms.Form):
    """An id is taken even when its record is gone, since its events remain."""

    round = _id_field("Round", _LongSelect)
    case = _id_field()
    case_number = forms.CharField(required=False, widget=forms.TextInput({"size": 12}))
    affiliate = _id_field("Affiliate", _LongSelect)
    person = _id_field("Person", _LongSelect)
    kind = forms.ChoiceField(
        required=False,
        choices=[("", "Any"), *sorted((kind.value, kind.label.capitalize()) for kind in Event)],
    )
    since = _day_field("From")
    until = _day_field("To")
    before = _id_field()
    after = _id_field()

    def __init__(self, data: dict[str, str]) -> None:
        super().__init__(data, label_suffix="")
        for name, model in (("round", Round), ("affiliate", Affiliate), ("person", User)):
            options = {str(record.pk): str(record) for record in self._list(model)}
            if (chosen := data.get(name, "")).isdecimal():
                options.setdefault(chosen, "One that was removed")
            self.fields[name].widget.choices = [("", "Any"), *options.items()]

    @staticmethod
    def _list(model: Any) -> Any:
        return model.objects.only("name") if model is Round else model.objects.all()

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if number := data.get("case_number"):
            exact = Case.objects.filter(number=number)
            found = list(exact or Case.objects.filter(number__iexact=number)[:2])
            if len(found) == 1:
                data["case"] = found[0].pk
            else:
                self.add_error("case_number", "There is no case with this number.")
        if data.get("since") and data.get("until") and data["since"] > data["until"]:
            self.add_error("until", "This is before the first date.")
        return data

    def read_filters(self) -> Filters:
        return Filters(**{name: self.cleaned_data[name] for name in Filters.__annotations__})


class NotedEndForm(forms.Form):
    number = forms.IntegerField(label="Event number", min_value=1, max_value=LARGEST_ID)
    digest = forms.RegexField(
        r"^\s*(?:[0-9a-fA-F]\s*){64}$",
        error_messages={"invalid": "A digest has 64 characters, each 0 to 9 or a to f."},
    )
