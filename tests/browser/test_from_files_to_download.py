"""Annie's main job, as staff do it: from an empty database to a downloaded placement."""

import csv

from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.browser.accessibility import assert_accessible
from tests.browser.uploads import confirm, press, send, to_workbook
from tests.factories import PASSWORD

AFFILIATES = b"affiliate,capacity,also known as\nNorthfield,4,NF\nSouthport,4,\n"
CASES = [
    ["Case No.", "Children", "Adults", "Seniors"],
    ["0071", 2, 2, 0],
    ["0072", 0, 2, 0],
    ["0073", 0, 1, 0],
    ["0074", 0, 1, 0],
]
SCORES = b"case;NF;SOUTHPORT\n0071;1,5;0,5\n0072;1,0;0,9\n0073;0,6;0,2\n0074;0,9;0,9\n"
COMPATIBILITY = [
    ["case", "affiliate", "compatible"],
    ["0072", "Southport", "N"],
    ["0074", "Northfield", "N"],
    ["0074", "Southport", "N"],
]
# Only a fill of 150% lets 0071 join 0072, which Southport cannot serve, at Northfield.
BEST = {"0071": "Northfield", "0072": "Northfield", "0073": "Southport", "0074": None}


def sign_in(open_page, user):
    page = open_page(None)
    page.get_by_label("Username").fill(user.username)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    return page


def import_file(page, link, name, content):
    page.get_by_role("link", name=link).click()
    send(page, name, content)
    confirm(page)


def choose(page, link):
    page.locator("#board-menu summary").click()
    page.locator("#board-menu").get_by_role("link", name=link).click()


def download(page, link, to):
    page.reload()
    with page.expect_download() as started:
        choose(page, link)
    started.value.save_as(to)
    return to


def test_from_files_to_download(open_page, administrator, officer, token_for, tmp_path):
    page = sign_in(open_page, administrator)
    import_file(page, "Import the affiliates", "affiliates.csv", AFFILIATES)
    assert_accessible(page)

    page = sign_in(open_page, officer)
    page.get_by_role("link", name="Start the first round").click()
    press(page, "Create round")
    import_file(page, "Import cases", "cases.xlsx", to_workbook(Week=CASES))
    import_file(page, "Import scores", "scores.csv", SCORES)
    import_file(page, "Import compatibility", "pairs.xlsx", to_workbook(Pairs=COMPATIBILITY))
    page.get_by_role("link", name="Go to the board").click()
    choose(page, "Options")
    page.get_by_label("Fill to at most").fill("150")
    page.get_by_label("This round places a whole year at once").check()
    press(page, "Save options")
    press(page, "Optimize")
    expect(page.locator("#expected")).to_have_text("2.70")
    northfield = page.locator(".affiliate", has=page.get_by_role("heading", name="Northfield"))
    expect(northfield).to_contain_text("0071")
    expect(page.locator("#tray")).to_contain_text("0074")

    with download(page, "Download as CSV", tmp_path / "a.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert {row["case"]: row["affiliate"] or None for row in rows} == BEST
    assert [row["case"] for row in rows if row["reason"]] == ["0074"]
    sheet = load_workbook(download(page, "Download for Excel", tmp_path / "a.xlsx")).active
    assert {row[0]: row[1] or None for row in sheet.iter_rows(min_row=2, values_only=True)} == BEST

    headers = {"Authorization": f"Token {token_for(officer)}"}
    (round_,) = page.request.get("/api/v1/rounds/", headers=headers).json()["results"]
    answer = page.request.get(f"/api/v1/rounds/{round_['id']}/placements/", headers=headers)
    assert {row["case"]: row["affiliate"] for row in answer.json()["results"]} == BEST
