"""The list of models, each one's report, and choosing the one in use."""

from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET, require_POST

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission
from accounts.writes import Refused
from placement.actions.jobs import give_up_if_silent
from placement.models import Affiliate
from scoring import actions
from scoring.forms import ActivationForm
from scoring.learning.model import METHODS, SCORING_METHODS
from scoring.learning.people import label_feature
from scoring.learning.report import list_warnings
from scoring.models import FREE, TrainedModel
from scoring.queries import find_activation, find_latest_training, summarize_history
from scoring.views import charts

PER_PAGE = 25
_SEXES = {"F": "Female", "M": "Male"}


@requires(Permission.VIEW_BOARDS)
@require_GET
def list_models(request: SignedInRequest) -> HttpResponse:
    search = request.GET.get("q", "").strip()
    found = [
        model
        for model in TrainedModel.objects.select_related("created_by").defer("reports")
        if search.casefold() in f"{model} {model.created_by} {model.created_at.year}".casefold()
    ]
    page = Paginator(found, PER_PAGE).get_page(request.GET.get("page"))
    shown = TrainedModel.objects.filter(pk__in=[model.pk for model in page])
    reports = dict(shown.values_list("pk", "reports"))
    job = find_latest_training()
    context = {
        "search": search,
        "page": page,
        "rows": [(model, reports[model.pk][FREE]) for model in page],
        "activation": find_activation(),
        "job": job and give_up_if_silent(job),
        "history": summarize_history(),
    }
    return render(request, "scoring/list.html", context)


@requires(Permission.VIEW_BOARDS)
@require_GET
def show_model(request: SignedInRequest, model_id: int) -> HttpResponse:
    model = get_object_or_404(TrainedModel, pk=model_id)
    activation = find_activation()
    in_use = activation.method if activation and activation.model_id == model.pk else ""
    kind = request.GET.get("cases", FREE)
    method = request.GET.get("method") or in_use or SCORING_METHODS[0]
    if kind not in model.reports or method not in SCORING_METHODS:
        raise Http404
    context = {
        "model": model,
        "kind": kind,
        "method": method,
        "method_name": METHODS[method],
        "choices": [(each, METHODS[each]) for each in SCORING_METHODS],
        "in_use": in_use == method,
        "was_used": model.activations.filter(method=method).exists(),
        "seen": activation.pk if activation else 0,
    }
    return render(request, "scoring/model.html", context | _present(model.reports[kind], method))


@requires(Permission.MANAGE_MODELS)
@require_POST
def activate_model(request: SignedInRequest, model_id: int) -> HttpResponse:
    model = get_object_or_404(TrainedModel, pk=model_id)
    form = ActivationForm(request.POST)
    if not form.is_valid():
        return HttpResponseBadRequest()
    try:
        chosen = actions.activate_model(actor=request.user, model_id=model.pk, **form.cleaned_data)
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(
            request,
            f"Annie now uses {chosen}. Open rounds get its scores when they are next optimized; "
            "approved rounds keep theirs.",
        )
    return redirect("model", model.pk)


@requires(Permission.MANAGE_MODELS)
@require_POST
def deactivate_model(request: SignedInRequest) -> HttpResponse:
    form = ActivationForm(request.POST)
    if not form.is_valid():
        return HttpResponseBadRequest()
    try:
        actions.deactivate_model(actor=request.user, seen=form.cleaned_data["seen"])
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, "Annie uses no model now. Scores already given are kept.")
    return redirect("models")


def _present(report: Mapping[str, Any], method: str) -> dict[str, Any]:
    names = {str(pk): name for pk, name in Affiliate.objects.values_list("pk", "name")}
    figures = report["models"][method]
    own = {row["affiliate"] for row in report["affiliates"] if not row["pooled"]}
    shown = {
        "report": report,
        "figures": figures,
        "warnings": list_warnings(report, method),
        "table": [(key, name, report["models"][key]) for key, name in METHODS.items()],
        "roc": charts.plot_roc(report["models"]),
        "roc_rows": charts.tabulate_roc(report["models"]),
        "calibration": charts.plot_calibration(figures, method),
        "by_sex": _name_groups(figures, "sex", _SEXES),
        "by_origin": _name_groups(figures, "origin", {}),
        "by_affiliate": [
            row | {"pooled": row["group"] and row["group"] not in own}
            for row in _name_groups(figures, "affiliate", names)
        ],
        "affiliates": [row | {"name": names.get(row["affiliate"])} for row in report["affiliates"]],
        "features": [label_feature(key) for key in report["features"]],
        "unused": [(label_feature(row["feature"]), row["reason"]) for row in report["unused"]],
        "unreadable": [(label_feature(r["feature"]), r["people"]) for r in report["unreadable"]],
    }
    if bootstrap := figures.get("bootstrap"):
        shown["intervals"] = charts.plot_intervals(bootstrap, method)
        shown["widths"] = charts.plot_widths(bootstrap)
    return shown


def _name_groups(
    figures: Mapping[str, Any], grouping: str, names: Mapping[str, str]
) -> list[dict[str, Any]]:
    rows = [
        row | {"name": names.get(row["group"], row["group"].removeprefix("the "))}
        for row in figures["calibration_by"][grouping]
    ]
    return sorted(rows, key=lambda row: (not row["name"], row["name"].casefold()))
