"""`annie demo`, started by someone whose settings point at real data."""

import pytest
from playwright.sync_api import expect

from annie_site.demo import PASSWORD
from tests.browser.accessibility import assert_accessible
from tests.browser.board.page import TRAY, Board
from tests.servers import running


@pytest.fixture(scope="module")
def site(chromium, tmp_path_factory):
    real = tmp_path_factory.mktemp("real")
    database = real / "annie.sqlite3"
    database.write_text("real data")
    environment = {"ANNIE_DATA_DIR": str(real), "DATABASE_URL": f"sqlite:///{database}"}
    with running("demo", "--port", "0", "--no-browser", environment=environment) as server:
        yield server
    assert {path: path.read_text() for path in real.iterdir()} == {database: "real data"}


def sign_in(open_page, role):
    page = open_page(None)
    expect(page.get_by_role("main")).to_contain_text(PASSWORD)
    page.get_by_label("Username").fill(role)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_role("link", name=f"Demo {role}")).to_be_visible()
    return page


@pytest.mark.parametrize("role", ["officer", "supervisor", "administrator", "viewer"])
def test_each_printed_sign_in_works_and_every_page_says_made_up(site, open_page, role):
    assert role in site.printed
    assert PASSWORD in site.printed
    page = sign_in(open_page, role)
    links = page.get_by_role("navigation", name="Main").get_by_role("link")
    for address in [link.get_attribute("href") for link in links.all()]:
        page.goto(address)
        expect(page.get_by_text("Demo: all data is made up")).to_be_visible()


def test_the_open_round_shows_what_the_board_can_do(open_page):
    page = sign_in(open_page, "officer")
    page.goto("/rounds/")
    expect(page.locator("tbody .badge.approved")).to_have_count(5)
    page.locator("tbody tr", has_text="Draft").get_by_role("link").first.click()
    board = Board(page)

    expect(board.freshness).to_have_text("Optimized.")
    expect(page.locator(".affiliate")).to_have_count(20)
    expect(page.locator(".tile")).to_have_count(30)
    expect(page.locator(".link-marker")).to_have_count(3)
    expect(page.locator(".tile.tied").first).to_be_visible()
    expect(board.place(TRAY)).to_contain_text("No affiliate speaks Sgaw Karen")
    page.locator(".affiliate .tile .expander").first.click()
    expect(page.locator(".chances")).to_contain_text("Predicted by model 1")
    assert_accessible(page)
