"""A breach during a storm: the flood with no breach, the moment of the trigger, and the two floods joined.

Until the trigger the dam stands, so that part is routed once, and every draw starts from the same pool.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from damstat.breach.outflow.floods import Flood, batch_size
from damstat.breach.outflow.inputs import SAME_LEVEL
from damstat.breach.outflow.messages import DisplayUnits
from damstat.breach.outflow.request import Level, Request, Trigger
from damstat.breach.outflow.reservoir import Inflow, StorageTable
from damstat.breach.outflow.routing import route_intact, select_runs
from damstat.breach.outflow.sites import pools_of, storm_outlets
from damstat.core.errors import InputError
from damstat.params.sections import Outflow

# No pool stands higher above the breach floor than this many times the dam's height.
_HIGHEST = 1.5
# The outflow can jump as the breach starts, so a row stands this many seconds before that.
_JUST_BEFORE = 1.0


def with_levels(dams: pd.DataFrame, table: StorageTable | None, request: Request, units: DisplayUnits) -> pd.DataFrame:
    """The dams with `initial_depth_m`, `spillway_height_m` and `trigger_depth_m`, all above the breach floor."""
    floor = dams.table_floor_m if request.stages and request.stages.has_elevations else dams.floor_elevation_m
    highest = _HIGHEST * np.fmax(dams.height_m, dams.water_depth_m)
    dams = dams.assign(
        floor_m=floor.fillna(dams.pool_elevation_m - dams.water_depth_m),
        highest_m=highest.fillna(table.greatest_depth if table else np.nan),
    )
    initial = dams.water_depth_m
    if request.initial_depth:
        initial = _depths(request.initial_depth, dams, units)
        _refuse(dams, initial > dams.highest_m, request.initial_depth, "far above the dam", units)
    if table:
        # A table says how much the pool holds, so it needs no water depth beside the initial one.
        depth = dams.water_depth_m.fillna(initial.where(initial > 0, dams.height_m))
        volume = pd.Series(table.volume(depth.to_numpy(float)), dams.index)
        dams = dams.assign(water_depth_m=depth, routed_volume_m3=volume, height_m=dams.height_m.fillna(depth))
        dams["water_volume_m3"] = dams.water_volume_m3.fillna(volume)
    level = request.trigger.level if request.trigger else None
    return dams.assign(
        initial_depth_m=initial,
        spillway_height_m=_spillway_heights(dams, request, units),
        trigger_depth_m=_depths(level, dams, units) if level else np.nan,
    )


def _depths(level: Level, dams: pd.DataFrame, units: DisplayUnits) -> pd.Series:
    """A level above each dam's breach floor. It is an elevation if only that puts it near the dam."""
    as_depth, as_elevation = pd.Series(level.metres, dams.index), (level.metres - dams.floor_m).round(9)
    if level.kind == "elevation" and as_elevation.isna().any():
        raise InputError(f"{level.flag} is in elevations. Give --floor-elevation, or depths above the breach floor.")
    if level.kind:
        depths = as_elevation if level.kind == "elevation" else as_depth
    else:
        fits_depth, fits_elevation = (one.between(0, dams.highest_m) for one in (as_depth, as_elevation))
        if (doubtful := fits_depth & fits_elevation & (dams.floor_m.abs() > SAME_LEVEL)).any():
            text = units.text(level.metres, "m", 6)
            raise InputError(
                f"{dams.name[doubtful].iloc[0]}: {level.flag} {text} could be a depth above the breach floor or an "
                f'elevation. Write "depth {text}" or "elevation {text}".'
            )
        depths = as_elevation.where(~fits_depth & as_elevation.notna(), as_depth)
    _refuse(dams, depths < 0, level, "under the breach floor", units)
    return depths


def _spillway_heights(dams: pd.DataFrame, request: Request, units: DisplayUnits) -> pd.Series | float:
    table, level, above = request.rating_table, request.spillway_height, 0.0
    if table and table.kind == "head":
        above = table.sill
    elif table:
        level = Level(table.file, table.sill, table.kind)
    if level is None:
        return np.inf
    heights = _depths(level, dams, units) + above
    _refuse(dams, heights > dams.height_m + SAME_LEVEL, level, "above the dam's crest", units)
    return heights


def _refuse(dams: pd.DataFrame, is_wrong: pd.Series, level: Level, where: str, units: DisplayUnits) -> None:
    if is_wrong.any():
        dam = dams[is_wrong].iloc[0]
        remedy = "If it is an elevation, give --floor-elevation" if pd.isna(dam.floor_m) else "Check the datum"
        raise InputError(
            f"{dam['name']}: the level of {level.flag}, {units.text(level.metres, 'm', 6)}, is {where}. {remedy}, "
            "and check the units and --dam-height."
        )


