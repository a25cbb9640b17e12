from django.utils import timezone
from playwright.sync_api import expect

from placement.fiscal import fiscal_year_of
from placement.models import Case, Service, Support
from tests.browser.accessibility import assert_accessible
from tests.factories import make_affiliate


def test_an_administrator_adds_an_affiliate_and_revises_capacities(open_page, administrator):
    year = fiscal_year_of(timezone.localdate())
    avon = make_affiliate("Avon", fiscal_year=year, languages=["Arabic", "Dari"])
    Case.objects.create(number="A1", adults=12, status="placed", affiliate=avon, fiscal_year=year)
    Support.objects.create(name="Wheelchair access")

    page = open_page(administrator)
    page.get_by_role("navigation", name="Main").get_by_role("link", name="Administration").click()
    assert_accessible(page)
    page.get_by_role("link", name="Affiliates", exact=True).click()
    page.get_by_role("link", name="Add affiliate").click()
    page.get_by_label("Name", exact=True).fill("Bristol")
    page.get_by_label("Nationalities").fill("Syria, Eritraa")
    page.get_by_label("Wheelchair access").select_option("Yes")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("Did you mean Eritrea?")).to_be_visible()
    assert_accessible(page)
    page.get_by_label("Nationalities").fill("Syria, Eritrea")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("row", name="Bristol")).to_contain_text("Eritrea, Syria")
    assert_accessible(page)

    page.get_by_role("link", name="Capacities").click()
    expect(page.get_by_role("row", name="Bristol")).to_contain_text("Takes no families")
    page.get_by_label("Yearly capacity at Bristol").fill("40")
    page.get_by_label("Yearly capacity at Avon").fill("10")
    page.keyboard.press("Enter")
    expect(page.get_by_role("row", name="Avon")).to_contain_text("2 over")
    expect(page.get_by_role("row", name="Total")).to_contain_text("50")
    assert_accessible(page)

    page.get_by_role("link", name="Supports").click()
    page.get_by_role("link", name="Wheelchair access").click()
    page.get_by_role("link", name="Delete").click()
    assert_accessible(page)
    page.get_by_role("button", name="Delete").click()
    expect(page.get_by_text("No supports yet")).to_be_visible()


def test_the_api_reference_is_read_under_the_content_policy(open_page, viewer):
    page = open_page(viewer, "/api/v1/")
    assert_accessible(page)
    page.get_by_role("link", name="/api/v1/capacities/").click()
    expect(page.get_by_role("heading", name="GET /api/v1/capacities/")).to_be_in_viewport()


def test_capacities_cannot_be_edited_under_another_service_s_name(open_page, administrator):
    make_affiliate("Avon")
    make_affiliate("Bristol")
    people, other = Service.objects.get(key="people"), Service.objects.exclude(key="people")[0]
    page = open_page(administrator, "/admin/capacity/?year=2026")
    avon, service = page.get_by_label("Yearly capacity at Avon"), page.get_by_label("Service")
    avon.fill("25")
    service.select_option(str(other.pk))
    expect(avon).to_be_disabled()
    expect(page.get_by_text("Press Show")).to_be_visible()
    assert_accessible(page)
    service.select_option(str(people.pk))
    expect(avon).to_be_enabled()
    expect(avon).to_have_value("25")

    service.select_option(str(other.pk))
    page.get_by_role("button", name="Show").click()
    expect(avon).to_have_value("")
    avon.fill("4")
    page.keyboard.press("Enter")
    expect(page.get_by_role("row", name="Total")).to_contain_text("No limit 4 where one is set")
