"""A run's uncertainty tables, for every database and method, as Wahl's paper sets its own out."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from damstat.report import breach_results, latex, words
from damstat.report.formulas import FITTED
from damstat.report.results import Results
from damstat.report.saving import markdown_text
from damstat.report.workbook import Workbook, fit_row, write_cell

SHEET = "Uncertainty table"
# In characters, on the sheet.
_FORMULA_WIDTH = 58
_NOTE = (
    "Formulas are in metres, cubic metres and hours. Errors are log10(predicted / observed), in log cycles. "
    "Multiply a prediction by the two ends of its interval to get its limits."
)
_T_NOTE = "The Student t interval also allows for the small sample."
_HEADINGS = ["Cases", "Kept", "Mean error", "Band, ±2Se", "Interval around 1.0", "Student t interval"]


@dataclass(frozen=True)
class Table:
    """The rows of one database and method."""

    title: str
    # The rows of each quantity, under its heading.
    groups: dict[str, list[Any]]
    has_printed: bool = False


def tables_of(results: Results) -> list[Table]:
    """A table for each database and method, with the equations of Wahl's paper in one of their own."""
    found = []
    for database, method in breach_results.uncertainty_tables(results):
        title = f"{words.database(database)}, {words.METHODS[method]}"
        rows = breach_results.uncertainty_rows(results, database, method)
        if (database, method) == ("wahl1998", "published"):
            printed = breach_results.printed_rows(results)
            found.append(Table(f"{title}: the paper's equations", _groups(printed), has_printed=True))
            title, rows = f"{title}: other equations", rows[~rows.equation.isin(printed.equation)]
        found.append(Table(title, _groups(rows)))
    return [table for table in found if table.groups]


def _groups(rows: pd.DataFrame) -> dict[str, list[Any]]:
    groups: dict[str, list[Any]] = {}
    for row in rows.itertuples():
        groups.setdefault(words.quantity(row.quantity, row.unit), []).append(row)
    return groups


def _interval(lower: float, upper: float) -> str:
    return f"{words.significant(lower, 2)} to {words.significant(upper, 2)}" if pd.notna(lower) else ""


def _figures(row: Any) -> list[str]:
    band = f"±{row.band_2se:.2f}" if pd.notna(row.band_2se) else ""
    intervals = _interval(row.lower, row.upper), _interval(row.t_lower, row.t_upper)
    return [str(row.n_before), str(row.n_after), words.signed(row.mean_error), band, *intervals]


def _printed(row: Any) -> list[str]:
    counts = f"{row.published_n_before:.0f}", f"{row.published_n_after:.0f}"
    errors = words.signed(row.published_mean_error), f"±{row.published_band_2se:.2f}"
    return [*counts, *errors, _interval(row.published_lower, row.published_upper), ""]


def _differs(table: Table, row: Any) -> bool:
    return table.has_printed and not row.matches


def as_markdown(found: list[Table], results: Results) -> str:
    """All the tables as one Markdown page."""

    texts = {equation: markdown_text(text) for equation, text in results.formula_texts.items()}
    lines = ["# The uncertainty of breach equations", "", f"{_NOTE} {_T_NOTE}", ""]
    for table in found:
        rows = [["Equation", "Formula", *_HEADINGS, "Id"], ["---", "---", *("--:" for _ in _HEADINGS), "---"]]
        for heading, group in table.groups.items():
            rows.append([f"**{heading}**", "", *("" for _ in _HEADINGS), ""])
            for row in group:
                rows.append(
                    [markdown_text(row.label), texts.get(row.equation, FITTED), *_figures(row), f"`{row.equation}`"]
                )
                if _differs(table, row):
                    rows.append(["*as printed*", "", *_printed(row), ""])
        lines += [f"## {markdown_text(table.title)}", "", *(f"| {' | '.join(row)} |" for row in rows), ""]
    return "\n".join(lines)