def intact_floods(
    sites: pd.DataFrame, table: StorageTable | None, request: Request, settings: Outflow
) -> Iterator[Flood]:
    """Each site's flood with no breach, from hour 0 until the pool is at rest."""
    batch = batch_size(len(sites), table, request.inflow, replace(settings, steps=2 * settings.steps))
    stop = request.trigger.seconds if request.trigger else 0.0
    for start in range(0, len(sites), batch):
        rows = np.arange(start, min(start + batch, len(sites)))
        outlets, depths = storm_outlets(sites, rows, request, settings), sites.initial_depth_m.to_numpy(float)[rows]
        runs = route_intact(pools_of(sites, rows, table), depths, outlets, request.inflow, settings, stop)
        for run in range(len(rows)):
            flood = Flood.of(runs, run).with_outlets(select_runs(outlets, slice(run, run + 1)), 0.0)
            yield replace(flood, outflow=flood.spillway + flood.crest)


def during_storm(intact: Flood, inflow: Inflow) -> Flood:
    """The flood up to the inflow's last row, and on from there for as long as the pool falls.

    The last flow would fill any reservoir in the end, but that is no part of the storm. A steady inflow has no end.
    """
    if len(inflow.times) == 1:
        return intact
    is_over = (intact.time >= inflow.times[-1]) & (intact.outflow <= inflow.flows[-1])
    return _sampled(intact, intact.time[: is_over.argmax() + 1], inflow) if is_over.any() else intact


def _sampled(flood: Flood, times: np.ndarray, inflow: Inflow) -> Flood:
    series: dict[str, Any] = {name: np.interp(times, flood.time, values) for name, values in flood.series.items()}
    released = flood.volume[0] + inflow.volume(times[-1]) - series["volume"][-1] if series["outflow"].any() else 0.0
    series["time"] = times
    return Flood(**series, released=float(released))


def at_trigger(dams: pd.DataFrame, table: StorageTable | None, request: Request, settings: Outflow) -> pd.DataFrame:
    """The dams with `breach_start_s`, and with their pools as they then are. With no breach, that time is missing."""
    known = (dams.water_depth_m.notna() & dams.routed_volume_m3.notna()).to_numpy()
    start, depth = np.zeros(len(dams)), dams.initial_depth_m.to_numpy(float, copy=True)
    if request.trigger:
        floods = intact_floods(dams[known], table, request, settings)
        for row, flood in zip(np.flatnonzero(known), floods, strict=True):
            start[row], depth[row] = _trigger(flood, request.trigger, dams.trigger_depth_m.iloc[row], request.inflow)
    rise = depth - dams.water_depth_m
    moved = known & (rise.abs() > SAME_LEVEL)
    volume = pools_of(dams, np.arange(len(dams)), table).volume(depth)
    # The crest stays where it was, so the new water depth must not stand in for the height.
    no_height = moved & dams.breach_height_m.isna() & dams.dam_height_m.isna()
    is_dry = depth < 1e-3 * dams.height_m
    moved &= ~is_dry
    return dams.assign(
        breach_start_s=start,
        is_dry=is_dry,
        breach_height_m=dams.breach_height_m.mask(no_height, dams.height_m),
        pool_elevation_m=dams.pool_elevation_m + rise.where(moved, 0),
        water_depth_m=dams.water_depth_m.mask(moved, depth),
        water_volume_m3=dams.water_volume_m3.mask(moved, volume),
        routed_volume_m3=dams.routed_volume_m3.mask(moved, volume),
    )


def _trigger(intact: Flood, trigger: Trigger, level: float, inflow: Inflow) -> tuple[float, float]:
    """The time in seconds at which the breach starts, and the pool's depth then. Both are NaN if it never does."""
    if trigger.kind == "time":
        return trigger.seconds, float(np.interp(trigger.seconds, intact.time, intact.depth))
    storm = during_storm(intact, inflow)
    if trigger.kind == "peak":
        highest = np.argmax(storm.depth >= storm.depth.max() - SAME_LEVEL)
        return storm.time[highest], storm.depth[highest]
    reached = storm.depth >= level - SAME_LEVEL
    if not reached.any():
        return np.nan, np.nan
    if reached[0]:
        return 0.0, storm.depth[0]
    step = slice(reached.argmax() - 1, reached.argmax() + 1)
    return float(np.interp(level, storm.depth[step], storm.time[step])), level


def from_hour_zero(breached: Flood, intact: Flood, inflow: Inflow) -> Flood:
    """The whole flood: that of the intact dam until the breach starts, and then that of the breach."""
    start = breached.time[0]
    if start == 0:
        return breached
    last = max(start - _JUST_BEFORE, 0)
    before = _sampled(intact, np.append(intact.time[intact.time < last], last), inflow)
    series: dict[str, Any] = {name: np.append(before.series[name], after) for name, after in breached.series.items()}
    released = breached.released + intact.volume[0] + inflow.volume(start) - breached.volume[0]
    band = breached.band
    if band:
        band = replace(
            band,
            outflows={name: np.append(before.outflow, flows) for name, flows in band.outflows.items()},
            peak=np.maximum(band.peak, before.peak),
            time_to_peak=np.where(band.peak > before.peak, band.time_to_peak, before.time_to_peak),
            highest_pool=np.maximum(band.highest_pool, before.depth.max()),
        )
    return Flood(**series, released=float(released), band=band)
