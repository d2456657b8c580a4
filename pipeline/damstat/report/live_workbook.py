"""The uncertainty table as a workbook that a reviewer can check: each statistic is a formula, stored with its value."""

from collections.abc import Sequence

import pandas as pd
import pyarrow as pa
from xlsxwriter.utility import xl_col_to_name

from damstat.core.errors import InputError
from damstat.report.workbook import MOST_ROWS, Workbook

_CASE_COLUMNS = ["equation", "case_id", "name", "predicted", "observed", "error", "z", "status", "reason"]
_FIRST = ["equation", "label", "quantity", "n_before", "n_after", "mean_error", "band_2se", "lower", "upper"]
# {n_after} is that column's cell in the same row. {errors}, {equations} and {statuses} are columns of the cases.
# Cases are picked by their equation and status, and not by their place, so that sorting them changes nothing.
_FORMULAS = {
    "n_before": '{n_after}+COUNTIFS({equations},{equation},{statuses},"outlier")',
    "n_after": 'COUNTIFS({equations},{equation},{statuses},"kept")',
    "mean_error": 'AVERAGEIFS({errors},{equations},{equation},{statuses},"kept")',
    "band_2se": '2*SQRT(SUMPRODUCT(({equations}={equation})*({statuses}="kept")*({errors}-{mean_error})^2)/{divisor})',
    "lower": "10^(-{mean_error}-{band_2se})",
    "upper": "10^(-{mean_error}+{band_2se})",
    "t_lower": "10^(-{mean_error}-TINV(0.05,{n_after}-1)*{sample_sd}*SQRT(1+1/{n_after}))",
    "t_upper": "10^(-{mean_error}+TINV(0.05,{n_after}-1)*{sample_sd}*SQRT(1+1/{n_after}))",
}
_HOW = (
    "In the sheet Cases each error is a formula. In the sheet Table so are n_before, n_after, mean_error, band_2se, "
    "lower, upper, t_lower and t_upper: change an observed value, or a status between kept and outlier, and they "
    "follow. The other cells are values and do not, among them the predictions, the outlier rule's z and status, and "
    "the limits from resampling."
)


def live_workbook(
    rows: pd.DataFrame, cases: pd.DataFrame, sample_sd: bool, caption: str, notes: Sequence[str]
) -> bytes:
    """The bytes of a workbook with `rows` of `breach_uncertainty`, and the `cases` of `breach_errors` behind them."""
    if len(cases) > MOST_ROWS:
        raise InputError(f"A sheet cannot hold these {len(cases):,} errors. Choose with --only, or save as .csv.")
    book = Workbook()
    rows = rows[[*_FIRST, *rows.columns.drop(_FIRST)]]
    _add_rows(book, rows, len(cases), sample_sd)
    _add_cases(book, cases[_CASE_COLUMNS])
    book.add_caption_sheet(caption, [*(note for note in notes if not note.startswith("†")), _HOW])
    return book.as_bytes()


def _add_rows(book: Workbook, rows: pd.DataFrame, case_count: int, sample_sd: bool) -> None:
    sheet = book.add_table_sheet("Table", pa.Table.from_pandas(rows, preserve_index=False))
    sheet.freeze_panes(1, 1)
    whole, decimals = book.number_format("0"), book.number_format("0.000")
    ranges = {}
    for plural, name in (("equations", "equation"), ("statuses", "status"), ("errors", "error")):
        letter = xl_col_to_name(_CASE_COLUMNS.index(name))
        ranges[plural] = f"Cases!${letter}$2:${letter}${max(case_count, 1) + 1}"
    for place, row in enumerate(rows.to_dict("records"), 1):
        cells = {name: f"{xl_col_to_name(column)}{place + 1}" for column, name in enumerate(rows.columns)}
        count, se = cells["n_after"], f"{cells['band_2se']}/2"
        cells["divisor"] = f"({count}-1)" if sample_sd else count
        cells["sample_sd"] = se if sample_sd else f"{se}*SQRT({count}/({count}-1))"
        for name, formula in _FORMULAS.items():
            if pd.notna(row[name]) and abs(row[name]) < float("inf"):
                style = whole if name.startswith("n_") else decimals
                sheet.write_formula(
                    place, rows.columns.get_loc(name), formula.format(**cells, **ranges), style, row[name]
                )


def _add_cases(book: Workbook, cases: pd.DataFrame) -> None:
    sheet = book.add_table_sheet("Cases", pa.Table.from_pandas(cases, preserve_index=False))
    sheet.autofilter(0, 0, len(cases), len(_CASE_COLUMNS) - 1)
    predicted, observed = (xl_col_to_name(_CASE_COLUMNS.index(name)) for name in ("predicted", "observed"))
    column, decimals = _CASE_COLUMNS.index("error"), book.number_format("0.000")
    for place, error in enumerate(cases.error.tolist(), 1):
        if pd.notna(error):
            sheet.write_formula(place, column, f"LOG10({predicted}{place + 1}/{observed}{place + 1})", decimals, error)
