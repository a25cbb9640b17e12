"""The history, one event, a download of events, and the board as it stood after one."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.db.models import Model, QuerySet
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_http_methods

from accounts import audit
from accounts.access import SignedInRequest, requires
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from placement.actions.disclosures import record_event_view, record_history_export
from placement.files.writing import Cell
from placement.files.xlsx_stream import MOST_ROWS
from placement.models import Affiliate, Case, Round
from placement.queries.board import build_board
from placement.queries.history import Filters, find_events, iterate_batches, load_page
from placement.queries.history_entries import CHANGES_IN_A_LIST, HEADER, describe_events, list_cells
from placement.queries.masking import Mask
from placement.queries.replay import list_departed, replay_round
from placement.queries.snapshots import Snapshot
from placement.views.downloads import download_table
from placement.views.history_forms import FilterForm


@require_http_methods(["GET", "POST"])
@requires(Permission.VIEW_AUDIT)
def show_history(request: SignedInRequest) -> HttpResponse:
    """The search is posted, since someone may type a name, and leads to an address with ids."""
    is_search = request.method == "POST"
    form = FilterForm((request.POST if is_search else request.GET).dict())
    if not form.is_valid():
        return render(request, "placement/history/history.html", {"form": form})
    filters = form.read_filters()
    if is_search:
        return redirect(_locate(filters))
    if case := Case.objects.filter(pk=filters.case or 0).first():
        form.data = {**form.data, "case_number": case.number}
    data = form.cleaned_data
    page = load_page(find_events(filters), before=data["before"], after=data["after"])
    context = {
        "form": form,
        "filters": filters,
        "case": case,
        "query": _encode(filters),
        "page": page,
        "entries": describe_events(page.events, Mask.for_user(request.user), filters.case),
        "changes_shown": CHANGES_IN_A_LIST,
    }
    return render(request, "placement/history/history.html", context)


@require_GET
@requires(Permission.VIEW_AUDIT)
def show_event(request: SignedInRequest, number: int) -> HttpResponse:
    event = get_object_or_404(AuditEvent.objects.prefetch_related("details"), number=number)
    (entry,) = describe_events([event], Mask.for_user(request.user))
    if entry.revealed_cases:
        record_event_view(actor=request.user, number=number, case_ids=entry.revealed_cases)
    context = {
        "entry": entry,
        "event": event,
        "changes": list(entry.changes),
        "personal_changes": list(entry.personal_changes),
    }
    return render(request, "placement/history/event.html", context)


@require_GET
@requires(Permission.VIEW_AUDIT)
def download_history(request: SignedInRequest, file_format: str) -> HttpResponseBase:
    form = FilterForm(request.GET.dict())
    if file_format not in ("csv", "xlsx"):
        raise Http404
    if not form.is_valid():
        return render(request, "placement/history/history.html", {"form": form}, status=400)
    filters = form.read_filters()
    events = find_events(filters).filter(number__lte=audit.latest_number())
    if file_format == "xlsx" and events[MOST_ROWS:].exists():
        messages.error(
            request,
            f"A workbook holds up to {MOST_ROWS:,} events. Narrow the search, or download CSV.",
        )
        return redirect(_locate(filters))
    about = _list_subjects(filters)
    shown = {name: value for name, value in asdict(filters).items() if value}
    shown |= {name: str(subject) for name, subject in about.items()}
    record_history_export(
        actor=request.user, file_format=file_format, filters=shown, about=about.values()
    )
    rows = _list_rows(events, Mask.for_user(request.user), filters.case)
    return download_table("history", file_format, HEADER, rows)


@require_GET
@requires(Permission.VIEW_AUDIT)
def show_replay(request: SignedInRequest, round_id: int, number: int) -> HttpResponse:
    round_ = get_object_or_404(Round, pk=round_id)
    event = get_object_or_404(AuditEvent, number=number)
    replay = replay_round(round_, number)
    context = {
        "round": round_,
        "event": event,
        "replay": replay,
        "departed": list_departed(replay),
        "board": build_board(Snapshot(replay.state, number), Mask.for_user(request.user)),
    }
    return render(request, "placement/history/replay.html", context)


def _encode(filters: Filters) -> str:
    return urlencode({k: v for k, v in asdict(filters).items() if v not in (None, "")})


def _locate(filters: Filters) -> str:
    return f"{reverse('history')}?{_encode(filters)}".removesuffix("?")


def _list_subjects(filters: Filters) -> dict[str, Model]:
    models: dict[str, Any] = {"round": Round, "case": Case, "affiliate": Affiliate, "person": User}
    found = {
        name: model.objects.filter(pk=getattr(filters, name)).first()
        for name, model in models.items()
    }
    return {name: subject for name, subject in found.items() if subject}


def _list_rows(events: QuerySet[AuditEvent], mask: Mask, case: int | None) -> Iterator[list[Cell]]:
    for batch in iterate_batches(events):
        yield from map(list_cells, describe_events(batch, mask, case))
