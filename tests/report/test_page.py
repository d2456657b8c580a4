"""The report's page, in a browser."""

import io
import shutil
import subprocess

import pandas as pd
import pytest
from PIL import Image

import damstat

DESKTOP, PHONE = {"width": 1300, "height": 900}, {"width": 375, "height": 700}
WAHLS_TABLE = "#uncertainty > .table"

# Each piece of visible text whose contrast, by the formula of WCAG 2, is under 4.5 to 1.
FAINT_TEXT = """() => {
  const channels = colour => colour.match(/[\\d.]+/g).map(Number);
  const linear = value => value <= 10 ? value / 3294.6 : ((value / 255 + 0.055) / 1.055) ** 2.4;
  const luminance = ([r, g, b]) => 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b);
  const behind = element => {
    const colour = channels(getComputedStyle(element).backgroundColor);
    return colour[3] === 0 ? behind(element.parentElement) : colour;
  };
  const hasText = element => [...element.childNodes].some(node => node.nodeType === 3 && node.data.trim());
  return [...document.querySelectorAll("nav *, .current *, footer, footer *")]
    .filter(element => hasText(element) && element.checkVisibility())
    .filter(element => {
      const pair = [channels(getComputedStyle(element).color), behind(element)].map(luminance);
      return (Math.max(...pair) + 0.05) / (Math.min(...pair) + 0.05) < 4.5;
    })
    .map(element => element.textContent);
}"""


def each_view(page):
    names = page.eval_on_selector_all("nav a", "links => links.map(link => link.hash.slice(1))")
    assert len(names) > 10
    for name in names:
        page.evaluate("name => location.hash = name", name)
        page.wait_for_function("name => document.querySelector('.current').id === name", arg=name)
        yield name


def bottom_of(page, selector):
    box = page.locator(selector).first.bounding_box()
    return box["y"] + box["height"]


@pytest.mark.slow
@pytest.mark.parametrize("run", ["default_run", "own_run"])
def test_every_view_is_short_legible_and_says_what_it_shows(open_report, request, run):
    page = open_report(request.getfixturevalue(run))
    page.check("#ids")
    assert page.locator("#ids").is_checked()
    for name in each_view(page):
        assert page.locator(".view:visible").count() == 1
        assert page.locator(f"#{name} > h1 + .lead").is_visible(), name
        assert page.evaluate(FAINT_TEXT) == [], name
    page.uncheck("#ids")
    for name in each_view(page):
        assert page.evaluate("document.documentElement.scrollHeight") <= 5 * DESKTOP["height"], name
        assert not {"nan", "None", "<NA>"} & set(page.inner_text(f"#{name}").split()), name


@pytest.mark.slow
@pytest.mark.parametrize("run", ["default_run", "own_run"])
def test_every_view_fits_a_phone_with_the_navigation_in_sight(open_report, request, run):
    page = open_report(request.getfixturevalue(run))
    page.set_viewport_size(PHONE)
    for name in each_view(page):
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"], name
        page.evaluate("scrollTo(0, 1e6)")
        link = page.locator("nav [aria-current]").bounding_box()
        assert 0 <= link["y"] < 10 and -1 <= link["x"] < PHONE["width"] - link["width"] + 1, name


def test_a_view_has_an_address_that_reloading_and_going_back_keep(open_report, default_run):
    page = open_report(default_run, "quality")
    assert page.inner_text("h1:visible") == "Doubtful data"
    page.click("nav >> text=The equations")
    page.reload()
    assert page.inner_text("h1:visible") == "The equations"
    page.go_back()
    page.wait_for_selector("#quality h1")
    broken = "links => links.map(link => link.hash).filter(hash => !document.getElementById(hash.slice(1)))"
    assert page.eval_on_selector_all("a[href^='#']", broken) == []


