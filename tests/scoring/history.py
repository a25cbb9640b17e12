"""Made-up histories, and models trained on them once for all tests."""

from dataclasses import replace
from datetime import date
from functools import cache

from placement.models import Case, Member
from scoring.actions import activate_model, store_model
from scoring.learning.economy import Economy
from scoring.learning.made_up import World
from scoring.learning.people import describe_family
from scoring.learning.periods import split_by_date
from scoring.learning.training import Options, train
from scoring.queries import find_activation
from tests.factories import make_affiliate

FIRST, LAST = date(2020, 1, 1), date(2024, 12, 31)
# Ids in the database too, and far above those that it gives out.
PLACES = ("9001", "9002", "9003", "9004", "9005")
NAMES = ("Ash", "Beech", "Cedar", "Dogwood", "Elm")
QUICK = Options(quick=True, resamples=0, min_affiliate_rows=150)


def list_people(cases):
    return [person for case in cases for person in describe_family(case, None, Economy())]


@cache
def draw_people(adults=1200, *, seed=1, effects=True, tied_share=0.0):
    world = World(PLACES, seed=seed, affiliate_effects=effects)
    return world, list_people(world.draw_history(adults, FIRST, LAST, tied_share=tied_share))


@cache
def train_once():
    """Ash, Beech and Cedar have effects of their own for free cases; the others are pooled."""
    _, people = draw_people(2400, tied_share=0.25)
    options = Options(quick=True, resamples=20, min_affiliate_rows=270)
    return train(*split_by_date(people), options)


def make_affiliates():
    return [make_affiliate(name, pk=int(pk)) for name, pk in zip(NAMES, PLACES, strict=True)]


def use_model(supervisor, *, method="lasso", tied=True):
    trained = train_once() if tied else replace(train_once(), tied=None)
    model = store_model(actor=supervisor, trained=trained)
    seen = find_activation()
    activate_model(actor=supervisor, model_id=model.pk, method=method, seen=seen.pk if seen else 0)
    return model


def store_history(adults):
    records = World(PLACES, seed=2).draw_history(adults, FIRST, LAST)
    cases = Case.objects.bulk_create(
        Case(
            number=record.number,
            adults=record.adults,
            urgent=record.urgent,
            status=Case.Status.ARRIVED,
            affiliate_id=int(record.affiliate),
            arrived_on=record.arrived_on,
            fiscal_year=record.arrived_on.year,
        )
        for record in records
    )
    Member.objects.bulk_create(
        Member(case=case, **{name: value for name, value in vars(member).items() if name != "row"})
        for case, record in zip(cases, records, strict=True)
        for member in record.members
    )
    return records
