"""An affiliate's form, in which lists are typed as names."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any

from django import forms
from django.utils.text import capfirst

from placement.admin.named import NamedForm
from placement.files.countries import country_choices, country_name, find_country
from placement.files.languages import language_name
from placement.files.names import name_key
from placement.models import Support
from placement.queries.administration import load_synonyms

NONE = "none"
_NOT_KNOWN = ("", "not known", "unknown")
_OFFERED = {"": None, "yes": True, "no": False}


class OfferField(forms.TypedChoiceField):
    def __init__(self, label: str) -> None:
        choices = [("", "Not known"), ("yes", "Yes"), ("no", "No")]
        label = capfirst(label)
        super().__init__(
            label=label, choices=choices, coerce=_OFFERED.get, empty_value=None, required=False
        )

    def prepare_value(self, value: Any) -> Any:
        return ("yes" if value else "no") if isinstance(value, bool) else value


class ListField(forms.CharField):
    def __init__(self, help_text: str) -> None:
        widget = forms.Textarea({"rows": 3})
        super().__init__(required=False, max_length=10_000, widget=widget, help_text=help_text)


class AffiliateForm(NamedForm):
    aliases = ListField(
        "Other names that files use for it, one on each line. "
        "A former name is added here by itself."
    )
    languages = ListField(
        "Separated by commas. English is always served: type “none” for no other. "
        "Leave it empty if not known."
    )
    nationalities = ListField(
        "Countries, separated by commas. Type “none” if it serves none. "
        "Leave it empty if not known."
    )
    large_families = OfferField("Large families (six or more people)")
    single_parents = OfferField("Single parents")
    min_average_size = forms.DecimalField(
        label="Minimum average family size",
        required=False,
        min_value=0,
        max_digits=5,
        decimal_places=3,
        help_text="Leave it empty to use each round’s own.",
    )

    class Meta:
        help_texts = {"active": "An inactive affiliate gets no new families, and keeps its record."}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        affiliate = self.instance
        self.initial["languages"] = join_names(affiliate.languages)
        self.initial["nationalities"] = join_names(name_countries(affiliate.nationalities))
        if affiliate.pk:
            self.initial["aliases"] = "\n".join(alias.name for alias in affiliate.aliases.all())
            for offer in affiliate.offers.all():
                self.initial[name_offer_field(Support(pk=offer.support_id))] = offer.offered

    def clean_aliases(self) -> list[str]:
        return [line.strip() for line in self.cleaned_data["aliases"].splitlines() if line.strip()]

    def clean_languages(self) -> list[str] | None:
        if (parts := _split(self.cleaned_data["languages"], r"[,;\r\n]")) is None:
            return None
        synonyms = load_synonyms()
        return sorted({language_name(part, synonyms) for part in parts})

    def clean_nationalities(self) -> list[str] | None:
        if (parts := _split(self.cleaned_data["nationalities"], r"[;\r\n]")) is None:
            return None
        return sorted({code for part in parts for code in _find_countries(part)})


def name_offer_field(support: Support) -> str:
    return f"offer_{support.pk}"


def name_countries(codes: Sequence[str] | None) -> list[str] | None:
    return None if codes is None else sorted(map(country_name, codes))


def join_names(names: Sequence[str] | None) -> str:
    return "" if names is None else ", ".join(names) or NONE


def _split(text: str, separators: str) -> list[str] | None:
    if name_key(text) in _NOT_KNOWN:
        return None
    parts = [part.strip() for part in re.split(separators, text) if part.strip(" \t,")]
    names = [part for part in parts if name_key(part) != NONE]
    if not parts:
        return None
    if names and len(names) < len(parts):
        raise forms.ValidationError("Give either names or “none”.")
    return names


def _find_countries(text: str) -> list[str]:
    """A comma may part two countries, or stand within one name: “Congo, Dem. Rep.”"""
    pieces, codes = [piece.strip() for piece in text.split(",") if piece.strip()], []
    while pieces:
        if len(pieces) > 1 and (code := find_country(", ".join(pieces[:2]))):
            del pieces[:2]
        elif not (code := find_country(piece := pieces.pop(0))):
            raise forms.ValidationError(_explain_unknown_country(piece))
        codes.append(code)
    return codes


def _explain_unknown_country(text: str) -> str:
    names = [name for _, name in country_choices()]
    alike = [name for name in names if text.casefold() in name.casefold().split()]
    alike = alike[:3] or get_close_matches(text.title(), names, n=1)
    hint = f"Did you mean {' or '.join(alike)}?" if alike else "Use its name or three-letter code."
    return f"“{text}” does not name one country. {hint}"
