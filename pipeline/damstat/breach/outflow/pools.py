"""Gives each dam its pool: a place in a stage-storage table, or a power law."""

import pandas as pd

from damstat.breach.outflow.inputs import SAME_LEVEL, StageStorage
from damstat.breach.outflow.measures import Measures
from damstat.breach.outflow.reservoir import StorageTable
from damstat.core.errors import InputError
from damstat.params.sections.outflow import Outflow

# From upright walls to a pool that widens very fast.
EXPONENTS = (1.0, 6.0)
# As a share of the table's storage.
_DRY = 1e-7


def with_power_laws(dams: pd.DataFrame, given: float | None, settings: Outflow) -> pd.DataFrame:
    """Adds `exponent`: the given one, else that which fits the surface area, else the parameter."""
    if given is not None and not EXPONENTS[0] <= given <= EXPONENTS[1]:
        raise InputError(
            f"The storage exponent is {given:g}, but must be from {EXPONENTS[0]:g} to {EXPONENTS[1]:g}. It is m in "
            "V = V0 (h/h0)^m: 1 for upright walls, and 2 to 3 for a valley."
        )
    fitted = dams.surface_area_m2 * dams.water_depth_m / dams.water_volume_m3
    uses_area = (fitted > 0) & (given is None)
    exponent = fitted.clip(*EXPONENTS).where(uses_area, given or settings.storage_exponent)
    return dams.assign(exponent=exponent, area_exponent=fitted.where(uses_area), routed_volume_m3=dams.water_volume_m3)


def placed_in(dams: pd.DataFrame, stages: StageStorage, measures: Measures) -> tuple[pd.DataFrame, StorageTable]:
    """The dams with any missing depth or volume from the table, and the table above their breach floor."""
    floor = _floor(dams, stages, measures)
    table = stages.above(floor, measures)
    depth = dams.water_depth_m
    if stages.has_elevations:
        depth = depth.fillna(dams.pool_elevation_m - floor)
    depth = depth.fillna(pd.Series(table.depth(dams.water_volume_m3.to_numpy(float)), dams.index))
    volume = pd.Series(table.volume(depth.to_numpy(float)), dams.index)
    if (high := depth > table.greatest_depth + SAME_LEVEL).any():
        name, level = dams.name[high].iloc[0], depth[high].iloc[0]
        raise InputError(
            f"{name}: the pool, at {measures.text(floor + level, 'm', 5)}, is above the last level of {stages.file}, "
            f"{measures.text(stages.levels[-1], 'm', 5)}. Add rows up to the pool, or check the units and the datum."
        )
    if (dry := volume <= _DRY * stages.storage[-1]).any():
        raise InputError(
            f"{dams.name[dry].iloc[0]}: {stages.file} holds no water between the breach floor, at "
            f"{measures.text(floor, 'm', 5)}, and the pool. Check the units and the datum."
        )
    filled = dams.assign(water_depth_m=depth, water_volume_m3=dams.water_volume_m3.fillna(volume))
    return filled.assign(routed_volume_m3=volume, table_floor_m=floor), table


def _floor(dams: pd.DataFrame, stages: StageStorage, measures: Measures) -> float:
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
            f"The breach floor, at {measures.text(floor, 'm', 5)}, is not under the last level of {stages.file}, "
            f"{measures.text(stages.levels[-1], 'm', 5)}. Check the units and the datum. If its levels are measured "
            'from the breach floor, call their column "depth".'
        )
    return float(floor)
