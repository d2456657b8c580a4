"""What the page and the terminal show of particular dams: their predicted breach, risk and overtopping."""

import pandas as pd

from damstat.core import db
from damstat.core.units import convert
from damstat.report import words
from damstat.report.results import RECOMMENDED, Results
from damstat.storage.export import rate_text

MOST_DAMS, _MOST_DESCRIBED = 12, 4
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


def describe_own(results: Results) -> list[str]:
    """Sentences on the user's dams, failure modes and grids."""
    files = results.params.files
    return [
        *(describe_recommended(results, _MOST_DESCRIBED) if files.dams else []),
        *(describe_risk(results) if files.failure_modes else []),
        *(describe_overtopping(results) if files.grids else []),
    ]


def describe_recommended(results: Results, most: int) -> list[str]:
    """A sentence on the recommended breach of each of the first `most` dams."""
    dams, texts = recommended(results), []
    for dam in dams.head(most).to_dict("records"):
        values = [
            f"{words.plain(quantity).lower()} {words.significant(dam[quantity])} {unit} "
            f"({words.significant(dam[f'{quantity}_lower'], 2)} to {words.significant(dam[f'{quantity}_upper'], 2)})"
            for quantity, unit in units(results).items()
            if quantity in ("breach_width", "failure_time", "peak_outflow") and pd.notna(dam[quantity])
        ]
        if values:
            texts.append(f"Recommended for {dam['name']}, with 95% limits: {words.listed(values)}.")
        else:
            texts.append(f"There are no recommended values for {dam['name']}. {words.sentence(dam['flags'])}".strip())
    if results.params.files.dams and (more := count(results) - most) > 0:
        texts.append(f"The table predictions_by_method has {words.counted(more, 'more dam')}.")
    return texts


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
