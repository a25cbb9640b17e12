"""The optional table of national employment figures."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission
from placement.files.limits import MAX_BYTES
from placement.files.reading import Source
from scoring.actions import import_quarters
from scoring.forms import NationalFiguresForm
from scoring.learning.economy_file import read_quarters
from scoring.models import NationalQuarter

PER_PAGE = 40
ERRORS_SHOWN = 20


@requires(Permission.VIEW_BOARDS)
@require_GET
def list_quarters(request: SignedInRequest) -> HttpResponse:
    return _show(request, NationalFiguresForm())


@requires(Permission.MANAGE_MODELS)
@require_POST
def import_figures(request: SignedInRequest) -> HttpResponse:
    form = NationalFiguresForm(request.POST, request.FILES)
    if not form.is_valid():
        return _show(request, form)
    upload = form.cleaned_data["file"]
    reading = read_quarters(Source(upload.name, upload.read(MAX_BYTES + 1)), {})
    if reading.errors:
        form.add_error(None, "Nothing was imported.")
        for error in reading.errors[:ERRORS_SHOWN]:
            form.add_error("file", str(error))
        return _show(request, form)
    changed = import_quarters(actor=request.user, quarters=reading.records)
    messages.success(
        request, f"Quarters added or corrected: {changed} of the file’s {len(reading.records)}."
    )
    for warning in reading.warnings:
        messages.warning(request, str(warning))
    return redirect("national-figures")


def _show(request: SignedInRequest, form: NationalFiguresForm) -> HttpResponse:
    search = request.GET.get("q", "").strip()
    found = [row for row in NationalQuarter.objects.all() if search.upper() in str(row)]
    page = Paginator(found, PER_PAGE).get_page(request.GET.get("page"))
    return render(request, "scoring/national.html", {"form": form, "page": page, "search": search})
