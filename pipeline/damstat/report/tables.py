"""Writes a run's tables for people: as CSV, as a workbook, and the uncertainty table as Markdown and LaTeX too."""

import json
from collections.abc import Sequence

import pandas as pd
import pyarrow as pa

from damstat.report import contents, uncertainty_table
from damstat.report.findings import findings
from damstat.report.results import Results
from damstat.report.workbook import MOST_ROWS, Workbook
from damstat.storage.export import csv_bytes
from damstat.storage.store import PROCESSED, REPORTS
from damstat.storage.tables import data_dictionary

INDEX = f"{PROCESSED}/index.md"
_SHEET_ROWS = 2_500
# What `dams` and `failures` repeat, and what only serves a plot.
_PARQUET_ONLY = ("inventory_rows", "incident_rows", "posterior_densities")


def write_tables(results: Results, stages: Sequence[contents.Stage]) -> None:
    """Writes reports/tables/, the workbook, the metrics and the index. Each table is read once for all of them."""
    root = results.store.folder
    for folder in (f"{REPORTS}/tables", PROCESSED):
        (root / folder).mkdir(parents=True, exist_ok=True)
    sections = contents.sections_of(results, stages)
    sheets, elsewhere = {}, {}
    for name, count in {entry.table: entry.rows for section in sections for entry in section.entries}.items():
        # A CSV file is for opening in a spreadsheet, so it has no more rows than that holds.
        if count > MOST_ROWS or name in _PARQUET_ONLY:
            elsewhere[name] = f"{PROCESSED}/{name}.parquet"
            continue
        table = _exported(results, name, count)
        (root / REPORTS / f"tables/{name}.csv").write_bytes(csv_bytes(table))
        if count > _SHEET_ROWS:
            elsewhere[name] = f"{REPORTS}/tables/{name}.csv"
        else:
            sheets[name] = table
    sheets["dictionary"] = pa.Table.from_pandas(data_dictionary())
    printed = uncertainty_table.tables_of(results)
    files = {
        f"{REPORTS}/tables/dictionary.csv": csv_bytes(sheets["dictionary"]),
        f"{REPORTS}/tables/breach_uncertainty.md": uncertainty_table.as_markdown(printed, results).encode(),
        f"{REPORTS}/tables/breach_uncertainty.tex": uncertainty_table.as_latex(printed, results).encode(),
        f"{REPORTS}/metrics.json": (json.dumps(_metrics(results), indent=2) + "\n").encode(),
        f"{REPORTS}/damstat.xlsx": _workbook(results, sections, printed, sheets, elsewhere),
        INDEX: contents.index_page(sections).encode(),
    }
    for name, content in files.items():
        (root / name).write_bytes(content)


def _workbook(
    results: Results,
    sections: list[contents.Section],
    printed: list[uncertainty_table.Table],
    sheets: dict[str, pa.Table],
    elsewhere: dict[str, str],
) -> bytes:
    """It opens on the results and a list of its sheets. The tab of a sheet with synthetic rows is orange."""
    first, *others = sections
    paper_rows = sum(len(rows) for table in printed for rows in table.groups.values())
    extras = [
        contents.Entry(uncertainty_table.SHEET, paper_rows, "", "The uncertainty table, set out as Wahl's paper does."),
        contents.Entry("dictionary", len(sheets["dictionary"]), "", "Every column of every table, with its unit."),
    ]
    first = first._replace(entries=[extras[0], *first.entries, extras[1]])
    book, found = Workbook(), findings(results)
    contents.add_contents_sheet(book, list(found.text[found.kind == "finding"]), [first, *others], elsewhere)
    uncertainty_table.add_worksheet(book, printed, results)
    synthetic = {entry.table for section in sections for entry in section.entries if entry.synthetic}
    for name, table in sheets.items():
        sheet = book.add_table_sheet(name, table)
        if name in synthetic:
            sheet.set_tab_color("#e69f00")
    return book.as_bytes()


def _exported(results: Results, name: str, count: int) -> pa.Table:
    # Only a small table is worth keeping in memory for the page.
    table = results.read_arrow(name) if count <= _SHEET_ROWS else results.store.read_arrow(name)
    return table.drop_columns(["mathml", "sql"]) if name == "equations" else table


def _metrics(results: Results) -> dict[str, float]:
    """The headline numbers that DVC compares. They are rounded, so that they change only when a result does."""
    numbers = {"published_rows_reproduced": results.read("breach_comparison").matches.sum()}
    scores = results.read("breach_leaderboard", database="merged", cases="own", intervals="calibrated")
    for row in scores[scores.equation.str.startswith(("damstat_", "recommended_", "routed_"))].itertuples():
        numbers |= {f"{row.equation}_held": row.held, f"{row.equation}_score": row.score}
    for row in results.read("failure_rates", cut="all").itertuples():
        name = "synthetic_example" if row.synthetic else row.source
        # DVC shows five decimals, which a rate per dam-year would not survive.
        numbers |= {
            f"{name}_failures": row.failures,
            f"{name}_dam_years": row.dam_years,
            f"{name}_rate_per_10000_dam_years": row.rate * 1e4,
        }
    return {name: round(float(value), 3) for name, value in numbers.items() if pd.notna(value)}
