"""The list of rounds, and the pages around a board."""

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_GET, require_http_methods

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission
from accounts.writes import Refused
from placement.actions import rounds
from placement.actions.disclosures import record_download
from placement.files.placements import HEADER, cells
from placement.models import Round
from placement.queries.masking import Mask
from placement.queries.placements import list_placements
from placement.queries.round_state import load_round
from placement.queries.rounds import count_families, search_rounds, suggest_name
from placement.views.board.forms import ReasonForm
from placement.views.downloads import download_table
from placement.views.round_forms import NewRoundForm, OptionsForm

PAGE_SIZE = 25


class SearchForm(forms.Form):
    q = forms.CharField(label="Round name or case number", required=False, max_length=100)
    status = forms.ChoiceField(choices=[("", "Any"), *Round.Status.choices], required=False)


@requires(Permission.VIEW_BOARDS)
@require_GET
def list_rounds(request: SignedInRequest) -> HttpResponse:
    form = SearchForm(request.GET)
    found = Round.objects.none()
    if form.is_valid():
        found = search_rounds(form.cleaned_data["q"], form.cleaned_data["status"])
    page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    counts = count_families(list(page))
    rows = [(round_, counts.get(round_.pk)) for round_ in page]
    context = {"form": form, "page": page, "rows": rows}
    return render(request, "placement/rounds/list.html", context)


@requires(Permission.EDIT_ROUND)
@require_http_methods(["GET", "POST"])
def create_round(request: SignedInRequest) -> HttpResponse:
    today = timezone.localdate()
    initial = {"name": suggest_name(today), "allocated_on": today}
    form = NewRoundForm(request.POST or None, initial=initial)
    if form.is_valid():
        try:
            round_ = rounds.create_round(actor=request.user, **form.cleaned_data)
            return redirect("board", round_.pk)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return render(request, "placement/rounds/new.html", {"form": form})


@requires(Permission.EDIT_ROUND)
@require_http_methods(["GET", "POST"])
def set_options(request: SignedInRequest, round_id: int) -> HttpResponse:
    round_ = get_object_or_404(Round, pk=round_id)
    form = OptionsForm(round_, request.POST or None)
    if form.is_valid():
        try:
            rounds.set_options(actor=request.user, round_id=round_id, **form.list_changes())
            return redirect("board", round_id)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return render(request, "placement/rounds/options.html", {"form": form, "round": round_})


@requires(Permission.EDIT_ROUND)
@require_http_methods(["GET", "POST"])
def delete_round(request: SignedInRequest, round_id: int) -> HttpResponse:
    round_ = get_object_or_404(Round, pk=round_id)
    form = ReasonForm(request.POST or None)
    if form.is_valid():
        try:
            rounds.delete_round(actor=request.user, round_id=round_id, **form.cleaned_data)
            messages.success(request, f"Round “{round_}” was deleted.")
            return redirect("rounds")
        except Refused as refusal:
            form.add_error(None, str(refusal))
    own = round_.assignments.filter(carried_over=False).count()
    context = {"form": form, "round": round_, "own": own}
    return render(request, "placement/rounds/delete.html", context)


@requires(Permission.VIEW_BOARDS)
@require_GET
def download_placements(
    request: SignedInRequest, round_id: int, file_format: str
) -> HttpResponseBase:
    if file_format not in ("csv", "xlsx"):
        raise Http404
    round_ = get_object_or_404(Round, pk=round_id)
    rows = list_placements(load_round(round_), Mask.for_user(request.user))
    record_download(actor=request.user, round_=round_, file_format=file_format)
    name = round_.name if round_.is_approved else f"{round_} {round_.status}"
    return download_table(name, file_format, HEADER, map(cells, rows))
