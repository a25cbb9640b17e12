"""The home page and the families' pages, in a browser."""

from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from placement.fiscal import fiscal_year_of
from placement.models import Case
from tests.browser.accessibility import assert_accessible
from tests.browser.uploads import press
from tests.factories import make_affiliate, make_round
from tests.placement.review.steps import decide


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()
    assert_accessible(page)


def test_a_family_from_entry_to_erasure(open_page, supervisor):
    day = timezone.localdate() - timedelta(days=100)
    year = fiscal_year_of(day)
    north = make_affiliate("Northfield", fiscal_year=year)
    make_affiliate("Southport", people=1, fiscal_year=year)
    round_ = make_round(allocated_on=day, fiscal_year=year)

    page = open_page(supervisor, f"/rounds/{round_.pk}/add-family/")
    page.get_by_label("Case number").fill("A1")
    page.get_by_label("Head counts only").check()
    expect(page.get_by_label("Or age")).to_be_hidden()
    page.get_by_label("Each member").check()
    page.get_by_label("Name (optional)").fill("Zawadi Mbeki")
    page.get_by_label("Or age").fill("31")
    press(page, "Add a member")
    expect(page.get_by_label("Name (optional)").nth(1)).to_be_focused()
    assert_accessible(page)
    page.get_by_label("Or age").nth(1).fill("4")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Case A1 is in")).to_be_visible()
    round_.assignments.update(affiliate=north)
    decide(supervisor, round_)

    page.goto(f"/families/{Case.objects.get().pk}/")
    follow(page, "Record the arrival")
    page.get_by_label("Arrival date").fill(day.isoformat())
    press(page, "Record the arrival")
    follow(page, "Transfer")
    page.get_by_label("New affiliate").select_option(label="Southport")
    press(page, "Transfer the family")
    expect(page.get_by_text("Southport would be 1 person over its limit.")).to_be_visible()
    assert_accessible(page)
    page.get_by_label("Reason").fill("A job offer")
    press(page, "Transfer the family anyway")
    expect(page.get_by_text("The family is transferred.")).to_be_visible()
    assert_accessible(page)

    page.get_by_role("link", name="Home").click()
    page.get_by_text("The figures as a table").click()
    expect(page.get_by_role("row", name="Southport")).to_contain_text("Over by 1 person")
    assert_accessible(page)
    follow(page, "1 outcome due")
    page.get_by_label("Working", exact=True).check()
    press(page, "Save outcomes")
    expect(page.get_by_text("No outcomes are due.")).to_be_visible()

    page.goto(f"/families/{Case.objects.get().pk}/")
    follow(page, "Erase personal details")
    page.get_by_label("Reason").fill("The family asked")
    page.get_by_label("I understand").check()
    press(page, "Erase for good")
    expect(page.locator("main")).to_contain_text("Member 1Working")
    expect(page.locator("main")).not_to_contain_text("Zawadi")


def test_a_name_is_searched_and_paged_outside_the_address(open_page, officer):
    for index in range(60):
        case = Case.objects.create(number=f"N{index}", adults=1)
        case.members.create(sequence=1, age=30, name="Zawadi" if index < 52 else "Omar")
    page = open_page(officer, "/families/")
    held = []
    page.route("**/families/", lambda route: held.append(route), times=1)
    page.clock.install()
    with page.expect_request("**/families/"):
        page.get_by_label("Status").select_option("waiting")
    # Typed while the answer to the first search is still on its way.
    page.get_by_label("Case number or name").fill("zawadi")
    page.clock.run_for(1000)
    held[0].continue_()
    expect(page.locator("#found")).to_have_text("52 families")
    assert_accessible(page)
    press(page, "Next")
    expect(page.locator("tbody th")).to_have_text(["N1", "N0"])
    assert page.url.endswith("/families/?status=waiting")
    assert "zawadi" not in page.evaluate("JSON.stringify([localStorage, sessionStorage])").lower()
    page.get_by_role("link", name="N0").click()
    page.go_back()
    expect(page.get_by_label("Status")).to_have_value("waiting")
