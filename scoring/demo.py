"""The demo's made-up history, and a real model trained on it."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from accounts import audit
from accounts.audit import Event
from accounts.models import User
from accounts.roles import Permission
from accounts.writes import action, require
from placement.files.records import CaseRecord
from placement.fiscal import first_day_of, fiscal_year_of
from placement.models import Affiliate, Case, Member
from scoring.actions import activate_model, store_model
from scoring.learning.made_up import World
from scoring.learning.periods import split_by_date
from scoring.learning.training import Options, train
from scoring.models import TrainedModel
from scoring.queries import load_history

ADULTS = 4500
YEARS = 6
ILLNESS = 0.3  # About one family in five has a medical condition.
OPTIONS = Options(min_affiliate_rows=60, resamples=20, quick=True)
_CASE_FIELDS = ("number", "children", "adults", "seniors", "nationality", "languages", "urgent")


def seed_model(*, actor: User, before: date) -> TrainedModel:
    """The history ends before the fiscal year of `before`, so it takes none of its places."""
    affiliates = {each.name: each for each in Affiliate.objects.filter(active=True).order_by("pk")}
    last = first_day_of(fiscal_year_of(before)) - timedelta(days=100)
    history = World(list(affiliates), seed=1, illness=ILLNESS).draw_history(
        ADULTS, last - timedelta(days=365 * YEARS), last, tied_share=0.25
    )
    store_history(actor=actor, history=history, affiliates=affiliates)
    model = store_model(actor=actor, trained=train(*split_by_date(load_history()), OPTIONS))
    activate_model(actor=actor, model_id=model.pk, method="lasso", seen=0)
    return model


@action
def store_history(
    *, actor: User, history: Sequence[CaseRecord], affiliates: Mapping[str, Affiliate]
) -> None:
    require(actor, Permission.APPROVE_ROUND)
    cases = Case.objects.bulk_create(
        Case(
            **{name: getattr(record, name) for name in _CASE_FIELDS},
            single_parent=record.single_parent,
            tie=affiliates.get(record.tie or ""),
            status=Case.Status.ARRIVED,
            affiliate=affiliates.get(record.affiliate or ""),
            allocated_on=record.allocated_on,
            arrived_on=record.arrived_on,
            fiscal_year=fiscal_year_of(record.arrived_on) if record.arrived_on else None,
        )
        for record in history
    )
    Member.objects.bulk_create(
        Member(case=case, **{name: v for name, v in vars(member).items() if name != "row"})
        for case, record in zip(cases, history, strict=True)
        for member in record.members
    )
    summary = f"added {len(cases):,} made-up families of earlier years, with their outcomes"
    audit.record(actor, Event.CASES_IMPORTED, summary, about=cases)
