"""Writes the tables as CSV and as one workbook, and the uncertainty table as Markdown and LaTeX."""

import datetime
import json
import math
import re
from pathlib import Path

import pandas as pd
import pyarrow as pa
import xlsxwriter

from damstat.report.findings import metrics
from damstat.storage.export import readable, save_csv
from damstat.storage.store import REPORTS, Store, data_dictionary, table_names

# A CSV is for opening in a spreadsheet, which holds no more; the Parquet file always has every row.
CSV_ROWS = 1_048_575
WORKBOOK_ROWS = 2_500
# What `dams` and `failures` repeat, and what only serves a plot.
_PARQUET_ONLY = ("inventory_rows", "incident_rows", "posterior_densities")
_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "±": r"$\pm$",
}
_LATEX |= {character: "\\" + character for character in "&%$#_{}"}


def write_tables(store: Store) -> None:
    folder = store.folder / REPORTS / "tables"
    folder.mkdir(parents=True, exist_ok=True)
    sheets, contents = {}, []
    for name in table_names():
        count = store.count(name)
        where = f"data/processed/{name}.parquet"
        if count <= CSV_ROWS and name not in _PARQUET_ONLY:
            table = store.read_arrow(name)
            table = table.drop_columns(["mathml", "sql"]) if name == "equations" else table
            save_csv(table, folder / f"{name}.csv")
            where = f"reports/tables/{name}.csv"
            if count <= WORKBOOK_ROWS:
                sheets[name], where = table, "this workbook"
        contents.append({"table": name, "rows": count, "found in": where})
    dictionary = pa.Table.from_pandas(data_dictionary())
    save_csv(dictionary, folder / "dictionary.csv")
    _save_workbook(
        {"contents": pa.Table.from_pylist(contents), **sheets, "dictionary": dictionary}, folder.parent / "damstat.xlsx"
    )
    printed = _for_print(store.read("breach_uncertainty"))
    texts = {
        "tables/breach_uncertainty.md": _markdown(printed),
        "tables/breach_uncertainty.tex": _latex(printed),
        "metrics.json": json.dumps(metrics(store), indent=2) + "\n",
    }
    for name, text in texts.items():
        (folder.parent / name).write_text(text, encoding="utf-8", newline="\n")


def _save_workbook(sheets: dict[str, pa.Table], path: Path) -> None:
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        # A fixed date keeps the file the same from run to run.
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        bold = book.add_format({"bold": True})
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for column, (title, values) in enumerate(zip(table.column_names, table.columns, strict=True)):
                cells = values.to_pylist()
                sheet.set_column(
                    column,
                    column,
                    min(44, 2 + max(len(title), 9, *(len(cell) for cell in cells if isinstance(cell, str)))),
                )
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


def _for_print(table: pd.DataFrame) -> dict[str, list[list[str]]]:
    def interval(lower: float, upper: float) -> str:
        return f"{readable(lower, 2)} to {readable(upper, 2)}" if pd.notna(lower) else ""

    header = ["Equation", "Before", "After", "Mean error", "±2Se", "Interval", "Student t interval"]
    printed: dict[str, list[list[str]]] = {}
    for row in table[table.n_before > 0].itertuples():
        band = f"±{row.band_2se:.2f}" if pd.notna(row.band_2se) else ""
        printed.setdefault(f"{row.database}, method {row.method}", [header]).append(
            [
                row.equation,
                str(row.n_before),
                str(row.n_after),
                f"{row.mean_error:+.2f}",
                band,
                interval(row.lower, row.upper),
                interval(row.t_lower, row.t_upper),
            ]
        )
    return printed


def _markdown(printed: dict[str, list[list[str]]]) -> str:
    lines = []
    for title, (header, *rows) in printed.items():
        lines += ["## " + re.sub(r"([^\w ,.]|\b_|_\b)", r"\\\1", title), ""]
        lines += [f"| {' | '.join(row)} |" for row in (header, ["---"] + ["--:"] * 6, *rows)] + [""]
    return "\n".join(lines)


def _latex(printed: dict[str, list[list[str]]]) -> str:
    def escaped(text: str) -> str:
        return "".join(_LATEX.get(character, character) for character in text)

    lines = [r"% Needs \usepackage{booktabs,longtable}"]
    for title, rows in printed.items():
        header, *body = (" & ".join(map(escaped, row)) + r" \\" for row in rows)
        lines += [
            r"\begin{longtable}{lrrrrrr}",
            rf"\caption{{{escaped(title)}}} \\",
            r"\toprule",
            header,
            r"\midrule",
            r"\endhead",
        ]
        lines += [*body, r"\bottomrule", r"\end{longtable}", ""]
    return "\n".join(lines)
