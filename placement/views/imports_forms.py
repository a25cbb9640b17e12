"""What the import pages post."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils import timezone

from placement.files.delimited import check_length_undecoded
from placement.files.limits import MAX_BYTES, MEGABYTE
from placement.files.reading import Source
from placement.files.report import Unreadable
from placement.fiscal import fiscal_year_of
from placement.models.imports import COLUMN

_YEARS_BACK, _YEARS_AHEAD = 20, 2
_MEGABYTES = MAX_BYTES // MEGABYTE
TOO_LARGE = f"This file is larger than {_MEGABYTES} MB, which is the most that Annie reads."


class UploadForm(forms.Form):
    fiscal_year = forms.TypedChoiceField(coerce=int)
    file = forms.FileField(
        help_text=f"An Excel workbook (.xlsx), CSV or TSV, up to {_MEGABYTES} MB.",
        widget=forms.FileInput(attrs={"data-max-bytes": MAX_BYTES, "data-too-large": TOO_LARGE}),
        error_messages={"empty": "This file is empty.", "required": "Choose a file."},
    )

    def __init__(self, data: Any, files: Any, *, asks_year: bool, year: str | None) -> None:
        this_year = fiscal_year_of(timezone.localdate())
        choices = {
            str(each): f"FY{each} (October {each - 1} to September {each})"
            for each in range(this_year + _YEARS_AHEAD, this_year - _YEARS_BACK, -1)
        }
        initial = {"fiscal_year": year if year in choices else this_year}
        super().__init__(data, files, initial=initial)
        if asks_year:
            self.fields["fiscal_year"] = forms.TypedChoiceField(coerce=int, choices=choices)
        else:
            del self.fields["fiscal_year"]

    def clean_file(self) -> Source:
        """What is plainly past the limits is refused here, since storing it would take longer."""
        file: UploadedFile = self.cleaned_data["file"]
        if (file.size or 0) > MAX_BYTES:
            raise forms.ValidationError(TOO_LARGE)
        source = Source(file.name or "", file.read())
        if not source.content.startswith(b"PK"):
            try:
                check_length_undecoded(source.content)
            except Unreadable as refusal:
                raise forms.ValidationError(refusal.message) from refusal
        return source


def pick_answers(posted: QueryDict, preview: Mapping[str, Any] | None) -> dict[str, str]:
    """The answers that the preview offered, less those that only repeat how it was read."""
    if not preview:
        return {}
    offered = {
        question["key"]: [answer for answer, _ in question["options"]]
        for question in preview["questions"]
    }
    for question in preview["settled"]:
        offered[question["key"]] = _list_others(question["options"], question["suggestion"])
    for column in preview["columns"]:
        offered[COLUMN + column["header"]] = _list_others(preview["meanings"], column["meaning"])
    # Browsers rewrite the line breaks in what they post, and a header can hold one.
    given = {_flatten(key): _flatten(posted.getlist(key)[-1]) for key in posted}
    return {
        key: answer
        for key, answers in offered.items()
        for answer in answers
        if given.get(_flatten(key)) == _flatten(answer)
    }


def _list_others(options: list[list[str]], present: str) -> list[str]:
    return [answer for answer, _ in options if answer != present]


def _flatten(text: str) -> str:
    return "\n".join(text.splitlines())
