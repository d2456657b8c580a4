"""Gives each dam its pool and the start of its breach, and turns them into the arrays that are routed.

A site is a dam with `routed_volume_m3` and `exponent`, `height_m` from its breach floor to its crest, and the
breach's `mean_width_m`, `slope` and `time_h`. Its depth and volume are those at `breach_start_s`.
"""

import numpy as np
import pandas as pd

from damstat.breach.outflow.hydraulics import Breaches, Outlets
from damstat.breach.outflow.inputs import SAME_LEVEL, StageStorage
from damstat.breach.outflow.messages import DisplayUnits
from damstat.breach.outflow.request import Request
from damstat.breach.outflow.reservoir import PowerLaw, Reservoir, StorageTable, Values
from damstat.breach.study.trapezoid import Trapezoid, trapezoid
from damstat.core.errors import InputError
from damstat.params.sections import Outflow

# From upright walls to a pool that widens very fast.
EXPONENTS = (1.0, 6.0)
# As a share of the table's storage.
_DRY = 1e-7


def with_power_laws(dams: pd.DataFrame, given: float | None, settings: Outflow) -> pd.DataFrame:
    """The dams with a storage `exponent`: the given one, else that of the surface area, else the parameter."""
    if given is not None and not EXPONENTS[0] <= given <= EXPONENTS[1]:
        raise InputError(
            f"The storage exponent is {given:g}, but must be from {EXPONENTS[0]:g} to {EXPONENTS[1]:g}. It is m in "
            "V = V0 (h/h0)^m: 1 for upright walls, and 2 to 3 for a valley."
        )
    fitted = dams.surface_area_m2 * dams.water_depth_m / dams.water_volume_m3
    uses_area = (fitted > 0) & (given is None)
    exponent = fitted.clip(*EXPONENTS).where(uses_area, given or settings.storage_exponent)
    return dams.assign(exponent=exponent, area_exponent=fitted.where(uses_area), routed_volume_m3=dams.water_volume_m3)


def with_storage_table(
    dams: pd.DataFrame, stages: StageStorage, units: DisplayUnits
) -> tuple[pd.DataFrame, StorageTable]:
    """The dams with any missing depth or volume from the table, and the table above their breach floor."""
    floor = _floor(dams, stages, units)
    table = stages.above(floor, units)
    depth = dams.water_depth_m
    if stages.has_elevations:
        depth = depth.fillna(dams.pool_elevation_m - floor)
    depth = depth.fillna(pd.Series(table.depth(dams.water_volume_m3.to_numpy(float)), dams.index))
    volume = pd.Series(table.volume(depth.to_numpy(float)), dams.index)
    if (high := depth > table.greatest_depth + SAME_LEVEL).any():
        name, level = dams.name[high].iloc[0], depth[high].iloc[0]
        raise InputError(
            f"{name}: the pool, at {units.text(floor + level, 'm', 5)}, is above the last level of {stages.file}, "
            f"{units.text(stages.levels[-1], 'm', 5)}. Add rows up to the pool, or check the units and the datum."
        )
    if (dry := volume <= _DRY * stages.storage[-1]).any():
        raise InputError(
            f"{dams.name[dry].iloc[0]}: {stages.file} holds no water between the breach floor, at "
            f"{units.text(floor, 'm', 5)}, and the pool. Check the units and the datum."
        )
    filled = dams.assign(water_depth_m=depth, water_volume_m3=dams.water_volume_m3.fillna(volume))
    return filled.assign(routed_volume_m3=volume, table_floor_m=floor), table


