"""Writes the tables as CSV, and the uncertainty table as Markdown and LaTeX."""

import json

import pyarrow as pa

from damstat.report import uncertainty_table
from damstat.report.metrics import metrics
from damstat.report.results import Results
from damstat.storage.export import save_csv
from damstat.storage.store import REPORTS
from damstat.storage.tables import data_dictionary, table_names

# A CSV is for opening in a spreadsheet, which holds no more; the Parquet file always has every row.
CSV_ROWS = 1_048_575
WORKBOOK_ROWS = 2_500
# What `dams` and `failures` repeat, and what only serves a plot.
_PARQUET_ONLY = ("inventory_rows", "incident_rows", "posterior_densities")


def has_csv(name: str, count: int) -> bool:
    return count <= CSV_ROWS and name not in _PARQUET_ONLY


def exported(results: Results, name: str, count: int) -> pa.Table:
    # Only a small table is worth keeping for the page.
    table = results.read_arrow(name) if count <= WORKBOOK_ROWS else results.store.read_arrow(name)
    return table.drop_columns(["mathml", "sql"]) if name == "equations" else table


def write_tables(results: Results) -> None:
    folder = results.store.folder / REPORTS / "tables"
    folder.mkdir(parents=True, exist_ok=True)
    for name in table_names():
        count = results.store.count(name)
        if has_csv(name, count):
            save_csv(exported(results, name, count), folder / f"{name}.csv")
    save_csv(pa.Table.from_pandas(data_dictionary()), folder / "dictionary.csv")
    printed = uncertainty_table.tables(results)
    texts = {
        "tables/breach_uncertainty.md": uncertainty_table.markdown(printed, results),
        "tables/breach_uncertainty.tex": uncertainty_table.as_latex(printed, results),
        "metrics.json": json.dumps(metrics(results), indent=2) + "\n",
    }
    for name, text in texts.items():
        (folder.parent / name).write_text(text, encoding="utf-8", newline="\n")
