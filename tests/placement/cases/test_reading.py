"""Finding a family, and what each role sees of it."""

from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from accounts.audit import Event
from accounts.models import AuditEvent
from placement.actions.viewing import record_view
from placement.models import Capacity, Case, CrossReference, Note, Offer, RuledOut, Support
from tests.factories import make_case, make_round
from tests.placement.cases.pages import place, visit

SECRETS = ("Zawadi", "1990", "epilepsy", "Kakuma", "dialysis", "Urgent", "A threat", "her brother")


@pytest.fixture
def case(supervisor, north, south):
    member = {
        "name": "Zawadi <b>Mbeki",
        "birth_date": date(1990, 3, 4),
        "medical_conditions": ["epilepsy"],
        "extra": {"camp": "Kakuma", "items": "none"},
        "urgent": True,
    }
    case = place(supervisor, "A1", north, adults=1, urgent=True, members=[member])
    Case.objects.update(status="arrived", arrived_on=date(2026, 1, 5))
    dialysis = Support.objects.create(name="dialysis")
    case.support_needs.add(dialysis)
    Offer.objects.create(affiliate=north, support=dialysis, offered=False)
    RuledOut.objects.create(case=case, affiliate=south, reason="A threat")
    Note.objects.create(case=case, author=supervisor, text="Ask her brother")
    return case


def find(client, **asked):
    return [case.number for case, *_ in client.post(reverse("cases"), asked).context["rows"]]


def test_the_page_is_masked_by_role(client_for, case, officer, supervisor, viewer, administrator):
    full, masked = (visit(client_for(user), "case", case).text for user in (officer, viewer))
    assert [secret for secret in SECRETS if secret not in full] == []
    assert [secret for secret in SECRETS if secret in masked] == []
    assert "<b>" not in full
    assert "does not offer a confidential need" in masked
    assert f"?case={case.pk}" in visit(client_for(supervisor), "case", case).text
    assert f"?case={case.pk}" not in full
    assert client_for(administrator).get(reverse("case", args=[case.pk])).status_code == 403


def test_an_overfill_is_shown_only_for_a_year_that_has_capacities(desk, supervisor, south):
    case = place(supervisor, "A1", south, adults=4)
    Capacity.objects.update(capacity=3)
    assert "Southport is 1 person over its limit for FY2026." in visit(desk, "case", case).text
    Capacity.objects.all().delete()
    assert "over its limit" not in visit(desk, "case", case).text


def test_the_list_offers_the_years_and_nationalities_on_record(desk, supervisor, north):
    place(supervisor, "A1", north, nationality="SYR")
    Case.objects.update(fiscal_year=2019)
    week = make_round("Week 9")
    for number, code in (("B1", "COD"), ("B2", ""), ("B3", "SYR")):
        make_case(week, number, nationality=code)
    page = desk.get(reverse("cases"))
    fields = page.context["form"].fields
    assert [code for code, _ in fields["nationality"].choices] == ["", "COD", "SYR"]
    assert [year for year, _ in fields["year"].choices] == ["", 2026, 2019]
    assert [row[2] for row in page.context["rows"]] == [week, week, week, None]


def test_cross_references_are_followed(desk, case):
    round_ = make_round()
    second, third = (make_case(round_, number).case for number in ("A2", "A3"))
    CrossReference.objects.create(first=case, second=second)
    CrossReference.objects.create(first=second, second=third)
    assert visit(desk, "case", case).context["linked"] == [second, third]
    Case.objects.filter(pk=second.pk).update(status="cancelled")
    assert visit(desk, "case", case).context["linked"] == [second]


def test_a_look_is_recorded_once_in_ten_minutes(desk, officer, viewer, case, monkeypatch):
    views = AuditEvent.objects.filter(kind=Event.CASE_VIEWED).values_list("actor", flat=True)
    visit(desk, "case", case)
    with CaptureQueriesContext(connection) as queries:
        record_view(actor=officer, case=case)
    assert [query["sql"].split()[0] for query in queries] == ["SELECT"]  # So no lock.
    record_view(actor=viewer, case=case)
    later = timezone.now() + timedelta(minutes=10)
    monkeypatch.setattr(timezone, "now", lambda: later)
    record_view(actor=officer, case=case)
    assert list(views) == [officer.pk, viewer.pk, officer.pk]


def test_filters_combine(desk, supervisor, north, south):
    place(supervisor, "A1", north, nationality="SYR")
    place(supervisor, "B1", south, nationality="SYR")
    make_case(make_round(fiscal_year=2027), "A2", nationality="COD")
    assert find(desk) == ["A2", "B1", "A1"]
    assert find(desk, text="a") == ["A2", "A1"]
    assert find(desk, status="waiting") == find(desk, year=2027) == ["A2"]
    assert find(desk, nationality="SYR", affiliate=south.pk, year=2026) == ["B1"]
    assert find(desk, text="%") == find(desk, affiliate="9" * 30) == []


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("José Núñez", "nunez, JOSE"),
        ("Jose Nunez", "josé"),
        ("Jose\u0301 Diaz", "josé diaz"),
        ("Олена Шевченко", "олена"),
        ("مريم حداد", "مريم"),
        ("N’Golo (Junior) Sy-Ba", "n'golo (jun sy-ba"),
    ],
)
def test_names_are_found_as_people_type_them(desk, name, typed):
    round_ = make_round()
    make_case(round_, "1", members=[{"name": name}])
    make_case(round_, "2", members=[{"name": "Other Person"}])
    assert find(desk, text=typed) == ["1"]
    assert find(desk, text=".*") == find(desk, text="[\\") == []


def test_names_are_searched_by_neither_viewers_nor_addresses(desk, client_for, viewer, case):
    assert find(client_for(viewer), text="Zawadi") == []
    assert find(client_for(viewer), text="A1") == ["A1"]
    assert desk.get(reverse("cases"), {"text": "Nobody"}).context["page"].paginator.count == 1
    response = desk.post(reverse("cases"), {"text": "Zawadi", "status": "arrived"})
    assert response["HX-Replace-Url"] == "/families/?status=arrived"


def test_the_list_has_pages(desk):
    Case.objects.bulk_create(Case(number=f"N{index}", adults=1) for index in range(52))
    assert find(desk, text="N", page=2) == find(desk, page=99) == ["N1", "N0"]