def test_the_keyboard_alone_changes_view_sorts_and_opens_a_row(open_report, default_run):
    page = open_report(default_run)

    def tab_to(text):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.matches('a, button') && document.activeElement.innerText") == text:
                assert page.evaluate("getComputedStyle(document.activeElement).outlineStyle") == "solid"
                return page.keyboard.press("Enter")
        pytest.fail(f"The Tab key does not reach {text}")

    tab_to("The uncertainty table")
    page.wait_for_selector("#uncertainty h1:focus")
    tab_to("Cases")
    assert page.locator(f"{WAHLS_TABLE} tbody").first.locator("td:nth-child(3)").all_inner_texts() == ["77", "78", "80"]
    tab_to("Froehlich 1995")
    assert page.inner_text("#drill-title") == "Froehlich 1995: breach width, on Wahl 1998"
    page.keyboard.press("Escape")
    assert not page.is_visible("#drill")
    assert page.evaluate("document.activeElement.innerText") == "Froehlich 1995"


def test_the_uncertainty_table_is_the_papers_with_the_printed_figures_a_click_away(open_report, default_run):
    page = open_report(default_run, "uncertainty")
    groups = page.locator(f"{WAHLS_TABLE} .group").all_inner_texts()
    assert [text.strip() for text in groups] == [
        "Breach width, m",
        "Eroded volume, m³",
        "Failure time, h",
        "Peak outflow, m³/s",
    ]
    assert page.locator(f"{WAHLS_TABLE} tr:has(math):visible").count() == 23
    first = page.locator(f"{WAHLS_TABLE} [data-key$=usbr1988_width] td.n")
    cells = [text.strip().splitlines() for text in first.all_inner_texts()]
    assert [lines[0] for lines in cells[:5]] == ["80", "70", "−0.09", "±0.43", "0.45 to 3.3"]
    lowest, highest = map(float, cells[3][1].split(" to "))
    assert lowest < 0.43 < highest
    # Evans's peak is far too high for low dams, and about right for high ones.
    assert page.inner_text(f"{WAHLS_TABLE} [data-key$=evans1986_peak] b").startswith("−")
    hagen = page.locator(f"{WAHLS_TABLE} [data-key$=hagen1982_peak] .printed:visible")
    assert hagen.count() == 0
    page.click("text=Show the paper's printed figures")
    assert hagen.all_inner_texts()[:4] == ["31", "30", "+0.43", "±0.75"]
    # Wahl's cases have no rated erodibility, which Xu and Zhang's equations need.
    assert page.locator("[data-key='wahl1998|published|xu2009_width']").count() == 0


def test_a_long_table_opens_short_and_filters_by_words_or_ids(open_report, default_run):
    page = open_report(default_run, "inputs")
    table = page.locator("#inputs > .table").last
    rows = table.locator("tbody tr:visible")
    assert rows.count() == 12
    table.locator("input").fill("Z_LIMIT breach")
    assert rows.locator("td:first-child").all_inner_texts() == ["breach.z_limit", "breach.z_limit_sweep"]
    table.locator("input").fill("")
    table.get_by_text("Show all").click()
    assert rows.count() == table.locator("tbody tr").count() > 50


def test_a_row_opens_its_cases_and_sql_that_regenerates_it(open_report, default_run):
    page = open_report(default_run, "uncertainty")
    page.click('[data-key="wahl1998|published|usbr1988_width"] >> visible=true')
    assert page.locator("#drill tbody tr").count() == 108
    assert page.locator("#drill tr.marked").count() == 10
    assert page.locator("#drill circle").count() == 80
    (row,) = damstat.query(page.inner_text("#drill pre"), default_run).itertuples()
    assert (row.n_before, row.n_after, round(row.mean_error, 2), round(row.band_2se, 2)) == (80, 70, -0.09, 0.43)


def test_every_row_that_offers_its_data_has_them(open_report, own_run):
    missing = (
        """rows => rows.map(row => row.dataset).filter(({drill, key}) => !behind()[drill][key]).map(row => row.key)"""
    )
    assert open_report(own_run).eval_on_selector_all("[data-drill]", missing) == []


def test_a_rate_opens_its_failures_and_dam_years_with_names_as_text(open_report, own_run, awkward_names):
    page = open_report(own_run, "rates")
    page.click('[data-drill="rates"][data-key="all|all"] >> visible=true')
    assert page.locator("#drill h3").all_inner_texts() == ["5 failures", "250 dam-years"]
    names = page.locator("#drill table").first.locator("td:first-child")
    assert names.all_inner_texts() == awkward_names
    for _ in range(2):
        page.click("#drill th:has-text('Failed')")
    assert names.all_inner_texts() == awkward_names[::-1]
    assert page.locator("img[src='x']").count() == 0