def _floor(dams: pd.DataFrame, stages: StageStorage, units: DisplayUnits) -> float:
    """On the table's scale. Where the dams do not say, it is the table's first row."""
    floors = dams.floor_elevation_m.fillna(dams.pool_elevation_m - dams.water_depth_m).dropna()
    if floors.max() - floors.min() > 1000 * SAME_LEVEL:
        raise InputError(
            f"These rows have different breach floors, but {stages.file} describes one reservoir. Route each floor "
            "with a command of its own."
        )
    floor = 0.0
    if stages.has_elevations:
        floor = floors.iloc[0] if len(floors) else stages.levels[0]
    if floor >= stages.levels[-1] - SAME_LEVEL:
        raise InputError(
            f"The breach floor, at {units.text(floor, 'm', 5)}, is not under the last level of {stages.file}, "
            f"{units.text(stages.levels[-1], 'm', 5)}. Check the units and the datum. If its levels are measured "
            'from the breach floor, call their column "depth".'
        )
    return float(floor)


# What a method predicts and a draw multiplies, in the order of the columns of the ratios.
DRAWN = ["mean_width_m", "slope", "time_h"]


def with_start(sites: pd.DataFrame, pipe_height: float | None, pipe_share: float, unknown_mode: str) -> pd.DataFrame:
    """The sites with `piping`, and `start_height_m` above the floor. All but overtopping starts as a pipe."""
    unknown = unknown_mode if pipe_height is None else "piping"
    piping = (sites.failure_mode.fillna(unknown) != "overtopping").astype(bool)
    # Nothing erodes above the water, so under a low pool the breach starts at its surface.
    top = np.minimum(sites.height_m, sites.water_depth_m)
    pipe = pipe_share * top if pipe_height is None else pipe_height
    return sites.assign(piping=piping, start_height_m=np.where(piping, pipe, top))


def breaches_of(sites: pd.DataFrame, rows: np.ndarray, ratios: np.ndarray | float = 1.0) -> Breaches:
    """A breach for each of `rows`, with its `DRAWN` values times `ratios`, and no wider than `widest_m`."""
    mean, slope, hours = (sites[DRAWN].to_numpy(float)[rows] * ratios).T
    height, widest = sites.height_m.to_numpy(float)[rows], sites.widest_m.fillna(np.inf).to_numpy(float)[rows]
    shape = within_crest(mean, slope, height, widest)
    start, piping = sites.start_height_m.to_numpy(float)[rows], sites.piping.to_numpy(bool)[rows]
    return Breaches(shape.bottom_width, shape.side_slope, height, 3600 * hours, start, piping)


def within_crest(mean_width: Values, slope: Values, height: Values, crest_length: Values) -> Trapezoid:
    """The breach cut to the crest's length. Its sides steepen to keep the area, until it is a rectangle."""
    mean_width = np.minimum(mean_width, crest_length)
    return trapezoid(mean_width, np.minimum(slope, (crest_length - mean_width) / height), height)


def pools_of(sites: pd.DataFrame, rows: np.ndarray | int, table: StorageTable | None) -> Reservoir:
    """The reservoir of each of `rows`, filled to its water depth."""
    depth = sites.water_depth_m.to_numpy(float)[rows]
    if table is not None:
        return StorageTable(depth, table.depths, table.volumes)
    return PowerLaw(depth, sites.routed_volume_m3.to_numpy(float)[rows], sites.exponent.to_numpy(float)[rows])


def outlets_of(sites: pd.DataFrame, rows: np.ndarray, request: Request, settings: Outflow) -> Outlets | None:
    """The spillway and the crest of each of `rows`. Outside a storm there are none."""
    return storm_outlets(sites, rows, request, settings) if request.is_storm else None


def storm_outlets(sites: pd.DataFrame, rows: np.ndarray, request: Request, settings: Outflow) -> Outlets:
    """The spillway and the crest of each of `rows`, for sites that have a `spillway_height_m`."""
    return Outlets(
        sites.height_m.to_numpy(float)[rows],
        np.nan_to_num(sites.crest_length_m.to_numpy(float)[rows]),
        settings.crest_coefficient,
        sites.spillway_height_m.to_numpy(float)[rows],
        request.spillway_width_m or 0.0,
        settings.spillway_coefficient,
        request.rating_table.rating if request.rating_table else None,
    )
