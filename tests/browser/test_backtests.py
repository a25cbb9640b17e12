import re

import pytest
from playwright.sync_api import expect

from accounts.audit import Event
from accounts.models import AuditEvent
from placement.models import Job
from scoring.models import BackTest
from tests.browser.accessibility import assert_accessible
from tests.scoring.backtests.years import YEAR, store_years
from tests.scoring.history import make_affiliates

SLOW_MS = 240_000


def start(page):
    page.get_by_role("link", name="Run a back-test").click()
    page.get_by_label("Fiscal year").select_option(str(YEAR))
    assert_accessible(page)
    page.get_by_role("button", name="Start the back-test").click()


@pytest.mark.usefixtures("transactional_db")
def test_a_supervisor_runs_a_back_test_reads_it_and_tries_other_capacities(open_page, supervisor):
    make_affiliates()
    store_years()
    page = open_page(supervisor, "/")
    page.get_by_role("link", name="Back-tests").click()
    start(page)
    page.get_by_role("button", name="Cancel the back-test").click()
    expect(page.get_by_text("The last back-test gave no result.")).to_be_visible()

    start(page)
    expect(page.locator(".job")).to_contain_text(re.compile("Learning|Placing"), timeout=SLOW_MS)
    expect(page.locator("#answer")).to_contain_text("predicted to find work", timeout=SLOW_MS)
    expect(page.get_by_text("with a 95% range from")).to_be_visible()
    expect(page.get_by_role("region", name="Scenarios").locator("tbody tr")).to_have_count(31)
    expect(page.locator("figure > svg")).to_have_count(5)
    for summary in page.locator("main summary").all():
        summary.click()
    assert_accessible(page)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download for Excel").click()
    assert download.value.suggested_filename.endswith(f"fy{YEAR}.xlsx")

    backtest = BackTest.objects.get()
    assert not re.search("FAM-|Zawadi", str([backtest.result, *Job.objects.values()]))
    assert AuditEvent.objects.get(kind=Event.BACKTEST_RUN).actor == supervisor

    page.get_by_role("link", name="Try other capacities", exact=True).click()
    best = backtest.result["capacities"][0]
    page.get_by_label(best["name"]).fill(str(best["capacity"] + 10))
    page.get_by_role("button", name="Try these places").click()
    expect(page.locator("#trials")).to_contain_text("find work by +", timeout=SLOW_MS)
    assert_accessible(page)
