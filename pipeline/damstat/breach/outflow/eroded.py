"""The erosion model's runs for one site, as a flood with the span over a range of kd."""

from typing import Any

import numpy as np
import pandas as pd

from damstat.breach.outflow.erosion.dam import erode_dam
from damstat.breach.outflow.floods import Band, Flood, outflows_at
from damstat.breach.outflow.plan import Plan
from damstat.breach.outflow.sites import pools_of
from damstat.params import Params

# The peak need not rise with kd all the way, so the range is tried at several values.
_KDS_IN_RANGE = 9
_TIMES_OF_SPAN = 400


def kd_values(given: tuple[float, ...], params: Params) -> np.ndarray:
    """The kd of the hydrograph, and then those of the span. The middle of a range is its geometric mean."""
    if len(given) == 1:
        return np.array(given)
    low, high = given or (params.erosion.kd_low, params.erosion.kd_high)
    return np.append(np.sqrt(low * high) if given else params.erosion.kd, np.geomspace(low, high, _KDS_IN_RANGE))


def eroded_flood(plan: Plan, label: Any, params: Params) -> tuple[Flood, list[str]]:
    """For the dam with this index label. Also gives the model's assumptions."""
    request, dam = plan.request, pd.Series(plan.dams.loc[label])
    kds, pool = kd_values(request.kd, params), pools_of(plan.dams, label, plan.table)
    runs, assumptions = erode_dam(dam, pool, request.inflow, params, kds, request.pipe_height_m)
    flood = Flood.of(runs, 0)
    if len(kds) == 1:
        return flood, assumptions
    later = np.geomspace(flood.time[-1], runs.time.max(), _TIMES_OF_SPAN)
    times = np.append(flood.time, later[later > flood.time[-1] * (1 + 1e-9)])
    outflows = outflows_at(times, runs, request.inflow)
    # The flood can jump, at a time that then stands twice.
    outflows[0, : len(flood.time)] = flood.outflow
    band = Band(
        {"lower": outflows.min(axis=0), "upper": outflows.max(axis=0)},
        (runs.peak.min(), runs.peak.max()),
        (runs.time_to_peak.min(), runs.time_to_peak.max()),
        runs.depth.max(),
    )
    return flood.with_band(times, band, request.inflow), assumptions
