from datetime import date
from types import SimpleNamespace

import pytest
from django.test import Client

from placement.models import AffiliateAlias, Note, Offer, RuledOut, Support
from tests.factories import make_affiliate, make_case, make_round
from tests.placement.review.steps import decide


@pytest.fixture
def api_for(token_for):
    """`api_for(user)("rounds/", status="draft")`"""

    def connect(user):
        client = Client(headers={"Authorization": f"Token {token_for(user)}"})
        return lambda path, headers=None, **query: client.get(
            f"/api/v1/{path}", query, headers=headers
        )

    return connect


@pytest.fixture
def agency(supervisor):
    avon = make_affiliate("Avon", 10, languages=["Dari", "Swahili"], nationalities=["AFG"])
    bristol = make_affiliate("Bristol", 4, active=True, min_average_size="2.5")
    make_affiliate("Closed", active=False, fiscal_year=2025)
    AffiliateAlias.objects.create(affiliate=avon, name="AV")
    dialysis = Support.objects.create(name="Dialysis")
    Offer.objects.create(affiliate=avon, support=dialysis, offered=False)
    Offer.objects.create(
        affiliate=avon, support=Support.objects.create(name="Mosque", medical=False)
    )

    past = make_round("Week 1", allocated_on=date(2025, 10, 1))
    placed = make_case(past, "007", at=bristol, children=1, scores={bristol: 0.75}).case
    decide(supervisor, past)

    week = make_round("Week 6")
    member = {"name": "Test Person", "birth_date": date(1990, 2, 3), "medical_conditions": ["x"]}
    family = make_case(
        week,
        "A1",
        at=avon,
        scores={avon: 1.25},
        members=[member],
        urgent=True,
        nationality="AFG",
        allocated_on=date(2025, 11, 5),
    ).case
    family.support_needs.add(dialysis)
    Note.objects.create(case=family, author=supervisor, text="A note")
    RuledOut.objects.create(case=family, affiliate=bristol, reason="A reason")
    make_case(week, "A2", adults=40)
    return SimpleNamespace(**locals())