def as_latex(found: list[Table], results: Results) -> str:
    """All the tables as LaTeX, for `\\input`."""

    def line(cells: list[str]) -> str:
        return " & ".join(map(latex.escaped, cells))

    def across(content: str) -> str:
        return rf"\multicolumn{{7}}{{@{{}}p{{0.97\linewidth}}@{{}}}}{{\raggedright {content}}}"

    formulas = {equation: latex.escaped(text) for equation, text in results.formula_texts.items()}
    formulas |= {equation: formula.latex() for equation, formula in results.formulas.items()}
    lines = [r"% Needs \usepackage{booktabs,longtable}", r"\begingroup\footnotesize\setlength{\tabcolsep}{3.5pt}", ""]
    for table in found:
        head = [
            r"\toprule",
            line(["", "", "", "Mean", "Band,", "Interval", "Student t"]) + r" \\",
            line(["Equation", "Cases", "Kept", "error", "±2Se", "around 1.0", "interval"]) + r" \\",
            r"\midrule",
        ]
        lines += [r"\begin{longtable}{@{}p{0.3\linewidth}rrrrrr@{}}", rf"\caption{{{latex.escaped(table.title)}}} \\"]
        lines += [*head, r"\endfirsthead", *head, r"\endhead"]
        for heading, group in table.groups.items():
            lines.append(across(rf"\textbf{{{latex.escaped(heading)}}}") + r" \\*[2pt]")
            for row in group:
                lines += [f"% {row.equation}", rf"\raggedright {line([row.label, *_figures(row)])} \\*"]
                if _differs(table, row):
                    lines.append(rf"\quad\emph{{as printed}} & {line(_printed(row))} \\*")
                lines.append(across(rf"\quad {formulas.get(row.equation, FITTED)}") + r" \\ \addlinespace")
        lines += [r"\bottomrule", across(f"{_NOTE} {_T_NOTE}") + r" \\", r"\end{longtable}", ""]
    return "\n".join([*lines, r"\endgroup", ""])


def add_worksheet(book: Workbook, found: list[Table], results: Results) -> None:
    """Adds all the tables as one sheet, whose cells hold the numbers in full and show them as the paper does."""
    sheet = book.add_worksheet(SHEET)
    kinds = ("0", "0", "+0.00;-0.00;0.00", '"±"0.00', "0.00", "0.0")
    formats = [book.number_format(kind) for kind in kinds]
    ours = ["n_before", "n_after", "mean_error", "band_2se", "lower", "upper"]
    headings = [*_HEADINGS[:4], "Interval from", "Interval to"]
    texts = results.formula_texts
    # Set in, so that an id does not run on from the number before it.
    styles = {0: book.wrapped, 1: book.wrapped, 8: book.add_format({"indent": 1, "valign": "top"})}
    for first, last, width in ((0, 0, 38), (1, 1, _FORMULA_WIDTH), (2, 7, 9), (8, 8, 28), (9, 14, 10)):
        sheet.set_column(first, last, width)
    sheet.write_string(0, 0, _NOTE)
    place = 0
    for table in found:
        columns = dict(enumerate(ours, 2))
        names = ["Equation", "Formula", *headings, "Id"]
        if table.has_printed:
            columns |= {column + 7: f"published_{name}" for column, name in columns.items()}
            names += [f"{heading}, as printed" for heading in headings]
        sheet.write_string(place + 2, 0, table.title, book.title)
        sheet.write_row(place + 3, 0, names, book.head)
        place += 3
        for heading, group in table.groups.items():
            place += 1
            sheet.write_row(place, 0, [heading, *("" for _ in names[1:])], book.shaded)
            for row in group:
                place += 1
                for column, text in ((0, row.label), (1, texts.get(row.equation, FITTED)), (8, row.equation)):
                    write_cell(sheet, place, column, text, styles[column])
                fit_row(sheet, place, texts.get(row.equation, FITTED), _FORMULA_WIDTH)
                for column, name in columns.items():
                    if abs(value := getattr(row, name)) < float("inf"):
                        sheet.write_number(place, column, value, formats[(column - 2) % 7])
