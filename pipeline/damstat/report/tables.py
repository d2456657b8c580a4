"""Writes a run's tables for people: as CSV, as a workbook, and the uncertainty table as Markdown and LaTeX too."""

import json

import pandas as pd
import pyarrow as pa

from damstat.report import uncertainty_table
from damstat.report.results import Results
from damstat.report.workbook import workbook_bytes
from damstat.storage.export import save_csv
from damstat.storage.store import REPORTS
from damstat.storage.tables import data_dictionary, table_names

# A CSV is for opening in a spreadsheet, which holds no more; the Parquet file always has every row.
_CSV_ROWS = 1_048_575
_SHEET_ROWS = 2_500
# What `dams` and `failures` repeat, and what only serves a plot.
_PARQUET_ONLY = ("inventory_rows", "incident_rows", "posterior_densities")
# Long working tables. A cell of a workbook takes fifty times as long to write as one of a CSV file.
_NO_SHEET = ("breach_fit_predictions", "breach_rank_sensitivity")


def write_tables(results: Results) -> None:
    """Writes reports/tables/, reports/damstat.xlsx and reports/metrics.json. Each table is read once for all."""
    folder = results.store.folder / REPORTS
    (folder / "tables").mkdir(parents=True, exist_ok=True)
    sheets, contents = {}, []
    for name in table_names():
        count, found_in = results.store.count(name), f"data/processed/{name}.parquet"
        if count <= _CSV_ROWS and name not in _PARQUET_ONLY:
            table, found_in = _exported(results, name, count), f"reports/tables/{name}.csv"
            save_csv(table, folder / f"tables/{name}.csv")
            if count <= _SHEET_ROWS and name not in _NO_SHEET:
                sheets[name], found_in = table, "this workbook"
        contents.append({"table": name, "rows": count, "found in": found_in})
    sheets["dictionary"] = pa.Table.from_pandas(data_dictionary())
    save_csv(sheets["dictionary"], folder / "tables/dictionary.csv")
    printed = uncertainty_table.tables_of(results)
    files = {
        "tables/breach_uncertainty.md": uncertainty_table.as_markdown(printed, results).encode(),
        "tables/breach_uncertainty.tex": uncertainty_table.as_latex(printed, results).encode(),
        "metrics.json": (json.dumps(_metrics(results), indent=2) + "\n").encode(),
        "damstat.xlsx": workbook_bytes(pa.Table.from_pylist(contents), printed, sheets, results),
    }
    for name, content in files.items():
        (folder / name).write_bytes(content)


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
