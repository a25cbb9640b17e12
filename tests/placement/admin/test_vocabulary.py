import pytest

from accounts.models import AuditEvent
from placement.models import (
    AffiliateAlias,
    Capacity,
    LanguageSynonym,
    Offer,
    Service,
    ServiceNeed,
    Support,
)
from placement.queries.round_state import load_round
from tests.factories import make_affiliate, make_case, make_round
from tests.placement.admin.forms import read_form, send


def url(record, page="change"):
    return f"/admin/{record._meta.model_name}/{record.pk}/{page}/"


def history():
    events = AuditEvent.objects.filter(kind__endswith="_changed")
    return [(event.before, event.after) for event in events]


@pytest.mark.parametrize(
    ("model", "fields", "rest"),
    [
        (Support, {}, {"medical": True}),
        (Service, {}, {}),
        (LanguageSynonym, {"language": "bembe"}, {"language": "Bembe"}),
        (AffiliateAlias, {}, {"affiliate": "Avon"}),
    ],
)
def test_adding_renaming_and_deleting_are_each_recorded(keeper, model, fields, rest):
    avon = make_affiliate("Avon")
    send(keeper, f"/admin/{model._meta.model_name}/add/", name="One", affiliate=avon.pk, **fields)
    record = model.objects.get(name="One")
    stale = {page: read_form(keeper.get(url(record, page))) for page in ("change", "delete")}
    send(keeper, url(record), name="Two")
    for page, form in stale.items():
        assert "Someone changed “Two”" in send(keeper, url(record, page), form, name="Three").text
    assert "Deleted “Two”" in send(keeper, url(record, "delete")).text
    assert keeper.get(url(record)).status_code == 404
    assert history() == [
        ({}, {"name": "One"} | rest),
        ({"name": "One"}, {"name": "Two"}),
        ({"name": "Two"} | rest, {}),
    ]


@pytest.mark.parametrize(
    ("section", "name", "message"),
    [
        ("support", "Large  Family", "is built in"),
        ("support", "People", "is built in"),
        ("support", "school SEATS", "“School seats” is already a service"),
        ("support", "ramp", "The support “Ramp” exists already"),
        ("service", "Language", "is built in"),
        ("service", "RAMP", "“Ramp” is already a support"),
        ("service", "school seats", "The service “School seats” exists already"),
        ("affiliatealias", "avon", "already an affiliate named “Avon”"),
        ("affiliatealias", "av", "“AV” is already an alias of “Avon”"),
        ("languagesynonym", "dari", "already the usual name"),
        ("languagesynonym", "English", "is the usual name of a language"),
        ("languagesynonym", "Bembe", "is the usual name of a language"),
        ("languagesynonym", "KIBEMBE", "“Kibembe” exists already"),
    ],
)
def test_names_do_not_clash(keeper, section, name, message):
    avon = make_affiliate("Avon")
    AffiliateAlias.objects.create(name="AV", affiliate=avon)
    Support.objects.create(name="Ramp")
    Service.objects.create(name="School seats")
    LanguageSynonym.objects.create(name="Kibembe", language="Bembe")
    page = f"/admin/{section}/add/"
    assert message in send(keeper, page, name=name, affiliate=avon.pk, language="Dari").text
    assert history() == []


def test_head_counts_cannot_be_renamed_or_deleted(keeper):
    people = Service.objects.get(key="people")
    assert 'name="name"' not in keeper.get(url(people)).text
    assert keeper.post(url(people), {"name": "souls"}).status_code == 403
    assert keeper.post(url(people, "delete"), {"post": "yes"}).status_code == 403


def test_a_support_that_families_need_stays_and_does_not_say_which_they_are(keeper):
    support = Support.objects.create(name="Dialysis")
    case = make_case(make_round(), "CASE-77").case
    case.support_needs.add(support)
    response = send(keeper, url(support, "delete"))
    assert "Families on record need this support" in response.text
    assert "CASE-77" not in response.text
    assert "keeps its name" in send(keeper, url(support), name="Kidney care").text
    assert keeper.get("/admin/support/", {"cases": case.pk}).status_code == 400
    assert keeper.get("/admin/support/", {"cases__id__exact": case.pk}).status_code == 400
    assert case.support_needs.get().name == "Dialysis"


def test_deleting_a_support_records_who_offered_it(keeper):
    support = Support.objects.create(name="Ramp")
    Offer.objects.create(affiliate=make_affiliate("Avon"), support=support)
    send(keeper, url(support, "delete"))
    assert history() == [({"name": "Ramp", "medical": True, "offers": {"Avon": True}}, {})]


def test_a_service_in_use_stays(keeper):
    seats, avon = Service.objects.create(name="Seats"), make_affiliate("Avon")
    Capacity.objects.create(affiliate=avon, service=seats, fiscal_year=2026, capacity=3)
    assert "Affiliates have capacities" in send(keeper, url(seats, "delete")).text
    ServiceNeed.objects.create(case=make_case(make_round(), "A1").case, service=seats, amount=1)
    assert "Families on record need" in send(keeper, url(seats, "delete")).text
    assert history() == []


def test_a_new_synonym_brings_together_what_is_already_on_record(keeper):
    avon = make_affiliate("Avon", languages=["Bembe"])
    bristol = make_affiliate("Bristol", languages=["Dari", "Kibembe"])
    round_ = make_round()
    member = {"languages": {"Kibembe": "good", "Bembe": "some"}}
    case = make_case(round_, "A1", at=avon, languages=["Kibembe"], members=[member]).case
    assert load_round(round_).review.findings
    send(keeper, "/admin/languagesynonym/add/", name="kibembe", language="Bembe")
    assert not load_round(round_).review.findings
    bristol.refresh_from_db()
    assert bristol.languages == ["Bembe", "Dari"]
    assert case.members.get().languages == {"Bembe": "good"}
    assert AuditEvent.objects.last().about == {"affiliate": [bristol.pk], "case": [case.pk]}
