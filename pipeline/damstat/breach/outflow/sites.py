"""Turns dams and their predicted breaches into the arrays that are routed.

A site is a dam with `routed_volume_m3` and `exponent` (see pools.py), `height_m` from its breach floor to its crest,
and the breach's `mean_width_m`, `slope` and `time_h`.
"""

import numpy as np
import pandas as pd

from damstat.breach.outflow.opening import Breaches
from damstat.breach.outflow.reservoir import PowerLaw, Reservoir, StorageTable, Values
from damstat.breach.study.trapezoid import Trapezoid, trapezoid

# What a method predicts and a draw multiplies, in the order of the columns of the ratios.
DRAWN = ["mean_width_m", "slope", "time_h"]


def with_start(sites: pd.DataFrame, pipe_height: float | None, pipe_share: float, unknown_mode: str) -> pd.DataFrame:
    """Adds `piping`, and `start_height_m` above the floor. Every failure but overtopping starts as a pipe."""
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
    """The sides steepen to keep the area, until the breach is a rectangle as wide as the crest is long."""
    mean_width = np.minimum(mean_width, crest_length)
    return trapezoid(mean_width, np.minimum(slope, (crest_length - mean_width) / height), height)


def pools_of(sites: pd.DataFrame, rows: np.ndarray | int, table: StorageTable | None) -> Reservoir:
    depth = sites.water_depth_m.to_numpy(float)[rows]
    if table is not None:
        return StorageTable(depth, table.depths, table.volumes)
    return PowerLaw(depth, sites.routed_volume_m3.to_numpy(float)[rows], sites.exponent.to_numpy(float)[rows])
