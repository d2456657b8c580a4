"""What `--save` and the figures for a paper write."""

import re
import shutil
import subprocess
from pathlib import Path

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib.image import imread

import damstat
from damstat import InputError
from damstat.breach.study import intervals
from damstat.report import saved_uncertainty
from damstat.report.figures import canvas
from damstat.report.saving import save_table
from helpers import with_warnings

CAPTION = "Synthetic dams & their rates, from $mine_1.csv"
VERSION = f"damstat {damstat.__version__}"
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
needs_office = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")


@pytest.fixture
def table(awkward_names):
    names = [*awkward_names, "<r><t>a</t></r>", "*|[x] <ROWS>\n\\\\"]
    return pd.DataFrame({"name": names, "error": -0.123456789, "note": None})


def compiled(body, preamble=""):
    """LaTeX's log of a plain article that holds the file `body`."""
    Path("paper.tex").write_text(
        rf"\documentclass{{article}}{preamble}\begin{{document}}\input{{{body}}}\end{{document}}"
    )
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "paper"], capture_output=True, text=True)
    assert done.returncode == 0 and not re.search("Overfull|too large", done.stdout), done.stdout[-2000:]
    return done.stdout


def test_a_saved_csv_is_a_plain_table_that_says_what_it_is_of(table):
    save_table(table, "t.CSV", caption=CAPTION, notes=["A note."])
    saved = pd.read_csv("t.CSV")
    assert list(saved.columns) == ["name", "error", "note", "caption"] and list(saved.error) == list(table.error)
    assert set(saved.caption) == {f"{CAPTION}. Made with {VERSION}. A note."} and saved.name[1] == "'=1+1"


def test_names_stay_text_in_excel_word_and_markdown(table):
    for ending in ("xlsx", "docx", "md"):
        save_table(table, f"t.{ending}", caption=CAPTION)
    book = openpyxl.load_workbook("t.xlsx")
    assert [(cell.value, cell.data_type) for cell in book["Table"]["A"][1:]] == [(name, "s") for name in table.name]
    assert book["Table"]["B2"].value == -0.123456789 and CAPTION in book["About"]["A1"].value
    document = docx.Document("t.docx")
    assert [cell.text for cell in document.tables[0].columns[0].cells][1:] == list(table.name.str.replace("\n", " "))
    assert CAPTION in document.paragraphs[0].text
    rows = [line for line in Path("t.md").read_text(encoding="utf-8").splitlines() if line.startswith("|")]
    assert len(rows) == 2 + len(table) and all(len(re.findall(r"(?<!\\)\|", row)) == 4 for row in rows)


@pytest.mark.parametrize("letter", ["a", "\N{WATER WAVE}"])
def test_a_text_too_long_for_a_cell_is_not_cut_in_silence(letter):
    long = pd.DataFrame({"text": [letter * 32_768, "a" * 32_767]})
    _, warned = with_warnings(save_table, long, "t.xlsx", caption=CAPTION)
    cut, whole = pd.read_excel("t.xlsx", engine="openpyxl").text
    assert "row 2" in warned and "row 3" not in warned and whole == long.text[1]
    assert "CUT" in cut and "32,768" in cut and len(cut.encode("utf-16-le")) <= 2 * 32_767


def test_another_ending_is_refused(table):
    with pytest.raises(InputError, match=r"\.csv, \.md, \.tex, \.docx or \.xlsx"):
        save_table(table, "t.pdf", caption=CAPTION)


@needs_latex
@pytest.mark.slow
@pytest.mark.parametrize(("copies", "preamble"), [(0, ""), (1, ""), (30, r"\usepackage{longtable}")])
def test_any_table_compiles(table, copies, preamble):
    save_table(table.loc[table.index.repeat(copies)], "t.tex", caption=CAPTION, notes=["50% of --all"], label="tab:a b")
    assert r"\label{tab:a-b}" in Path("t.tex").read_text(encoding="ascii") and compiled("t", preamble)


@needs_latex
@pytest.mark.slow
@pytest.mark.parametrize(
    ("cases", "only"), [(None, ()), (None, ["peak_outflow"]), ("merged", ()), ("merged", ["xu2009", "walder1997"])]
)
def test_the_uncertainty_table_is_one_labelled_table_on_one_page(cases, only):
    damstat.uncertainty_table(cases, only=only, save="t.tex")
    text = Path("t.tex").read_text(encoding="ascii")
    assert (text.count(r"\begin{tabular}"), text.count(r"\label{tab:breach-uncertainty}")) == (1, 1)
    log = compiled("t").replace("\n", "")
    assert "(1 page," in log
    # Long names wrap, so that one quantity's rows are set at 7 pt, as the bold font of its heading shows.
    assert only != ["peak_outflow"] or "cmbx7" in log


@pytest.mark.slow
def test_word_has_wahls_row_and_a_caption_with_method_database_version_and_source():
    damstat.uncertainty_table(only=["froehlich1995_peak"], settings={"breach.seed": 2}, save="t.docx")
    document = docx.Document("t.docx")
    label, formula, cases, kept, mean, band, interval = (cell.text for cell in document.tables[0].rows[2].cells)
    assert (label, formula, cases, kept) == ("Froehlich 1995", "Qp = 0.607·Vw0.295·hw1.24", "32", "31")
    assert mean.startswith("−0.04 (−") and interval == "0.53 to 2.3"
    width, low, high = map(float, re.findall(r"[\d.]+", band))
    assert low < width == 0.32 < high
    caption, *notes = (paragraph.text for paragraph in document.paragraphs)
    assert all(words in caption for words in ('Method "published"', "above 2.5", "Wahl", "DSO-98-004", VERSION))
    assert any("breach.seed = 2" in note for note in notes) and "hw, depth of water" in notes[-1]


