"""Picks from the predictions of the first dams what the page and the terminal show."""

import pandas as pd

from damstat.core import db
from damstat.core.units import convert
from damstat.report.names import RECOMMENDED
from damstat.report.results import Results

MOST_DAMS = 12
# Far more rows than so many dams have.
_ROWS_READ = 3000
# Each part of a whole breach: the ending of its columns, its SI unit and its US unit.
_PARTS = {
    "breach_width": ("_m", "m", "ft"),
    "bottom_width": ("_m", "m", "ft"),
    "top_width": ("_m", "m", "ft"),
    "side_slope": ("", "H:1V", "H:1V"),
    "failure_time": ("_h", "h", "h"),
    "peak_outflow": ("_m3s", "m3/s", "cfs"),
}


def units(results: Results) -> dict[str, str]:
    return {part: us if results.params.predict.units == "us" else si for part, (_, si, us) in _PARTS.items()}


def count(results: Results) -> int:
    with db.connect() as connection:
        results.store.attach(connection, "predictions_by_method")
        return int(db.rows(connection, "SELECT count(DISTINCT source_row) FROM predictions_by_method")[0][0])


def _first_dams(results: Results, table: str) -> pd.DataFrame:
    rows = results.first_rows(table, _ROWS_READ)
    return rows[rows.source_row.isin(rows.source_row.unique()[:MOST_DAMS])]


def by_equation(results: Results) -> pd.DataFrame:
    """The first dams' predictions, with the recommended values first."""
    rows = _first_dams(results, "predictions").dropna(subset="equation")
    return rows.sort_values("equation", key=lambda ids: ~ids.isin(RECOMMENDED), kind="stable")


def whole_breaches(results: Results) -> pd.DataFrame:
    """A row for each dam and method, in the report's units: `PART`, `PART_lower` and `PART_upper` for each part."""
    rows, wanted = _first_dams(results, "predictions_by_method"), units(results)
    columns = {
        f"{part}{limit}": rows[f"{part}{limit}{ending}"] * (1 if si == wanted[part] else convert(1, si, wanted[part]))
        for part, (ending, si, _) in _PARTS.items()
        for limit in ("", "_lower", "_upper")
    }
    return rows.assign(**columns)


def recommended(results: Results) -> pd.DataFrame:
    """A row for each dam. One that has no prediction has only the reason."""
    rows = whole_breaches(results)
    return rows[(rows.method == "recommended") | rows.method.isna()]


def beside_wahl(results: Results) -> pd.DataFrame:
    """What Wahl recommended for Jamestown Dam, and what damstat does: `printed_value`, `ours_lower` and so on."""
    rows = results.read("jamestown_comparison", verdict_code="judgement")
    quantities = results.read("equations").set_index("equation").quantity
    keys = ["name", "equation", "unit"]
    wide = rows[keys].drop_duplicates()
    for cell in ("value", "lower", "upper"):
        figures = rows[rows.cell == cell].set_index(keys)[["printed", "ours", "difference"]]
        wide = wide.join(figures.add_suffix(f"_{cell}"), on=keys)
    return wide.assign(quantity=wide.equation.map(quantities))


def method_labels(results: Results) -> dict[str, str]:
    """A method is named as the first of its equations is, without what follows a comma."""
    equations = results.read("equations").drop_duplicates("method")
    return {row.method: row.label.partition(",")[0] for row in equations.itertuples()}
