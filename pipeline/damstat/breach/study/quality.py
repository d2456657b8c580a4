"""Flags doubtful cells by general rules, and lists where the sources disagree. It changes nothing."""

from typing import NamedTuple

import pandas as pd

from damstat.breach.study.databases import FROEHLICH, MERGED, WAHL, XU, Shipped
from damstat.breach.study.messages import Doubt, wording_sql
from damstat.core import db

# Smaller differences are rounding.
_DISAGREEMENT = 0.02
_NUMBERS = (
    *("dam_height_m", "storage_m3", "water_volume_m3", "water_depth_m", "breach_height_m", "top_width_m"),
    *("bottom_width_m", "breach_width_m", "side_slope", "peak_outflow_m3s", "failure_time_h", "embankment_width_m"),
)
_CLASSES = ("failure_mode", "dam_type")
_COLUMN_OF = {WAHL: "wahl", XU: "xu_zhang", FROEHLICH: "froehlich"}


class Dispute(NamedTuple):
    """A cell of the merged database for which another source gives something else."""

    case_id: str
    name: str
    field: str
    # The source that the merged database follows, and its value.
    origin: str
    taken: float | str
    source: str
    other: float | str


def disputes(shipped: Shipped) -> list[Dispute]:
    """Every cell of the merged database from which another source differs by more than rounding."""
    columns = ["database", "case_id", "name", "origin", *_NUMBERS, *_CLASSES]
    rows = zip(*(shipped.cases[name].tolist() for name in columns), strict=True)
    cases = {row[:2]: dict(zip(columns, row, strict=True)) for row in rows}
    found = []
    for field in (*_NUMBERS, *_CLASSES):
        for source, case_id, merged_id in shipped.twins.to_numpy().tolist():
            ours, other = cases[MERGED, merged_id], cases[source, case_id][field]
            if _differ(ours[field], other):
                found.append(Dispute(merged_id, ours["name"], field, ours["origin"], ours[field], source, other))
    return sorted(found, key=lambda dispute: (dispute.source != XU, dispute.name))


def _differ(taken: float | str | None, other: float | str | None) -> bool:
    if isinstance(taken, float) and isinstance(other, float):
        return abs(other - taken) > _DISAGREEMENT * taken
    return isinstance(taken, str) and isinstance(other, str) and taken != other


def disagreements(found: list[Dispute]) -> pd.DataFrame:
    """The rows of `breach_disagreements`."""
    rows = []
    for one in found:
        row = {"case_id": one.case_id, "name": one.name, "field": one.field, "source": one.source}
        for database, value in ((one.origin, one.taken), (one.source, one.other)):
            row[_COLUMN_OF[database]] = f"{value:.10g}" if isinstance(value, float) else value
        ratio = float(one.other) / one.taken if isinstance(one.taken, float) and one.taken else float("nan")
        rows.append(row | {"ratio": ratio})
    return pd.DataFrame(rows, columns=["case_id", "name", "field", *_COLUMN_OF.values(), "ratio", "source"])


def doubtful_cells(cases: pd.DataFrame, differences: pd.DataFrame) -> pd.DataFrame:
    """The rows of `breach_quality`. `differences` is `breach_disagreements`."""
    query = f"""
        SELECT *, {wording_sql(Doubt.wordings(), "doubt_code", "detail")} AS doubt FROM doubts
        ORDER BY database, source_row, field, doubt"""
    with db.connect() as connection:
        # A case is doubted once, in the first database that has it.
        db.register(connection, "breach_cases", cases.drop_duplicates(["origin", "file", "source_row"]))
        db.register(connection, "breach_disagreements", differences)
        return db.frame(connection, db.with_cte("doubts", db.sql_file("breach/study/quality"), query))