def test_the_first_screen_has_the_readers_rate_a_figure_and_what_needs_attention(open_report, own_run):
    page = open_report(own_run)
    # 5 failures in 250 dam-years; the exact limits of a count of 5 are 1.62 and 11.67.
    headline = page.inner_text("#summary .numbers")
    assert "1 in 50" in headline and "6.5e-3 to 4.7e-2" in headline
    for part in (".verdict .badge", "figure img", ".attention li, .attention.calm"):
        assert bottom_of(page, f"#summary :is({part})") < DESKTOP["height"], part


def test_the_older_records_rate_never_shows_without_its_periods(open_report, default_run):
    page = open_report(default_run)
    for name in ("summary", "us-rates"):
        text = page.text_content(f"#{name}")
        assert all(part in text for part in ("4.2e-4", "describes no period", "3.2e-3", "3.1e-4", "3.0e-5")), name
    assert "describes no period" in " ".join((default_run / "stdout.txt").read_text().split())
    assert page.locator("[data-name=named_failures] tbody tr").count() == 13


def test_a_rate_that_is_not_good_points_to_its_reasons(open_report, own_run):
    page = open_report(own_run, "rates")
    table = page.locator("#rates > .table").first
    listed = table.locator(".footnotes li").all_inner_texts()
    numbers = table.locator("[data-key='infant|2'] .marks").inner_text().split(", ")
    rates = damstat.query("FROM failure_rates WHERE source = 'inventory' AND cut = 'infant'", own_run)
    (note,) = rates.note[rates.group == "2"]
    assert "; ".join(listed[int(number) - 1][:-1] for number in numbers).lower() == note.lower()
    assert page.locator("#papers th", has_text="of your figure").count() == 2


def test_the_list_of_equations_names_authors_and_not_ids(open_report, default_run):
    page = open_report(default_run, "equations")
    text = " ".join(page.locator("#equations .equation > :is(.scroll, p)").all_text_contents())
    assert "as observed, else by Reclamation 1988" in text and "660,000,000" in text
    assert "_" not in text and "coalesce" not in text


def test_every_figure_is_on_the_page(open_report, default_run):
    page = open_report(default_run)
    shown = page.evaluate("new Set([...document.images].filter(one => one.naturalWidth).map(one => one.src)).size")
    figures = default_run / "reports/figures"
    assert shown == len(list(figures.glob("*.svg"))) == len(list(figures.glob("*.png"))) > 10


