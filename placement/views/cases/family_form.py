"""A family's details, with members or with head counts only."""

from dataclasses import replace
from datetime import date
from itertools import count
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import timezone

from placement.engine.problem import HEAD_COUNTS
from placement.files.records import CaseRecord, MemberRecord
from placement.models import Affiliate, LanguageSynonym, Service, Support
from placement.views.cases.fields import CountryField, DayField, ReasonField
from placement.views.cases.member_form import MemberForm, describe_member, split_languages

MOST_MEMBERS = 60  # Django takes 1,000 fields in a form.
MOST_OF_A_KIND = 999
YES_OR_NO = {"unknown": "Not known", "true": "Yes", "false": "No"}


def _count_field(label: str) -> forms.IntegerField:
    return forms.IntegerField(label=label, required=False, min_value=0, max_value=MOST_OF_A_KIND)


class FamilyForm(forms.Form):
    number = forms.CharField(label="Case number", max_length=60)
    allocated_on = DayField(label="Allocation date", required=False)
    tie = forms.ChoiceField(label="Tied to", required=False)
    urgent = forms.BooleanField(label="Urgent", required=False)
    known = forms.ChoiceField(
        label="What is known",
        choices={"members": "Each member", "counts": "Head counts only"},
        widget=forms.RadioSelect,
    )
    children = _count_field("Children (under 18)")
    adults = _count_field("Adults (18–64)")
    seniors = _count_field("Seniors (65 and over)")
    nationality = CountryField()
    languages = forms.CharField(label="Languages that adults speak", required=False, max_length=500)
    single_parent = forms.NullBooleanField(widget=forms.NullBooleanSelect)
    supports = forms.MultipleChoiceField(
        label="Supports needed", required=False, widget=forms.CheckboxSelectMultiple
    )
    reason = ReasonField(
        label="Reason", required=False, help_text="Needed to change the tie, or to break a rule."
    )

    def __init__(self, data: QueryDict | None, old: CaseRecord, *, erased: bool = False) -> None:
        """For a new family, `old` is blank."""
        self.old = old
        counts_only = bool(old.number) and not old.members
        initial = vars(old) | {
            "known": "counts" if counts_only else "members",
            "languages": ", ".join(old.languages or ()),
            "supports": list(old.support_needs),
        }
        super().__init__(data, initial=initial, use_required_attribute=False)
        self._offer_choices(erased)
        self.services = {
            f"service_{service.pk}": service.name
            for service in Service.objects.exclude(key__in=HEAD_COUNTS)
        }
        for field, name in self.services.items():
            self.fields[field] = _count_field(name[:1].upper() + name[1:])
            self.initial[field] = old.service_needs.get(name)
        self.members = self._list_member_forms(data, erased)

    def _offer_choices(self, erased: bool) -> None:
        open_ = Affiliate.objects.filter(active=True).values_list("name", flat=True)
        ties = dict.fromkeys([*open_, *filter(None, [self.old.tie])])
        supports = Support.objects.filter(medical=False) if erased else Support.objects.all()
        fields: dict[str, Any] = self.fields
        fields["tie"].choices = [("", "No tie"), *((name, name) for name in ties)]
        fields["supports"].choices = [(each.name, each.name) for each in supports]
        fields["single_parent"].widget.choices = list(YES_OR_NO.items())
        if erased:
            del fields["urgent"]

    def _list_member_forms(self, data: QueryDict | None, erased: bool) -> list[MemberForm]:
        if data is None:
            rows = [describe_member(member) for member in self.old.members]
            return [
                MemberForm(prefix=f"member{index}", initial=row, erased=erased)
                for index, row in enumerate(rows or [{}])
            ]
        prefixes = (f"member{index}" for index in range(MOST_MEMBERS))
        sent = [prefix for prefix in prefixes if f"{prefix}-sequence" in data]
        return [MemberForm(data, prefix=prefix, erased=erased) for prefix in sent]

    def add_member_row(self) -> None:
        """Keep what was typed, with no complaints yet, and add a blank row."""
        for form in (self, *self.members):
            form.errors.clear()
        if len(self.members) < MOST_MEMBERS:
            nationality = self.members[0]["nationality"].data if self.members else ""
            row = MemberForm(
                prefix=f"member{len(self.members)}",
                initial={"nationality": nationality},
                erased="urgent" not in self.fields,
            )
            row.visible_fields()[0].field.widget.attrs["autofocus"] = True
            self.members.append(row)

    @property
    def service_fields(self) -> list[forms.BoundField]:
        return [self[field] for field in self.services]

    @property
    def has_errors(self) -> bool:
        return any(form.errors for form in (self, *self.members))

    def read(self) -> CaseRecord | None:
        """The details as typed, or None with the errors on their fields."""
        with_members = bool(self.old.members) or self["known"].data == "members"
        rows = [row for row in self.members if with_members and not row.is_left_out]
        for row in self.members:
            if row not in rows:
                row.errors.clear()
        if self.has_errors:
            return None
        typed = self.cleaned_data
        details = replace(
            self.old,
            number=typed["number"],
            allocated_on=typed["allocated_on"] or self.old.allocated_on,
            tie=typed["tie"] or None,
            urgent=typed.get("urgent", False),
            service_needs={name: typed[key] for key, name in self.services.items() if typed[key]},
            support_needs=tuple(typed["supports"]),
        )
        if not with_members:
            return self._read_counts(details)
        if not rows:
            self.add_error(None, "A family needs at least one person.")
        members = self._read_members(rows, details.allocated_on)
        return None if self.has_errors else replace(details, members=members)

    def _read_counts(self, details: CaseRecord) -> CaseRecord:
        typed = self.cleaned_data
        if typed["languages"] != self.initial["languages"]:
            languages = split_languages(typed["languages"], _load_synonyms())
            details = replace(details, languages=tuple(sorted(languages)) or None)
        return replace(
            details,
            children=typed["children"] or 0,
            adults=typed["adults"] or 0,
            seniors=typed["seniors"] or 0,
            nationality=typed["nationality"],
            single_parent=typed["single_parent"],
        )

    def _read_members(self, rows: list[MemberForm], day: date | None) -> tuple[MemberRecord, ...]:
        on_record = {member.sequence: member for member in self.old.members}
        # A removed member's number is not passed on, or their outcome would go with it.
        unused = count(max(on_record, default=0) + 1)
        synonyms = _load_synonyms()
        day_changed, members = day != self.old.allocated_on, []
        for row in rows:
            sequence = row.cleaned_data["sequence"]
            if sequence in on_record:
                old = on_record.pop(sequence)
            else:
                old = MemberRecord(row=0, sequence=next(unused), age=-1)
            aged_on = day or timezone.localdate()
            members.append(row.build(old, aged_on, day_changed=day_changed, synonyms=synonyms))
        return tuple(members)


def _load_synonyms() -> dict[str, str]:
    return dict(LanguageSynonym.objects.values_list("name", "language"))
