"""A round's summary, and its printable sheets."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_GET

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission
from placement.actions.disclosures import record_sheets
from placement.models import Round
from placement.queries.masking import Mask
from placement.queries.round_state import load_round
from placement.queries.sheets import list_sheets
from placement.queries.summary import summarize_round


@require_GET
@requires(Permission.VIEW_BOARDS)
def show_summary(request: SignedInRequest, round_id: int) -> HttpResponse:
    round_ = get_object_or_404(Round, pk=round_id)
    summary = summarize_round(load_round(round_), Mask.for_user(request.user))
    return render(request, "placement/review/summary.html", {"round": round_, "summary": summary})


@require_GET
@requires(Permission.VIEW_BOARDS)
def show_sheets(request: SignedInRequest, round_id: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.select_related("approved_by"), pk=round_id)
    every = list_sheets(round_, Mask.for_user(request.user))
    chosen = request.GET.get("affiliate", "")
    sheets = [sheet for sheet in every if chosen in ("", str(sheet.affiliate.pk))]
    if chosen and not sheets:
        raise Http404
    if sheets:
        record_sheets(actor=request.user, round_=round_, sheets=sheets)
    context = {"round": round_, "sheets": sheets, "every": every, "chosen": chosen}
    return render(request, "placement/review/sheets.html", context)
