"""The list of back-tests, each one's result, and its downloads."""

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_GET

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission
from placement.actions.jobs import give_up_if_silent
from placement.models.rounds import OBJECTIVES
from placement.views.downloads import download_table, download_workbook
from scoring.backtest.judging import MIN_FAMILIES
from scoring.backtest.result import FORMAT, Result
from scoring.backtest.tables import NAMES, make_table
from scoring.backtests.actions import record_download
from scoring.backtests.models import BackTest
from scoring.backtests.queries import find_latest_job
from scoring.backtests.views import charts
from scoring.queries import TRIAL

PER_PAGE = 25
EVERYTHING = "all"
AFFILIATES_SHOWN = 5


@requires(Permission.VIEW_BOARDS)
@require_GET
def list_backtests(request: SignedInRequest) -> HttpResponse:
    search = request.GET.get("q", "").strip()
    every = BackTest.objects.filter(result__format=FORMAT).select_related("created_by")
    found = [
        each.pk
        for each in every.defer("result")
        if search.casefold() in f"{each} {each.created_by}".casefold()
    ]
    page = Paginator(found, PER_PAGE).get_page(request.GET.get("page"))
    job = find_latest_job()
    job = job and give_up_if_silent(job)
    context = {
        "search": search,
        "page": page,
        "rows": [(each, Result(each.result)) for each in every.filter(pk__in=list(page))],
        "job": job if job and (job.is_active or job.kind != TRIAL) else None,
    }
    return render(request, "scoring/backtests/list.html", context)


@requires(Permission.VIEW_BOARDS)
@require_GET
def show_backtest(request: SignedInRequest, backtest_id: int) -> HttpResponse:
    backtest = get_backtest(backtest_id)
    result = Result(backtest.result)
    data = result.data
    context = {
        "backtest": backtest,
        "result": result,
        "data": data,
        "totals": charts.compare_totals(result),
        "figures": charts.draw_figures(result),
        "best_places": charts.scale_gains(data["capacities"][:AFFILIATES_SHOWN]),
        "objectives": [(OBJECTIVES[row["objective"]], row) for row in data["objectives"]],
        "min_families": MIN_FAMILIES,
        "tables": NAMES,
    }
    return render(request, "scoring/backtests/result.html", context)


@requires(Permission.VIEW_BOARDS)
@require_GET
def download(
    request: SignedInRequest, backtest_id: int, table: str, file_format: str
) -> HttpResponseBase:
    backtest = get_backtest(backtest_id)
    result, name = Result(backtest.result), str(backtest)
    if (table, file_format) == (EVERYTHING, "xlsx"):
        response = download_workbook(name, [make_table(result, each) for each in NAMES])
    elif table in NAMES:
        response = download_table(f"{name} {table}", file_format, *make_table(result, table)[1:])
    else:
        raise Http404
    record_download(actor=request.user, backtest=backtest, table=table, file_format=file_format)
    return response


def get_backtest(backtest_id: int) -> BackTest:
    """A result in another format was stored by a later version, and would be misread."""
    return get_object_or_404(BackTest, pk=backtest_id, result__format=FORMAT)
