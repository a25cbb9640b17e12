"""Reading the history and the stored models."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import fields
from datetime import datetime
from functools import lru_cache

from django.db.models import Count, Max, Min, Q, QuerySet

from placement.engine.problem import ADULT_AGE, SENIOR_AGE
from placement.files.records import CaseRecord, MemberRecord
from placement.models import Case, Job, Member
from scoring.learning.economy import Economy, Quarter
from scoring.learning.model import METHODS, SCORING_METHODS, Model
from scoring.learning.people import Person, describe_family, key_further_column
from scoring.learning.screening import object_to_name
from scoring.models import Activation, NationalQuarter, TrainedModel

TRAINING, BACKTEST, TRIAL = "training", "back-test", "trial of capacities"  # Kinds of job.
_MEMBER_FIELDS = [
    each.name for each in fields(MemberRecord) if each.name not in ("row", "name", "birth_date")
]


def find_activation() -> Activation | None:
    """The latest decision, which may be to use no model."""
    return Activation.objects.select_related("by").last()


def find_latest_training() -> Job | None:
    return Job.objects.filter(kind=TRAINING).select_related("created_by").last()


def find_source(source: str) -> tuple[TrainedModel, str] | None:
    """The model and method that a score's `source` names."""
    methods = {METHODS[method]: method for method in SCORING_METHODS}
    named = re.fullmatch(r"model (\d{1,9}) \((.+)\)", source)
    if not named or named[2] not in methods:
        return None
    trained = TrainedModel.objects.filter(pk=int(named[1])).first()
    return (trained, methods[named[2]]) if trained else None


def load_models(trained: TrainedModel, *, resampled: bool) -> Mapping[str, Model]:
    """By kind of case."""
    return _load_models(trained.pk, trained.created_at, resampled)


# The time is in the key because a restored database can give an id to another model.
@lru_cache(maxsize=4)
def _load_models(pk: int, created_at: datetime, resampled: bool) -> Mapping[str, Model]:
    row = TrainedModel.objects.filter(pk=pk)
    draws = row.values_list("resampled", flat=True).get() if resampled else {}
    return {
        kind: Model.load(data | {"resampled": draws.get(kind, {})})
        for kind, data in row.values_list("parameters", flat=True).get().items()
    }


def load_economy() -> Economy:
    rows = NationalQuarter.objects.values(*(each.name for each in fields(Quarter)))
    return Economy(Quarter(**row) for row in rows)


def describe_cases(cases: QuerySet[Case]) -> dict[int, CaseRecord]:
    """By id, with affiliates by id too: a model then outlives an affiliate's renaming."""
    members = defaultdict(list)
    for row in Member.objects.filter(case__in=cases).values("case_id", *_MEMBER_FIELDS):
        members[row.pop("case_id")].append(MemberRecord(row=0, **row))
    return {
        case.pk: CaseRecord(
            row=0,
            number=case.number,
            children=case.children,
            adults=case.adults,
            seniors=case.seniors,
            members=tuple(members[case.pk]),
            nationality=case.nationality,
            urgent=case.urgent,
            tie=str(case.tie_id) if case.tie_id else None,
            affiliate=str(case.affiliate_id) if case.affiliate_id else None,
            arrived_on=case.arrived_on,
        )
        for case in cases
    }


def load_history() -> list[Person]:
    economy = load_economy()
    return [
        person
        for case in describe_cases(_list_past_cases()).values()
        for person in describe_family(case, case.arrived_on, economy)
        if person.employed is not None
    ]


def summarize_history() -> dict[str, object]:
    free = Q(case__tie=None)
    return _list_past_members().aggregate(
        free=Count("pk", filter=free),
        tied=Count("pk", filter=~free),
        first_arrival=Min("case__arrived_on"),
        last_arrival=Max("case__arrived_on"),
    )


def list_further_columns() -> list[str]:
    """The keys of those in the history that could become features."""
    extras: Iterable[Mapping[str, str]] = _list_past_members().values_list("extra", flat=True)
    keys = map(key_further_column, {header for extra in extras for header in extra})
    return sorted({key for key in keys if not object_to_name(key)})


def _list_past_cases() -> QuerySet[Case]:
    # An erased family would count as having no medical conditions.
    return Case.objects.filter(status=Case.Status.ARRIVED, erased_at=None)


def _list_past_members() -> QuerySet[Member]:
    return Member.objects.filter(
        case__in=_list_past_cases(),
        age__gte=ADULT_AGE,
        age__lt=SENIOR_AGE,
        employed__isnull=False,
    ).order_by()
