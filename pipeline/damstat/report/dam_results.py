"""What the page and the terminal show of particular dams: their predicted breach, risk and overtopping."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from damstat.core import db
from damstat.core.units import convert
from damstat.report import words
from damstat.report.results import MAIN_QUANTITIES, RECOMMENDED, Results
from damstat.storage.export import rate_text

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
    """The unit in which the report gives each part of a breach."""
    return {part: us if results.params.predict.units == "us" else si for part, (_, si, us) in _PARTS.items()}


def count(results: Results) -> int:
    """How many dams were predicted."""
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
    """The recommended breach of each dam. One that has no prediction has only the reason."""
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
    """Each method's name for people: that of its first equation, without what follows a comma."""
    equations = results.read("equations").drop_duplicates("method")
    return {row.method: row.label.partition(",")[0] for row in equations.itertuples()}


def main_values(results: Results, dam: Mapping[Any, Any]) -> list[tuple[str, str, str]]:
    """The name, the value with its unit, and the limits of a dam's recommended width, time and peak."""
    return [
        (
            part.replace("_", " "),
            f"{words.significant(dam[part])} {unit}",
            words.span(dam[f"{part}_lower"], dam[f"{part}_upper"]),
        )
        for part, unit in units(results).items()
        if part in MAIN_QUANTITIES and pd.notna(dam[part])
    ]


def describe_recommended(results: Results, dam: Mapping[Any, Any]) -> str:
    """A sentence on a row of `recommended`."""
    values = [f"{name} {value} ({limits})" for name, value, limits in main_values(results, dam)]
    if values:
        return f"Recommended for {dam['name']}, with 95% limits: {words.listed(values)}."
    return f"There are no recommended values for {dam['name']}. {words.sentence(dam['flags'])}".strip()


def describe_risk(results: Results) -> list[str]:
    """A sentence on how many failure modes lie above the guidelines."""
    modes = results.read("risk_modes")
    above, on_line = ((modes.position == position).sum() for position in ("above", "line"))
    return [
        f"Of your {words.counted(len(modes), 'failure mode')}, the risk matrix has {above} above the guidelines "
        f"and {on_line} on the line."
    ]


def describe_overtopping(results: Results) -> list[str]:
    """A sentence on the probability of a breach at the least and the greatest depth."""
    curve = results.read("overtopping_curve")
    first, last = curve.iloc[0], curve.iloc[-1]
    grids = "Your SYNTHETIC grids" if first.synthetic else "Your grids"
    text = (
        f"{grids} give a probability of a breach of {first.srp:.2f} at {first.depth_ft:g} ft of overtopping, "
        f"and {last.srp:.2f} at {last.depth_ft:g} ft."
    )
    annual = results.read("overtopping_annual").annual_probability
    return [text + "".join(f" With the loading, that is {rate_text(probability)} a year." for probability in annual)]