def downloaded(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.suggested_filename, download.value.path().read_bytes()


def test_a_downloaded_table_has_one_number_to_a_cell(open_report, default_run):
    page = open_report(default_run, "uncertainty")
    name, content = downloaded(page, page.locator(WAHLS_TABLE).get_by_text("Download CSV"))
    table = pd.read_csv(io.BytesIO(content)).set_index("equation")
    assert name == "breach_uncertainty.csv" and len(table) == 23
    row = table.loc["usbr1988_width"]
    assert (row.equation_name, row.unit, row.database, row.n_before) == ("Reclamation 1988", "m", "wahl1998", 80)
    assert [round(row[name], 2) for name in ("mean_error", "band_2se", "lower")] == [-0.09, 0.43, 0.45]
    assert table.published_mean_error.dtype == float and row.published_mean_error == -0.09


def test_a_copy_has_the_rows_that_the_filter_keeps_and_those_that_are_folded_away(open_report, default_run):
    page = open_report(default_run, "inputs")
    page.context.grant_permissions(["clipboard-read"])
    table = page.locator("#inputs > .table").last
    table.get_by_text("Copy", exact=True).click()
    assert len(page.evaluate("navigator.clipboard.readText()").splitlines()) == table.locator("tr").count() > 50
    table.locator("input").fill("z_limit breach")
    table.get_by_text("Copy", exact=True).click()
    pasted = pd.read_csv(io.StringIO(page.evaluate("navigator.clipboard.readText()")), sep="\t")
    assert list(pasted.key) == ["breach.z_limit", "breach.z_limit_sweep"]
    assert table.get_by_role("status").last.inner_text() == "Copied 2 rows."


def test_names_stay_text_in_what_the_page_hands_out(open_report, own_run, awkward_names):
    inert = [f"'{name}" if name[0] in "=@" else name for name in awkward_names]
    page = open_report(own_run, "predictions")
    _, content = downloaded(page, page.locator("#predictions > .table").first.get_by_text("Download CSV"))
    dams = pd.read_csv(io.BytesIO(content))
    assert list(dams.name) == inert and dams["peak_outflow_upper (cfs)"].dtype.kind in "if"
    page = open_report(own_run, "rates")
    page.context.grant_permissions(["clipboard-read"])
    page.click('[data-drill="rates"][data-key="all|all"] >> visible=true')
    page.locator("#drill").get_by_text("Copy", exact=True).first.click()
    pasted = """async () => {
      const [item] = await navigator.clipboard.read(), html = await (await item.getType("text/html")).text();
      return [...new DOMParser().parseFromString(html, "text/html").querySelectorAll("td:first-child")]
        .map(cell => cell.textContent);
    }"""
    assert page.evaluate(pasted) == ["Name", *inert]


def test_a_synthetic_table_says_so_when_downloaded(open_report, default_run):
    page = open_report(default_run, "example")
    _, content = downloaded(page, page.locator("#example .table").first.get_by_text("Download CSV"))
    assert pd.read_csv(io.BytesIO(content)).synthetic.all()


def test_every_table_and_figure_can_be_saved(open_report, default_run):
    page = open_report(default_run, "uncertainty")
    assert page.locator(".table:not(:has(.saving)), figure:not(:has(.saving))").count() == 0
    figure = page.locator("[data-name=breach_widths]")
    drawing = (default_run / "reports/figures/breach_widths.svg").read_bytes()
    assert downloaded(page, figure.get_by_text("Save SVG")) == ("breach_widths.svg", drawing)
    page.click('[data-key="wahl1998|published|usbr1988_width"] >> visible=true')
    name, content = downloaded(page, page.locator("#drill").get_by_text("Save PNG"))
    colours = {colour for _, colour in Image.open(io.BytesIO(content)).convert("RGB").getcolors(10**6)}
    assert name == "usbr1988_width.png" and {(255, 255, 255), (0, 0x72, 0xB2)} <= colours


def test_a_phone_shows_each_equation_with_all_its_statistics(open_report, default_run):
    page = open_report(default_run, "uncertainty")
    page.set_viewport_size(PHONE)
    cut_off = """cells => cells.filter(cell => cell.getBoundingClientRect().right > innerWidth
      || cell.scrollWidth > cell.clientWidth).map(cell => cell.textContent)"""
    cells = page.locator(f"{WAHLS_TABLE} td:is(.name, .n):visible")
    assert cells.count() >= 23 * 6 and cells.evaluate_all(cut_off) == []


@pytest.mark.slow
@pytest.mark.parametrize("run", ["default_run", "own_run"])
def test_print_has_the_open_view_whole_within_the_paper_and_no_controls(open_report, request, run):
    page = open_report(request.getfixturevalue(run))
    page.emulate_media(media="print")
    # A4 less the margins.
    page.set_viewport_size({"width": 688, "height": 1000})
    for name in each_view(page):
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.locator(".view:visible").count() == 1
        assert page.locator("nav:visible, input:visible, .button:visible").count() == 0
        hidden = "rows => rows.filter(row => !row.checkVisibility()).length"
        assert page.eval_on_selector_all(f"#{name} tr", hidden) == 0, name
        assert page.evaluate("document.documentElement.scrollWidth") == 688, name
        page.evaluate("dispatchEvent(new Event('afterprint'))")


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_wahls_table_prints_on_a_few_pages_and_is_folded_again(open_report, default_run):
    page = open_report(default_run, "uncertainty")
    page.pdf(path="view.pdf", format="A4")
    sheets = subprocess.run(["pdftotext", "view.pdf", "-"], capture_output=True, text=True).stdout.split("\f")[:-1]
    assert len(sheets) <= 4 and "The same plot for every equation" in sheets[-1] and "Evans 1986" in "".join(sheets)
    assert "Predicted against observed values for each row" in sheets[-1] and "Jamestown" not in "".join(sheets)
    assert page.locator("#uncertainty details[open]").count() == 0
