"""What a morning's work leaves behind in a real browser, and in a real server's output."""

from urllib.parse import unquote_plus

import pytest
from playwright.sync_api import expect

from tests.accounts.routes.agency import BORN, PRIVATE, find_private
from tests.browser.board.page import Board
from tests.browser.uploads import confirm, press, send
from tests.database import environment_for_real_processes
from tests.factories import make_affiliate, make_round
from tests.servers import running

CASES = f"""case,name,birth date,medical condition
A1,{PRIVATE["name"]},{BORN},{PRIVATE["condition"]}
"""
STORED = """async () => JSON.stringify([
    {...localStorage}, {...sessionStorage}, history.state, window.name,
    await indexedDB.databases(), await caches.keys(),
])"""


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    return tmp_path_factory.mktemp("server") / "log.txt"


@pytest.fixture(scope="module")
def site(chromium, log):
    options = {"environment": environment_for_real_processes()}
    with log.open("w") as file, running("serve", "--port", "0", stderr=file, **options) as server:
        yield server


def test_no_detail_reaches_an_address_the_browser_s_storage_or_the_log(open_page, officer, log):
    make_affiliate("Northfield")
    round_ = make_round()
    page = open_page(officer, f"/rounds/{round_.pk}/import/cases/")
    left = []
    page.on("request", lambda request: left.append(unquote_plus(request.url)))

    def look_around():
        left.extend([page.url, page.title(), page.evaluate(STORED), str(page.context.cookies())])

    send(page, f"{PRIVATE['file name']}.csv", CASES.encode())
    confirm(page)
    look_around()
    page.goto(f"/rounds/{round_.pk}/")
    board = Board(page)
    press(page, "Optimize")
    board.expect_at("A1", "Northfield")
    expect(board.expand("A1")).to_contain_text(PRIVATE["name"])
    look_around()
    page.goto("/families/")
    with page.expect_response(lambda response: response.request.method == "POST"):
        page.get_by_label("Case number or name").fill(PRIVATE["name"])
        page.keyboard.press("Enter")
    expect(page.get_by_role("link", name="A1")).to_be_visible()
    look_around()
    page.get_by_role("link", name="A1").click()
    expect(page.get_by_role("main")).to_contain_text(PRIVATE["condition"])
    look_around()
    assert find_private(" ".join(left)) == set()

    forged = page.request.post(f"/families/?text={PRIVATE['name']}", form=PRIVATE)
    assert forged.status == 403
    assert "Status 403 at /families/" in log.read_text()
    assert find_private(log.read_text()) == set()