@pytest.mark.slow
def test_a_row_of_few_cases_shows_students_interval(drawn):
    assert saved_uncertainty.FEW_CASES == intervals.FEW_CASES
    # Errors of -0.1, 0 and 0.1: t is 4.303 for two degrees of freedom, so the limits are 10^±(0.4303 √(4/3)).
    cases = pd.DataFrame(
        {"name": list("abc"), "water_depth_m": 10, "breach_width_m": 30 * 10 ** np.array([-0.1, 0, 0.1])}
    )
    damstat.uncertainty_table(cases, only=["usbr1988_width"], save="t.md", figure="f.svg")
    predicted, observed = drawn[0].axes[0].collections[0].get_paths()[0].vertices.T
    assert max(observed / predicted) == pytest.approx(3.14, abs=0.01)
    assert "| 0.32 to 3.1† |" in Path("t.md").read_text(encoding="utf-8")


def recalculated(book):
    """The sheets as LibreOffice works them out. openpyxl saves formulas without their values, so it must."""
    book.save("bare.xlsx")
    profile = f"-env:UserInstallation={Path('profile').resolve().as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "again", "bare.xlsx"]
    subprocess.run(command, capture_output=True, check=True, timeout=300)
    return pd.read_excel("again/bare.xlsx", engine="openpyxl", sheet_name=None)


LIVE = ["n_before", "n_after", "mean_error", "band_2se", "lower", "upper", "t_lower", "t_upper"]


@pytest.mark.slow
def test_the_workbook_stores_each_formula_with_its_value():
    table = damstat.uncertainty_table(method="published", only=["usbr1988_width"], save="t.xlsx")
    book, stored = openpyxl.load_workbook("t.xlsx"), pd.read_excel("t.xlsx", engine="openpyxl", sheet_name=None)
    header, row = book["Table"].iter_rows()
    assert {name.value for name, cell in zip(header, row, strict=True) if cell.data_type == "f"} == set(LIVE)
    assert stored["Table"][LIVE].to_numpy() == pytest.approx(table[LIVE].to_numpy())
    assert book["Cases"]["F2"].value == "=LOG10(D2/E2)" and len(stored["Cases"]) == 80
    assert list(stored["Cases"].error) == pytest.approx(list(np.log10(stored["Cases"].eval("predicted / observed"))))


@needs_office
@pytest.mark.slow
@pytest.mark.parametrize("sample_sd", [True, False])
def test_libreoffice_works_out_the_same_table(sample_sd):
    damstat.uncertainty_table(settings={"breach.sample_sd": sample_sd}, save="t.xlsx")
    stored, again = (
        pd.read_excel("t.xlsx", engine="openpyxl", sheet_name=None),
        recalculated(openpyxl.load_workbook("t.xlsx")),
    )
    assert again["Table"].mean_error.count() > 40
    for sheet, columns in (("Table", LIVE), ("Cases", ["error"])):
        np.testing.assert_allclose(again[sheet][columns], stored[sheet][columns], rtol=1e-9, atol=1e-12)


@pytest.fixture
def drawn(monkeypatch):
    """The figures that are saved."""
    figures, save = [], canvas.save
    monkeypatch.setattr(canvas, "save", lambda figure, path: (figures.append(figure), save(figure, path)))
    return figures


@pytest.mark.slow
def test_one_equations_figure_is_a_grey_column_with_its_band_and_its_outliers_by_name(drawn):
    damstat.uncertainty_table(only=["usbr1988_width"], figure="f.png")
    pixels, (axes,) = imread("f.png"), drawn[0].axes
    assert drawn[0].get_figwidth() == 3.5 and np.ptp(pixels[..., :3], axis=2).max() < 0.02
    # Wahl's Table 1 keeps 70 of 80 cases, and has the interval 0.45 to 3.3.
    kept, outliers = axes.lines[:2]
    assert (len(kept.get_xdata()), len(outliers.get_xdata()), len(axes.texts)) == (70, 10, 10)
    assert np.mean(np.log10(kept.get_xdata() / kept.get_ydata())) == pytest.approx(-0.09, abs=0.005)
    predicted, observed = axes.collections[0].get_paths()[0].vertices.T
    assert (min(observed / predicted), max(observed / predicted)) == pytest.approx((0.45, 3.3), rel=0.02)
    boxes = [text.get_window_extent() for text in axes.texts]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


@pytest.mark.slow
def test_the_paired_figure_says_which_equation_is_closer(drawn):
    # Reclamation's 3 hw is right for two of these dams, and the rival's 6 hw for the third.
    cases = pd.DataFrame({"name": list("abc"), "water_depth_m": 10, "breach_width_m": [30, 31, 60]})
    Path("own.yaml").write_text("- {id: rival_width, quantity: breach_width, sql: 6 * hw, label: Rival}")
    damstat.compare("usbr1988_width", "rival_width", cases, equations="own.yaml", figure="f.svg")
    key = [text.get_text() for text in drawn[0].axes[0].get_legend().get_texts()]
    assert key == ["Reclamation 1988 is closer (2, shaded)", "Rival is closer (1)"]
