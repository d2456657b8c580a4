"""Reads a stage-storage table, an inflow hydrograph and a spillway's rating table."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from damstat.breach.outflow.hydraulics import Rating
from damstat.breach.outflow.messages import DisplayUnits, Warn
from damstat.breach.outflow.reservoir import Inflow, StorageTable
from damstat.core import notices
from damstat.core.errors import InputError
from damstat.ingest.sources import Source
from damstat.ingest.table import InputTable, raise_together, read_table
from damstat.params import Params

# Levels closer than this, in metres, differ only by a change of units.
SAME_LEVEL = 1e-6
# Rows of equal storage are parted by this share of the table's storage, so that a volume has one depth.
_HAIR = 1e-9
_AREA_LEVELS = 120


@dataclass(frozen=True)
class StageStorage:
    """A user's table, from the lowest level up."""

    file: str
    levels: np.ndarray
    storage: np.ndarray
    # False if the levels are depths above the breach floor.
    has_elevations: bool
    # In a table of surface areas, storage is counted from its first row, which has this area.
    first_area: float = 0.0

    def above(self, floor: float, units: DisplayUnits) -> StorageTable:
        """The part above a level, with the pool at its top. Water under the breach floor stays in the reservoir."""
        starts_high = floor < self.levels[0] - SAME_LEVEL
        if starts_high and (self.storage[0] > 0 or self.first_area > 0):
            notices.warn(Warn.TABLE_STARTS_HIGH, file=self.file, gap=units.text(self.levels[0] - floor, "m"))
        if starts_high:
            storage = self.storage + self.first_area * (self.levels[0] - floor) / 2
        else:
            storage = self.storage - np.interp(floor, self.levels, self.storage)
        kept = self.levels > floor + SAME_LEVEL
        depths, volumes = np.append(0, self.levels[kept] - floor), np.append(0, storage[kept])
        flat = np.append(0, np.cumsum(np.diff(volumes) <= 0))
        return StorageTable(depths[-1], depths, volumes + flat * _HAIR * self.storage[-1])


def read_stage_storage(source: Source, params: Params) -> StageStorage:
    """A user's table of storage or surface area, as levels in m and storage in m3."""
    table = read_table(source, "stage_storage", params)
    level = "elevation_m" if "elevation_m" in table.headers else "depth_m"
    size = "storage_m3" if "storage_m3" in table.headers else "area_m2"
    rows = _filled_rows(table, [level, size])
    if len(rows) < 2:
        raise InputError(f"{table.name} has one row. A stage-storage table needs at least two levels.")
    if rows[level].iloc[0] > rows[level].iloc[-1]:
        rows = rows.iloc[::-1]
    levels, sizes = rows[level].to_numpy(float), rows[size].to_numpy(float)
    _refuse(table, rows, level, np.diff(levels) <= 0, "the level is not above that of row {}. Sort the rows by level")
    first_area = 0.0
    if size == "area_m2":
        first_area = sizes[0]
        levels, sizes = _storage_from_areas(levels, sizes)
    else:
        problem = "the storage falls from that of row {}, which is lower. Give the whole storage up to each level"
        _refuse(table, rows, size, np.diff(sizes) < 0, problem)
        _compare_with_areas(table.name, levels, sizes, rows.area_m2.to_numpy(float))
    if sizes[-1] == sizes[0]:
        raise InputError(f"{table.name}: the storage does not rise with the level. Give the storage up to each level.")
    return StageStorage(table.name, levels, sizes, level == "elevation_m", first_area)


def _compare_with_areas(file: str, levels: np.ndarray, storage: np.ndarray, areas: np.ndarray) -> None:
    """A usual slip is to list each layer's own volume. Between two rows a pool lies between a cone and a wedge."""
    low, high = areas[:-1], areas[1:]
    cone, wedge = (np.diff(levels) @ mean for mean in ((low + high + np.sqrt(low * high)) / 3, (low + high) / 2))
    held = storage[-1] - storage[0]
    if wedge > 0 and not 0.8 * cone <= held <= 1.25 * wedge:
        notices.warn(Warn.STORAGE_AGAINST_AREAS, file=file, ratio=held / wedge)


