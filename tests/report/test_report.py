"""The report's findings, files and figures."""

import os
import shutil
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

import damstat
from damstat.params import load_params
from damstat.report import latex, words
from damstat.report.findings import findings
from damstat.report.results import Results
from damstat.report.words import Footnotes
from damstat.storage.store import Store

MODES = pd.DataFrame({"name": [r"$\frac{1$"], "likelihood": "Low", "consequence": 2})


def results_of(folder):
    return Results(Store(folder), load_params(next(folder.glob("params.yaml"), None)))


def table_text(folder, ending):
    return (folder / f"reports/tables/breach_uncertainty.{ending}").read_text(encoding="utf-8")


def test_the_default_run_leads_with_real_rates_and_ends_with_the_path(default_run):
    lines = (default_run / "stdout.txt").read_text().strip().splitlines()
    assert "13 failures" in lines[0] and "77 failures" in lines[1]
    assert all("Fitness: " in line for line in lines if "per dam-year" in line)
    out = "\n".join(lines)
    assert "19 of the 23 rows" in out and "holds 39 of 53" in out and out.count("SYNTHETIC") == 1
    assert out.isascii() and out.endswith(str(default_run / "reports/index.html"))


def test_the_readers_findings_lead_and_the_shipped_examples_take_one_line(own_run):
    found = findings(results_of(own_run))
    assert list(found.columns) == ["kind", "text"] and set(found.kind) <= {"finding", "warning"}
    first, fitness, *others, last = found.text[found.kind == "finding"]
    # The exact limits of a count of 5 are 1.623 and 11.668.
    assert "2.00e-02 per dam-year, or 1 in 50 dam-years (95% limits 6.49e-03 to 4.67e-02" in first
    assert fitness.startswith("Fitness: ")
    for words_of_one in ("40 cases read", "Breach width: ", "A column ", "Your equation own_width", "5 failure modes"):
        assert any(words_of_one in text for text in others), words_of_one
    assert "19 of the 23" in last and not any("Ferrante" in text or "Jamestown" in text for text in others)


def test_an_empty_population_still_gives_a_report(cli, tmp_path):
    status, _, err = cli("run", "--set", "rates.min_height_ft=2000")
    assert status == 0 and "No dam is left" in err
    assert "No dam is left" in (tmp_path / "reports/index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (words.one_in(13 / 109_704), "1 in 8,400"),
        (words.one_in(0.4), "1 in 2.5"),
        (words.power_of_ten(9.96e-5), "1.0\xa0×\xa010⁻⁴"),
        (words.significant(2_865_961.0), "2,870,000"),
        (words.significant(9.996), "10.0"),
        (words.significant(float("nan")), ""),
        (words.signed(-0.004), "0.00"),
        (words.bias(-0.09), "19% low"),
        (words.bias(0.1), "26% high"),
        (words.bias(-1), "10 times too low"),
    ],
)
def test_numbers_read_as_people_write_them(written, expected):
    assert written == expected


def test_each_reason_has_one_number_in_the_order_of_first_use():
    footnotes = Footnotes(["thin; few", None, "old; few; thin."])
    assert footnotes.reasons == ["thin", "few", "old"]
    assert list(footnotes.of("old; thin").items()) == [(1, "thin"), (3, "old")] and footnotes.of(None) == {}


def test_a_figure_of_rates_has_the_reasons_for_their_fitness(default_run):
    drawing = (default_run / "reports/figures/rates_published.svg").read_text(encoding="utf-8")
    assert "1.2e-4, from 13, caution (1," in drawing and "compiler of the failure list is unknown" in drawing


def test_the_figures_of_the_first_release_keep_their_names(default_run):
    names = """errors_wahl1998 errors_merged leaderboard predictions rates_published posteriors population rates
        through_time reporting by_age rate_ratios risk_matrix overtopping"""
    assert set(names.split()) <= {path.stem for path in (default_run / "reports/figures").glob("*.png")}


