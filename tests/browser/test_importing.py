"""The preview of a file, in a browser and with the real worker."""

from datetime import date

import pytest
from playwright.sync_api import expect

from placement.actions.imports.uploads import LONG_TEXT_BYTES
from placement.files.limits import MAX_BYTES
from placement.models import Affiliate, Assignment, Case, Job, Member, Upload
from tests.browser.accessibility import assert_accessible
from tests.browser.uploads import confirm, press, send, to_workbook
from tests.factories import make_affiliate, make_round


@pytest.fixture
def page(open_page, officer):
    make_affiliate("Northfield")
    make_affiliate("Southport")
    return open_page(officer, f"/rounds/{make_round().pk}/import/cases/")


def list_rows(page, region):
    return page.get_by_role("region", name=region).locator("tbody tr")


def test_a_changed_column_is_read_before_it_is_imported_and_then_remembered(page):
    start = page.url
    assert_accessible(page)
    send(page, "week.csv", b"case,children,adults,elders of the house\nA1,0,1,3")
    expect(list_rows(page, "Warning")).to_contain_text(["left out: “elders of the house”"])
    page.get_by_label("elders of the house").select_option("seniors")
    press(page, "Import")
    expect(page.get_by_text("Nothing was imported yet")).to_be_visible()
    expect(page.get_by_text("1 family, 4 people")).to_be_visible()
    assert not Case.objects.exists()
    assert_accessible(page)
    confirm(page)

    page.goto(start)
    send(page, "next.csv", b"case,children,adults,Elders of the House\nA2,0,1,2")
    expect(page.get_by_label("Elders of the House")).to_have_value("seniors")
    confirm(page)
    assert [case.seniors for case in Case.objects.all()] == [3, 2]


def test_what_is_ambiguous_is_asked(page):
    header = ["case", "seq", "birth date", "nationality", "tied to"]
    sheets = {
        "March": [header, ["M1", 1, "01/02/1980", "Syria", None]],
        "April": [header, ["A1", 1, "03/04/1990", "CG", "Northfeld"]],
    }
    send(page, "weeks.xlsx", to_workbook(**sheets))
    page.get_by_role("radio", name="April").check()
    press(page, "Use these answers")
    expect(page.get_by_role("group", name="Is it “Northfield”?")).to_be_visible()
    expect(page.get_by_role("button", name="Import")).to_have_count(0)
    assert_accessible(page)
    page.get_by_label("Day first").check()
    page.get_by_label("FIPS 10-4").check()
    press(page, "Use these answers")
    expect(list_rows(page, "The first rows")).to_contain_text(["born 3 Apr 1990"])
    confirm(page)

    case = Case.objects.get()
    assert (case.number, case.nationality, case.tie.name) == ("A1", "COD", "Northfield")
    assert case.members.get().birth_date == date(1990, 4, 3)
    assert [alias.name for alias in case.tie.aliases.all()] == ["Northfeld"]


def test_every_problem_shows_at_once_and_a_corrected_file_shows_what_it_changes(page):
    start, header = page.url, b"case,children,adults,single parent\n"
    send(page, "week.csv", header + b"A1,many,2,no\nA2,0,1,perhaps\n,1,1,no\nA4,0,1,no")
    problems = ["2children“many”", "3single parent“perhaps”", "4caseThe case number is missing"]
    expect(list_rows(page, "Problem")).to_contain_text(problems)
    assert not Case.objects.exists()
    page.get_by_role("link", name="Upload a corrected file").click()
    send(page, "week.csv", header + b"A1,1,2,no\nA2,0,1,no")
    confirm(page)
    Assignment.objects.update(affiliate=Affiliate.objects.first(), locked=True)

    page.goto(start)
    expect(page.get_by_text("Uploaded, but not imported yet")).to_have_count(0)
    send(page, "week.csv", header + b"A1,2,2,no\nA2,0,1,no")
    expect(list_rows(page, "Changes")).to_have_text(["Case A1Children12"])
    confirm(page)
    expect(list_rows(page, "Changes")).to_have_text(["Case A1Children12"])
    assert [(each.case.children, each.locked) for each in Assignment.objects.all()] == [
        (2, True),
        (0, True),
    ]


def test_a_long_file_is_read_and_imported_by_the_worker(page):
    remark = "x" * (LONG_TEXT_BYTES // 200)
    rows = (f"L{index // 2},{index % 2 + 1},30,{remark}\n" for index in range(200))
    send(page, "year.csv", "".join(["case,seq,age,remarks\n", *rows]).encode())
    preview = page.get_by_text("100 families, 200 people")
    expect(preview).to_be_visible()

    # The worker is too quick to be watched, so its job is set back by hand.
    Job.objects.update(status="running", progress=60, heartbeat_at=None)
    page.reload()
    expect(page.get_by_role("progressbar")).to_have_attribute("value", "60")
    assert_accessible(page)
    Job.objects.update(status="done")
    expect(preview).to_be_visible()

    confirm(page)
    assert Member.objects.count() == 200
    assert [job.status for job in Job.objects.all()] == ["done", "done"]


def test_too_large_a_file_is_not_even_sent(page, tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    field = page.get_by_label("File", exact=True)
    field.set_input_files(path)
    press(page, "Preview")
    assert "larger than 50 MB" in field.evaluate("field => field.validationMessage")
    assert not Upload.objects.exists()


def test_a_corrected_file_keeps_the_answers_and_replaces_its_upload(page):
    content = b"case,age,nationality,language,Comments\nA1,30,Syira,Arabik,needs dialysis"
    send(page, "week.csv", content)
    expect(page.get_by_label("Is it “Syria”?")).to_have_value("SYR")
    press(page, "Use these answers")
    expect(list_rows(page, "Warning")).to_contain_text(["“Arabic”", "does not import notes"])
    assert_accessible(page)
    page.get_by_role("link", name="Upload a corrected file").click()
    expect(page.get_by_text("will replace “week.csv”")).to_be_visible()
    assert_accessible(page)
    send(page, "better.csv", content.replace(b"Arabik", b"Arabic"))
    confirm(page)
    assert Case.objects.get().nationality == "SYR"
    assert Upload.objects.get().file_name == "better.csv"
