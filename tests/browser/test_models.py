import re
from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect

from placement.actions.optimization import start_optimization
from placement.models import Job
from tests.browser.accessibility import assert_accessible
from tests.factories import make_case, make_round
from tests.scoring.history import make_affiliates, store_history
from tests.servers import serving_the_test_database


@pytest.fixture(scope="module")
def site(chromium):
    with serving_the_test_database(ANNIE_WORKERS="1") as server:
        yield server


def start_training(page, resamples):
    page.get_by_role("link", name="Train a model").click()
    page.get_by_label("Region of origin").check()
    page.get_by_label("Past people that an affiliate needs").fill("60")
    page.get_by_label("Resamples").fill(str(resamples))
    assert_accessible(page)
    page.get_by_role("button", name="Start training").click()


def test_a_supervisor_trains_without_holding_up_a_round_and_activates(open_page, supervisor):
    affiliates = make_affiliates()
    store_history(400)
    round_ = make_round()
    make_case(round_, "1001", adults=1, members=[{"sex": "F", "relationship": "principal"}])
    page = open_page(supervisor, "/models/")
    expect(page.get_by_text("No model is in use.")).to_be_visible()

    start_training(page, resamples=2000)
    expect(page.locator(".job")).to_contain_text(re.compile("Tuning|Resampling"), timeout=60_000)
    assert_accessible(page)
    start_optimization(actor=supervisor, round_id=round_.pk)
    for _ in range(600):
        if not round_.jobs.get().is_active:
            break
        page.wait_for_timeout(100)
    assert [job.status for job in Job.objects.all()] == ["running", "done"]
    assert round_.assignments.get().affiliate in affiliates
    page.get_by_role("button", name="Cancel training").click()
    expect(page.get_by_text("The last training gave no model.")).to_be_visible()

    start_training(page, resamples=20)
    page.get_by_role("button", name="Activate this model").click(timeout=120_000)
    expect(page.get_by_role("heading", level=1)).to_contain_text("In use")
    expect(page.get_by_text("region of origin (left out by choice)")).to_be_visible()
    for summary in page.locator("main summary").all():
        summary.click()
    assert_accessible(page)

    page.goto(urljoin(page.url, f"/rounds/{round_.pk}/"))
    page.get_by_role("button", name="Reoptimize").click()
    expect(page.locator(".tile .score")).to_have_text(re.compile(r"0\.\d\d"), timeout=60_000)
    page.get_by_role("button", name="Case 1001", exact=True).click()
    expect(page.locator(".chances")).to_contain_text(re.compile(r"\d+% chance of work\s+\(range"))
    assert_accessible(page)

    page.goto(urljoin(page.url, "/models/national/"))
    figures = b"Quarter,Employment ratio,Unemployment rate\n2024 Q3,60.1,4.2\n"
    page.get_by_label("File").set_input_files(
        {"name": "national.csv", "mimeType": "text/csv", "buffer": figures}
    )
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_role("row", name="2024 Q3")).to_contain_text("60.1%")
    assert_accessible(page)
