"""Flags doubtful cells by general rules, and lists where the two sources disagree. It changes nothing."""

import pandas as pd

from damstat.breach.study.databases import MERGED, WAHL, XU
from damstat.core import db

# Smaller differences are rounding.
_DISAGREEMENT = 0.02
_NUMBERS = (
    *("dam_height_m", "storage_m3", "water_volume_m3", "water_depth_m", "breach_height_m", "top_width_m"),
    *("bottom_width_m", "breach_width_m", "side_slope", "peak_outflow_m3s", "failure_time_h"),
)


def disagreements(cases: pd.DataFrame, links: pd.DataFrame) -> pd.DataFrame:
    wahl, xu = (
        cases[cases.database == database].set_index("case_id").loc[links[column]].reset_index()
        for database, column in ((WAHL, "wahl_case_id"), (XU, "xu_case_id"))
    )
    found = []
    for column in (*_NUMBERS, "failure_mode", "dam_type"):
        numeric = column in _NUMBERS
        ratio = xu[column] / wahl[column].where(wahl[column] != 0) if numeric else float("nan")
        differs = (
            (xu[column] - wahl[column]).abs() > _DISAGREEMENT * wahl[column] if numeric else xu[column] != wahl[column]
        )
        spell = "{:.10g}".format if numeric else str
        table = wahl[["case_id", "name"]].assign(
            field=column, wahl=wahl[column].map(spell), xu_zhang=xu[column].map(spell), ratio=ratio
        )
        found.append(table[differs & wahl[column].notna() & xu[column].notna()])
    return pd.concat(found).sort_values("name", kind="stable")


def doubtful_cells(cases: pd.DataFrame, differences: pd.DataFrame) -> pd.DataFrame:
    with db.connect() as connection:
        db.register(connection, "breach_cases", cases[cases.database != MERGED])
        db.register(connection, "breach_disagreements", differences)
        return db.frame(connection, db.sql_file("breach/study/quality"))
