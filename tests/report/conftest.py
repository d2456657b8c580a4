"""A browser for the tests of the report's page."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture
def open_report(browser):
    """Opens a run's page, and afterwards fails the test on any console message or request."""
    page, complaints = browser.new_context(offline=True, viewport={"width": 1300, "height": 900}).new_page(), []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda sent: "/index.html" in sent.url or complaints.append(sent.url))

    def open_page(folder, view=""):
        page.goto((folder / "reports/index.html").as_uri() + f"#{view}")
        return page

    yield open_page
    page.close()
    assert complaints == []