def _storage_from_areas(levels: np.ndarray, areas: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Between rows the area is a straight line, so the storage is a curve, and needs more levels than the table has."""
    pieces = math.ceil(_AREA_LEVELS / (len(levels) - 1))
    places = np.arange(pieces * (len(levels) - 1) + 1) / pieces
    levels, areas = (np.interp(places, np.arange(len(column)), column) for column in (levels, areas))
    return levels, np.append(0, np.cumsum(np.diff(levels) * (areas[1:] + areas[:-1]) / 2))


@dataclass(frozen=True)
class InflowTable:
    """A user's inflow hydrograph."""

    file: str
    inflow: Inflow
    # If its rows have dates, the first of them. That row is hour 0.
    first_date: str | None


def read_inflow(source: Source, params: Params) -> InflowTable:
    """A user's inflow hydrograph in seconds and m3/s. What flowed before hour 0 plays no part."""
    table = read_table(source, "inflow", params)
    rows = _filled_rows(table, ["time_h", "inflow_m3s"])
    times, flows = 3600 * rows.time_h.to_numpy(float), rows.inflow_m3s.to_numpy(float)
    problem = "the time is not after that of row {}. Count the hours on past midnight, or give each row its date"
    _refuse(table, rows, "time_h", np.diff(times) <= 0, problem)
    if times[0] > 0:
        notices.warn(Warn.INFLOW_STARTS_LATE, file=table.name, hours=times[0] / 3600)
    first_date = rows["date"].iloc[0] if "date" in rows else None
    return InflowTable(table.name, Inflow(times, flows).after(0), None if pd.isna(first_date) else str(first_date))


@dataclass(frozen=True)
class RatingTable:
    """A user's table of a spillway's flow."""

    file: str
    # What its levels are: "elevation", "depth" above the breach floor, or "head" above the spillway's crest.
    kind: str
    # The level in m at which water starts to flow.
    sill: float
    rating: Rating


def read_rating(source: Source, params: Params) -> RatingTable:
    """A user's rating table, as flows in m3/s against the head in m over its highest level with no flow."""
    table = read_table(source, "spillway", params)
    kind = next(kind for kind in ("elevation", "depth", "head") if f"{kind}_m" in table.headers)
    level = f"{kind}_m"
    rows = _filled_rows(table, [level, "flow_m3s"])
    if rows[level].iloc[0] > rows[level].iloc[-1]:
        rows = rows.iloc[::-1]
    levels, flows = rows[level].to_numpy(float), rows.flow_m3s.to_numpy(float)
    _refuse(table, rows, level, np.diff(levels) <= 0, "the level is not above that of row {}. Sort the rows by level")
    _refuse(table, rows, "flow_m3s", np.diff(flows) < 0, "the flow falls from that of row {}, which is lower. Check it")
    if flows[0] > 0:
        raise InputError(
            f"{table.place(rows.source_row.iloc[0], 'flow_m3s')}: the lowest level already has a flow. Add a row for "
            "the spillway's crest, with a flow of 0."
        )
    if flows[-1] == 0:
        raise InputError(f"{table.name} has no flow at any level. Give the spillway's flow at each level of the pool.")
    sill = np.flatnonzero(flows == 0)[-1]
    return RatingTable(table.name, kind, float(levels[sill]), Rating(levels[sill:] - levels[sill], flows[sill:]))


def _filled_rows(table: InputTable, columns: list[str]) -> pd.DataFrame:
    rows = table.frame()
    raise_together(
        [
            f"{table.place(row, column)}: the cell is empty. Fill it in, or delete the row."
            for column in columns
            for row in rows.source_row[rows[column].isna()]
        ]
    )
    return rows


def _refuse(table: InputTable, rows: pd.DataFrame, column: str, is_wrong: np.ndarray, problem: str) -> None:
    """`is_wrong` compares each row but the first with the row before it, whose number goes into `problem`."""
    numbers = rows.source_row.to_numpy()
    pairs = zip(numbers[:-1][is_wrong], numbers[1:][is_wrong], strict=True)
    raise_together([f"{table.place(row, column)}: {problem.format(before)}." for before, row in pairs])
