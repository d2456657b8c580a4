"""The tables that a run writes."""

import json
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import damstat
from damstat.report import latex
from helpers import processed, write


def table_text(folder, ending):
    return (folder / f"reports/tables/breach_uncertainty.{ending}").read_text(encoding="utf-8")


def test_markdown_has_the_papers_row_under_its_quantity_and_no_empty_row(default_run):
    papers_table = table_text(default_run, "md").split("\n## ")[1]
    widths = papers_table.split("**Breach width, m**")[1].split("**")[0]
    assert "| Froehlich 1995 | B = 0.1803·Ko·Vw^0.32·hb^0.19; Ko = (1.4 if overtopping, 1 otherwise) " in widths
    assert "| 77 | 75 | +0.01 | ±0.39 | 0.40 to 2.4 |" in widths
    assert "| *as printed* |  | 31 | 30 | +0.43 | ±0.75 |" in papers_table
    assert "| Recommended | the peak outflow by Froehlich 1995, less" in table_text(default_run, "md")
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


def index_marks(folder):
    """Each table of the index, with what stands in brackets after it."""
    return dict(re.findall(r"^- `(\w+)` \((.*?)\):", (folder / "data/processed/index.md").read_text("utf-8"), re.M))


def test_the_index_leads_with_the_results_and_lists_every_table(default_run):
    marks, text = index_marks(default_run), (default_run / "data/processed/index.md").read_text("utf-8")
    assert next(iter(marks)) == "breach_uncertainty" and set(marks) == set(damstat.data_dictionary().table)
    assert marks["breach_comparison"] == "23 rows"
    assert "Made from wahl_uncertainty.csv, breach_cases" in text.split("## Stage uncertainty")[1].split("##")[0]
    assert "data/processed/index.md" in json.loads((default_run / "reports/manifest.json").read_text())["outputs"]


def test_only_tables_of_made_up_dams_are_marked_synthetic(default_run, own_run):
    shipped, own = index_marks(default_run), index_marks(own_run)
    assert shipped["dams"].endswith("SYNTHETIC") and shipped["failure_rates"].endswith("partly synthetic")
    assert own["dams"] == "5 rows" and "synthetic" not in own["failure_rates"].lower()
    assert own["overtopping_curve"].endswith("SYNTHETIC")


def test_the_workbook_opens_on_its_results_and_links_to_every_sheet(default_run):
    book = openpyxl.load_workbook(default_run / "reports/damstat.xlsx")
    first, *others = book.worksheets
    rows = {row[0].value: row for row in first.iter_rows() if row[0].value}
    assert book.active is first and any("13 failures" in text for text in list(rows)[:4])
    links = {row[0].hyperlink.location for row in rows.values() if row[0].hyperlink}
    assert links == {f"'{sheet.title}'!A1" for sheet in others}
    assert (rows["failures"][2].value, rows["breach_cases"][2].value) == ("SYNTHETIC", None)
    long = rows["outflow_intervals"][3]
    assert len(long.value) > first.column_dimensions["D"].width and first.row_dimensions[long.row].height >= 30
    assert (default_run / rows["breach_errors"][4].value).is_file()


def test_the_metrics_have_the_real_rate(default_run):
    metrics = json.loads((default_run / "reports/metrics.json").read_text())
    assert metrics["us_2010_2018_rate_per_10000_dam_years"] == round(13 / 109_704 * 1e4, 3)


@pytest.mark.parametrize("release", ["release_1", "release_2"])
def test_every_csv_file_and_sheet_of_a_release_is_still_written(default_run, release):
    with zipfile.ZipFile(Path(__file__).parents[1] / release / "outputs.zip") as old:
        tables = {Path(name).stem for name in old.namelist() if re.search(r"processed/\w+\.parquet", name)}
    tables -= {"inventory_rows", "incident_rows", "posterior_densities"}
    assert len(tables) > 30 and tables <= {path.stem for path in (default_run / "reports/tables").glob("*.csv")}
    short = {name for name in tables if len(processed(default_run, name)) <= 2_500}
    sheets = openpyxl.load_workbook(default_run / "reports/damstat.xlsx", read_only=True).sheetnames
    assert short | {"breach_fit_predictions", "breach_rank_sensitivity"} <= set(sheets)


@pytest.mark.slow
def test_a_run_warns_of_a_text_that_no_cell_holds(cli, tmp_path):
    name = "Made up " + "x" * 40_000
    write(tmp_path / "dams.csv", f"dam_id,name,height_ft,year_completed\nA,{name},50,1950\n")
    status, _, err = cli("run", "--inventory", "dams.csv", "--set", "rates.last_year=2010")
    assert status == 0 and "sheet dams, row 2, holds only the start of a text of 40,008" in " ".join(err.split())
    assert list(pd.read_csv(tmp_path / "reports/tables/dams.csv").name) == [name]
