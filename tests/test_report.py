import shutil

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import damstat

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
    page, complaints = browser.new_context(offline=True).new_page(), []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda sent: sent.url.endswith("/index.html") or complaints.append(sent.url))

    def open_page(folder):
        page.goto((folder / "reports/index.html").as_uri())
        return page

    yield open_page
    page.close()
    assert complaints == []


def test_a_row_opens_its_cases_and_sql_that_regenerates_it(open_report, default_run):
    page = open_report(default_run)
    page.click('[data-key="wahl1998|published|usbr1988_width"] >> visible=true')
    assert page.locator("#drill tbody tr").count() == 108
    assert page.locator("#drill tr.marked").count() == 10
    (row,) = damstat.query(page.inner_text("#drill pre"), default_run).itertuples()
    assert (row.n_before, row.n_after, round(row.mean_error, 2), round(row.band_2se, 2)) == (80, 70, -0.09, 0.43)


def test_a_rate_opens_its_failures_and_dam_years_with_names_as_text(open_report, own_run, awkward_names):
    page = open_report(own_run)
    page.click('[data-drill="rates"][data-key="all|all"] >> visible=true')
    assert page.locator("#drill h3").all_inner_texts() == ["5 failures", "250 dam-years"]
    names = page.locator("#drill table").first.locator("td:first-child")
    assert names.all_inner_texts() == awkward_names
    for _ in range(2):
        page.click("#drill th:text-is('failed')")
    assert names.all_inner_texts() == awkward_names[::-1]
    assert page.locator("img[src='x']").count() == 0


def test_the_page_fits_a_phone_and_shows_every_figure(open_report, default_run):
    page = open_report(default_run)
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    shown = page.evaluate("[...document.images].filter(image => image.naturalWidth).length")
    figures = default_run / "reports/figures"
    assert shown == len(list(figures.glob("*.svg"))) == len(list(figures.glob("*.png"))) > 10


def test_terminal_ends_with_the_findings_and_the_path(default_run):
    out = (default_run / "stdout.txt").read_text()
    assert "19 of the 23 rows" in out and "holds 39 of 53" in out and "SYNTHETIC" in out
    assert out.strip().endswith(str(default_run / "reports/index.html"))


def test_an_empty_population_still_gives_a_report(cli, tmp_path):
    status, _, err = cli("run", "--set", "rates.min_height_ft=2000")
    assert status == 0 and "No dam is left" in err
    assert "No dam is left" in (tmp_path / "reports/index.html").read_text(encoding="utf-8")


def test_names_stay_text_in_csv_excel_and_latex(own_run, awkward_names):
    names = pd.read_csv(own_run / "reports/tables/dams.csv").name
    assert list(names) == [f"'{name}" if name[0] in "=@" else name for name in awkward_names]
    sheet = openpyxl.load_workbook(own_run / "reports/damstat.xlsx")["dams"]
    _, *cells = next(column for column in sheet.columns if column[0].value == "name")
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in awkward_names]
    assert r"R\&D\_50\%\$x\$" in (own_run / "reports/tables/breach_uncertainty.tex").read_text(encoding="utf-8")


def test_a_name_is_never_maths_in_a_figure(tmp_path):
    modes = pd.DataFrame({"name": [r"$\frac{1$"], "likelihood": "Low", "consequence": 2})
    damstat.assess_risk(modes, figure="matrix.svg")
    assert r"$\frac{1$" in (tmp_path / "matrix.svg").read_text(encoding="utf-8")
