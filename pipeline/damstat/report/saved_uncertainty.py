"""The uncertainty table that `--save` writes: one method on one database, with a caption that says so."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from damstat.params import Params
from damstat.report import words
from damstat.report.breach_results import by_quantity
from damstat.report.formulas import formulas, printed_formulas
from damstat.report.saving import check_ending, save_table, with_version
from damstat.storage.export import save_bytes

_METHODS = {
    "published": "the conventions of Wahl's uncertainty paper, with {rule}",
    "uniform": "every case that has the inputs, with {rule}",
    "all_cases": "every case that has the inputs, with no outlier left out",
}
_RULE = "outliers left out by Rousseeuw's rule (robust |z| above {limit:g}{passes})"
# With fewer kept cases ±2Se is too narrow, so Student's interval is shown, as in the terminal.
FEW_CASES = 15
_SYMBOLS = {
    "hw": "depth of water above the breach floor",
    "Vw": "volume of water above the breach floor",
    "hb": "breach height",
    "hd": "dam height",
    "S": "storage",
    "W": "mean embankment width",
    "C": "crest width",
    "L": "crest length",
    "Zu": "upstream slope",
    "Zd": "downstream slope",
    "Vemb": "embankment volume",
    "Ver": "eroded volume",
    "B": "mean breach width",
    "k": "downcutting rate",
}


def save_uncertainty(
    table: pd.DataFrame,
    errors: pd.DataFrame,
    equations: pd.DataFrame,
    path: str | os.PathLike[str],
    *,
    params: Params,
    database: str,
    sources: Sequence[str],
) -> None:
    """Saves rows of `breach_uncertainty`, of one database and one method, as the ending of `path` says.

    `errors` are rows of `breach_errors`, and `equations` is that whole table. `database` and `sources` are in words.
    """
    (method,) = table.method.unique()
    about = equations.assign(formula=printed_formulas(equations))[["equation", "label", "unit", "formula", "citation"]]
    rows = by_quantity(table.merge(about, on="equation"))
    tested = rows[rows.n_before > 0]
    caption, notes = _caption(tested, method, params, database, sources), _notes(rows, equations, params)
    key = _formula_key(tested)
    if check_ending(path) == ".xlsx":
        from damstat.report.live_workbook import live_workbook  # noqa: PLC0415 (only this format needs it)

        cases = errors[(errors.method == method) & errors.equation.isin(rows.equation) & (errors.status != "missing")]
        content = live_workbook(rows, cases, params.breach.sample_sd, with_version(caption), [*notes, key])
        save_bytes(content, Path(path))
    else:
        in_order = table.merge(about, on="equation")
        shown = _shown(tested, equations)
        save_table(
            in_order,
            path,
            caption=caption,
            notes=notes,
            label="tab:breach-uncertainty",
            shown=shown,
            group="Quantity",
            formula_key=key,
        )


def _caption(tested: pd.DataFrame, method: str, params: Params, database: str, sources: Sequence[str]) -> str:
    passes = params.breach.outlier_passes
    rule = _RULE.format(limit=params.breach.z_limit, passes=f", applied {passes} times" if passes > 1 else "")
    subject = "dam-breach equations"
    if len(tested) == 1:
        subject = f"the {words.plain(tested.quantity.iloc[0]).lower()} by {tested.label.iloc[0]}"
    return (
        f"Uncertainty of {subject}, tested on the failures of {database}. "
        f'Method "{method}": {_METHODS[method].format(rule=rule)}. Sources: {"; ".join(sources)}.'
    )


def _notes(rows: pd.DataFrame, equations: pd.DataFrame, params: Params) -> list[str]:
    tested = rows[rows.n_before > 0]
    notes = [
        "An error is log10(predicted / observed), and Se the standard deviation of the kept errors. A prediction "
        "times the two ends of the interval gives its ±2Se limits."
    ]
    if "band_low" in tested and tested.band_low.notna().any():
        notes.append("In brackets are 95% limits from resampling the cases.")
    if (tested.n_after < FEW_CASES).any():
        notes.append(f"† Under {FEW_CASES} cases, for which ±2Se is too narrow: the interval is Student's t at 95%.")
    if not tested.equation.isin(equations.equation[equations.mathml.fillna("") != ""]).all():
        notes.append("damstat's fits and recommended values predict each case without its own dam.")
    for note, noted in tested.groupby("note", sort=False):
        names = ", ".join(f"{row.label} ({words.plain(row.quantity).lower()})" for row in noted.itertuples())
        notes.append(f"{names if len(noted) <= 3 else f'{len(noted)} equations'}: {note}.")
    if len(tested) < len(rows):
        notes.append(f"No case can test {words.counted(len(rows) - len(tested), 'other equation')}.")
    if changed := _changed_settings(params):
        notes.append(f"Settings that differ from the defaults: {changed}.")
    return notes


def _formula_key(tested: pd.DataFrame) -> str:
    used = set(re.findall(r"\w+", " ".join(tested.formula)))
    symbols = "; ".join(f"{symbol}, {meaning}" for symbol, meaning in _SYMBOLS.items() if symbol in used)
    return f"Formulas are in metres, cubic metres and hours unless they say otherwise{': ' * bool(symbols)}{symbols}."


def _changed_settings(params: Params) -> str:
    usual = Params().flat()
    changed = {key: value for key, value in params.flat().items() if key.startswith("breach.") and value != usual[key]}
    return ", ".join(f"{key} = {value}" for key, value in changed.items())


def _shown(tested: pd.DataFrame, equations: pd.DataFrame) -> pd.DataFrame:
    """The rows as a paper prints them."""
    short, whole = formulas(equations), formulas(equations, whole=True)
    # A paper has no list of equations to refer to, so a formula brings all its terms.
    printed = {name: whole[name] if formula.elsewhere else formula for name, formula in short.items()}
    rows = [
        (
            words.quantity(row.quantity, row.unit),
            row.label,
            printed.get(row.equation, ""),
            row.n_before,
            row.n_after,
            _with_limits(row, "mean_error", "mean", words.signed),
            _with_limits(row, "band_2se", "band", "{:.2f}".format),
            _interval(row),
        )
        for row in tested.itertuples()
    ]
    headings = ["Quantity", "Equation", "Formula", "Cases", "Kept", "Mean error", "Band, ±2Se", "Interval around 1"]
    return pd.DataFrame(rows, columns=headings)


def _with_limits(row: Any, column: str, stem: str, written: Any) -> str:
    value, low, high = getattr(row, column), getattr(row, f"{stem}_low", None), getattr(row, f"{stem}_high", None)
    if pd.isna(value):
        return ""
    return written(value) + ("" if pd.isna(low) else f" ({written(low)}, {written(high)})")


def _interval(row: Any) -> str:
    if pd.isna(row.lower):
        return ""
    low, high, mark = (row.t_lower, row.t_upper, "†") if row.n_after < FEW_CASES else (row.lower, row.upper, "")
    return f"{words.significant(low, 2)} to {words.significant(high, 2)}{mark}"
