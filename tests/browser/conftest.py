"""A real Chromium, web server and worker for each module of this folder."""

import os
import shutil
from pathlib import Path

import pytest
from django.conf import settings
from django.db import connections
from playwright.sync_api import expect, sync_playwright

from tests.servers import serving_the_test_database

# The first does the same work in half the processor time.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser")
PATIENCE_MS = 20_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="module")
def chromium(django_db_setup):
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()
        connections.close_all()  # Django opened its own under Playwright's event loop.


@pytest.fixture(scope="module")
def site(chromium):
    """Override this in a module that needs other options or settings."""
    with serving_the_test_database() as server:
        yield server


@pytest.fixture
def open_page(transactional_db, site, chromium, client_for):
    """`open_page(user, path)`, or None for a stranger. A console error fails the test.

    A test that provokes errors checks `page.errors` itself, and clears it.
    """
    pages = []

    def open_(user, path="/", *, width=1366, height=768):
        context = chromium.new_context(
            base_url=site.url, viewport={"width": width, "height": height}
        )
        context.set_default_timeout(PATIENCE_MS)
        if user:
            name = settings.SESSION_COOKIE_NAME
            value = client_for(user).cookies[name].value
            context.add_cookies([{"name": name, "value": value, "url": site.url}])
        page = context.new_page()
        page.errors = []
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        page.on("console", lambda line: line.type == "error" and page.errors.append(line.text))
        pages.append(page)
        page.goto(path)
        return page

    yield open_
    for page in pages:
        page.context.close()
    assert [error for page in pages for error in page.errors] == []
