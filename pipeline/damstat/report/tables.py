"""Writes the tables as CSV and as one workbook, and the uncertainty table as Markdown and LaTeX."""

import datetime
import json
import math

import pyarrow as pa
import xlsxwriter

from damstat.report import uncertainty_table
from damstat.report.metrics import metrics
from damstat.report.results import Results
from damstat.storage.export import readable, save_csv
from damstat.storage.store import REPORTS
from damstat.storage.tables import data_dictionary, table_names

# A CSV is for opening in a spreadsheet, which holds no more; the Parquet file always has every row.
CSV_ROWS = 1_048_575
WORKBOOK_ROWS = 2_500
# What `dams` and `failures` repeat, and what only serves a plot.
_PARQUET_ONLY = ("inventory_rows", "incident_rows", "posterior_densities")


def write_tables(results: Results) -> None:
    store = results.store
    folder = store.folder / REPORTS / "tables"
    folder.mkdir(parents=True, exist_ok=True)
    sheets, contents = {}, []
    for name in table_names():
        count = store.count(name)
        where = f"data/processed/{name}.parquet"
        if count <= CSV_ROWS and name not in _PARQUET_ONLY:
            # Only a small table is worth keeping for the page.
            table = results.read_arrow(name) if count <= WORKBOOK_ROWS else store.read_arrow(name)
            table = table.drop_columns(["mathml", "sql"]) if name == "equations" else table
            save_csv(table, folder / f"{name}.csv")
            where = f"reports/tables/{name}.csv"
            if count <= WORKBOOK_ROWS:
                sheets[name], where = table, "this workbook"
        contents.append({"table": name, "rows": count, "found in": where})
    dictionary = pa.Table.from_pandas(data_dictionary())
    save_csv(dictionary, folder / "dictionary.csv")
    printed = uncertainty_table.tables(results)
    with xlsxwriter.Workbook(folder.parent / "damstat.xlsx", {"in_memory": True}) as book:
        # A fixed date keeps the file the same from run to run.
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        _add_worksheets(book, {"contents": pa.Table.from_pylist(contents)})
        uncertainty_table.add_worksheet(book, printed, results)
        _add_worksheets(book, sheets | {"dictionary": dictionary})
    texts = {
        "tables/breach_uncertainty.md": uncertainty_table.markdown(printed, results),
        "tables/breach_uncertainty.tex": uncertainty_table.as_latex(printed, results),
        "metrics.json": json.dumps(metrics(results), indent=2) + "\n",
    }
    for name, text in texts.items():
        (folder.parent / name).write_text(text, encoding="utf-8", newline="\n")


def _add_worksheets(book: xlsxwriter.Workbook, sheets: dict[str, pa.Table]) -> None:
    bold = book.add_format({"bold": True})
    for name, table in sheets.items():
        sheet = book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        for column, (title, values) in enumerate(zip(table.column_names, table.columns, strict=True)):
            cells = values.to_pylist()
            longest = max(len(title), 9, *(len(cell) for cell in cells if isinstance(cell, str)))
            sheet.set_column(column, column, min(44, 2 + longest))
            sheet.write_string(0, column, title, bold)
            for row, cell in enumerate(cells, 1):
                # Each type by its own method, so that no text is ever taken for a formula or a link.
                if isinstance(cell, str):
                    sheet.write_string(row, column, cell)
                elif isinstance(cell, bool):
                    sheet.write_boolean(row, column, cell)
                elif cell is not None and math.isfinite(cell):
                    sheet.write_number(row, column, cell)
                elif cell is not None:
                    sheet.write_string(row, column, readable(cell))
