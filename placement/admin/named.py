"""What the sections for named records share."""

from collections.abc import Iterable
from typing import Any, ClassVar, TypeVar

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse

from accounts.admin_site import Section, get_actor
from accounts.roles import Permission
from placement.actions.vocabulary import delete_record
from placement.models import Round
from placement.models.named import Named
from placement.queries.administration import explain_why_kept, fingerprint_record

N = TypeVar("N", bound=Named)


class NamedForm(forms.ModelForm[Any]):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["seen"] = fingerprint_record(self.instance)


class NamedSection(Section[N]):
    required_permission = Permission.MANAGE_AFFILIATES
    form = NamedForm
    search_fields: ClassVar[tuple[str, ...]] = ("name",)
    deletable = True

    def save_through_action(self, request: HttpRequest, pk: int | None, data: dict[str, Any]) -> N:
        raise NotImplementedError

    def save_model(self, request: HttpRequest, obj: N, form: NamedForm, change: bool) -> None:
        saved = self.save_through_action(request, obj.pk, form.cleaned_data)
        obj.pk, obj.name = saved.pk, saved.name

    def delete_model(self, request: HttpRequest, obj: N) -> None:
        seen = request.POST.get("seen", "")
        delete_record(actor=get_actor(request), model=self.model, record_id=obj.pk, seen=seen)

    def render_delete_form(self, request: HttpRequest, context: dict[str, Any]) -> HttpResponse:
        record = context["object"]
        context |= {"seen": fingerprint_record(record), "obstacle": explain_why_kept(record)}
        return super().render_delete_form(request, context)


def name_outdated_boards(request: HttpRequest, boards: Iterable[Round]) -> None:
    names = [f"“{board}”" for board in boards]
    if names:
        subject = "This open board is" if len(names) == 1 else "These open boards are"
        messages.info(
            request, f"{subject} now out of date, which officers will see: {', '.join(names)}."
        )
