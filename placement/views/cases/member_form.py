"""One member of a family, on the family's form."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from django import forms
from django.utils import timezone

from placement.files.languages import language_name
from placement.files.records import MemberRecord
from placement.views.cases.fields import CountryField, DayField

OLDEST = 120
RELATIONSHIPS = {
    "": "Not known",
    "principal": "Principal applicant",
    "spouse": "Spouse",
    "child": "Child",
    "relative": "Other relative",
}
SEXES = {"": "Not known", "F": "Female", "M": "Male", "X": "Other"}


def split_languages(text: str, synonyms: Mapping[str, str]) -> list[str]:
    parts = (part.strip() for part in re.split("[,;]", text))
    return list(dict.fromkeys(language_name(part, synonyms) for part in parts if part))


def describe_member(member: MemberRecord) -> dict[str, Any]:
    """The form's values for a member on record."""
    spoken = {
        f"speaks_{wanted}": ", ".join(n for n, level in member.languages.items() if level == wanted)
        for wanted in ("good", "some")
    }
    return vars(member) | spoken | {"medical_conditions": "; ".join(member.medical_conditions)}


class MemberForm(forms.Form):
    sequence = forms.IntegerField(required=False, widget=forms.HiddenInput)  # None if new.
    name = forms.CharField(label="Name (optional)", required=False, max_length=500)
    relationship = forms.ChoiceField(choices=RELATIONSHIPS, required=False)
    sex = forms.ChoiceField(choices=SEXES, required=False)
    birth_date = DayField(required=False)
    age = forms.IntegerField(label="Or age", required=False, min_value=0, max_value=OLDEST)
    nationality = CountryField()
    speaks_good = forms.CharField(label="Speaks well", required=False, max_length=500)
    speaks_some = forms.CharField(label="Speaks some", required=False, max_length=500)
    education = forms.CharField(required=False, max_length=500)
    medical_conditions = forms.CharField(required=False, max_length=5000)
    remove = forms.BooleanField(label="Remove from the family", required=False)

    def __init__(self, *args: Any, erased: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        if erased:
            for name in ("name", "birth_date", "medical_conditions"):
                del self.fields[name]
            self.fields["age"].label = "Age"

    @property
    def is_left_out(self) -> bool:
        """Removed, or a spare row in which nothing was typed."""
        typed = (self[name].data for name in self.fields if name != "nationality")
        return bool(self["remove"].data) or not any(typed)

    def build(
        self, old: MemberRecord, day: date, *, day_changed: bool, synonyms: Mapping[str, str]
    ) -> MemberRecord:
        """`old` with what was typed, aged on `day`. Adds an error if the age cannot be told."""
        typed, shown = self.cleaned_data, describe_member(old)
        member = replace(
            old,
            name=typed.get("name", ""),
            birth_date=typed.get("birth_date"),
            age=self._settle_age(old, day, day_changed),
            **{name: typed[name] for name in ("relationship", "sex", "nationality", "education")},
        )
        # Lists are split again only if they were edited: an imported item may hold a separator.
        if (conditions := typed.get("medical_conditions", "")) != shown["medical_conditions"]:
            parts = (part.strip() for part in conditions.split(";"))
            member = replace(member, medical_conditions=tuple(filter(None, parts)))
        if any(typed[name] != shown[name] for name in ("speaks_good", "speaks_some")):
            languages = {name: level for name, level in old.languages.items() if level == "none"}
            for level in ("some", "good"):
                spoken = split_languages(typed[f"speaks_{level}"], synonyms)
                languages |= dict.fromkeys(spoken, level)
            member = replace(member, languages=languages)
        return member

    def _settle_age(self, old: MemberRecord, day: date, day_changed: bool) -> int:
        born: date | None = self.cleaned_data.get("birth_date")
        age: int | None = self.cleaned_data["age"]
        if born is None:
            if age is None:
                self.add_error("age", "Give a birth date or an age.")
            return age or 0
        if (born, age, day_changed) == (old.birth_date, old.age, False):
            return old.age
        # A baby born since the allocation is 0.
        actual = max(0, day.year - born.year - ((day.month, day.day) < (born.month, born.day)))
        if born > timezone.localdate():
            self.add_error("birth_date", "This date is in the future.")
        elif actual > OLDEST:
            self.add_error("birth_date", "Check the year of this date.")
        elif age not in (None, old.age, actual):
            self.add_error("age", f"By the birth date, the age on allocation is {actual}.")
        return actual