def test_markdown_has_the_papers_row_under_its_quantity_and_no_empty_row(default_run):
    papers_table = table_text(default_run, "md").split("\n## ")[1]
    widths = papers_table.split("**Breach width, m**")[1].split("**")[0]
    assert "| Froehlich 1995 | B = 0.1803·Ko·Vw^0.32·hb^0.19; Ko = (1.4 if overtopping, 1 otherwise) " in widths
    assert "| 77 | 75 | +0.01 | ±0.39 | 0.40 to 2.4 |" in widths
    assert "| *as printed* |  | 31 | 30 | +0.43 | ±0.75 |" in papers_table
    assert "| 0 | 0 |" not in table_text(default_run, "md")


def test_the_workbook_has_the_papers_table_as_numbers(default_run):
    sheet = openpyxl.load_workbook(default_run / "reports/damstat.xlsx", read_only=True)["Uncertainty table"]
    heading, row = sheet.iter_rows(min_row=5, max_row=6, values_only=True)
    assert (heading[0], row[1], row[8]) == ("Breach width, m", "B = 3·hw", "usbr1988_width")
    assert row[9:15] == (80, 70, -0.09, 0.43, 0.45, 3.3)
    assert row[2:8] == pytest.approx(row[9:15], abs=0.025)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_table_compiles_within_the_margins(own_run, tmp_path):
    body = table_text(own_run, "tex") + latex.escaped("Écluse Ørsted 板桥 ç <&> \\input{x}")
    document = (
        r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}" + f"\n{body}" + r"\end{document}"
    )
    (tmp_path / "table.tex").write_text(document, encoding="ascii")
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "-draftmode", "table"], capture_output=True, text=True
    )
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-2000:]
    assert r"0.607\cdot {V_\mathrm{w}}^{0.295}\cdot {h_\mathrm{w}}^{1.24}" in body


def test_names_stay_text_in_csv_excel_and_latex(own_run, awkward_names):
    names = pd.read_csv(own_run / "reports/tables/dams.csv").name
    assert list(names) == [f"'{name}" if name[0] in "=@" else name for name in awkward_names]
    sheet = openpyxl.load_workbook(own_run / "reports/damstat.xlsx", read_only=True)["dams"]
    header, *rows = sheet.iter_rows()
    cells = [row[[cell.value for cell in header].index("name")] for row in rows]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in awkward_names]
    assert r"R\&D\_50\%\$x\$" in table_text(own_run, "tex")


def test_a_name_is_never_maths_in_a_figure(tmp_path):
    damstat.assess_risk(MODES, figure="matrix.svg")
    assert r"$\frac{1$" in (tmp_path / "matrix.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_a_dams_predictions_are_drawn_in_each_format(tmp_path, kind, start):
    damstat.predict(water_depth="10 m", water_volume="1e6 m3", failure_mode="piping", figure=f"dam.{kind}")
    assert (tmp_path / f"dam.{kind}").read_bytes().startswith(start)


def test_the_callers_matplotlib_settings_neither_reach_a_figure_nor_change(tmp_path):
    import matplotlib

    damstat.assess_risk(MODES, figure="plain.png")
    theirs = {"text.usetex": True, "font.family": "serif", "savefig.bbox": "tight", "figure.facecolor": "black"}
    with matplotlib.rc_context(theirs):
        before = matplotlib.rcParams.copy()
        damstat.assess_risk(MODES, figure="styled.png")
        assert dict(matplotlib.rcParams.copy()) == dict(before)
    assert (tmp_path / "styled.png").read_bytes() == (tmp_path / "plain.png").read_bytes()


@pytest.mark.parametrize(("backend", "kept"), [("module://matplotlib_inline.backend_inline", False), ("pdf", True)])
def test_jupyters_backend_and_a_matplotlibrc_have_no_effect(tmp_path, backend, kept):
    MODES.to_csv("modes.csv", index=False)
    damstat.assess_risk("modes.csv", figure="plain.svg")
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nlines.linewidth: 9\nsavefig.transparent: True\n")
    script = (
        "import damstat, os; damstat.assess_risk('modes.csv', figure='theirs.svg'); import matplotlib;"
        "print(os.environ['MPLBACKEND'], matplotlib.rcParams['text.usetex'])"
    )
    script += "; assert matplotlib.get_backend() == 'pdf'" if kept else ""
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | {"MPLBACKEND": backend}, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout.split()) == (0, [backend, "True"]), done.stderr
    assert (tmp_path / "theirs.svg").read_bytes() == (tmp_path / "plain.svg").read_bytes()
