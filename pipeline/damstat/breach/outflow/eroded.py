"""The erosion model's runs for one site, as a flood with the span over a range of kd."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from damstat.breach.outflow.checks import Finding
from damstat.breach.outflow.erosion import Embankments, embankments
from damstat.breach.outflow.erosion_solver import ErodedBreaches, erode
from damstat.breach.outflow.floods import Band, Flood, outflows_at
from damstat.breach.outflow.messages import Flag
from damstat.breach.outflow.plan import Plan
from damstat.breach.outflow.reservoir import Inflow
from damstat.breach.outflow.sites import outlets_of, pools_of
from damstat.params import Params
from damstat.params.sections import Erosion

# The peak need not rise with kd all the way, so the range is tried at several values.
_KDS_IN_RANGE = 9
_TIMES_OF_SPAN = 400


def kd_values(given: tuple[float, ...], params: Params) -> np.ndarray:
    """The kd of the hydrograph, and then those of the span. The middle of a range is its geometric mean."""
    if len(given) == 1:
        return np.array(given)
    low, high = given or (params.erosion.kd_low, params.erosion.kd_high)
    return np.append(np.sqrt(low * high) if given else params.erosion.kd, np.geomspace(low, high, _KDS_IN_RANGE))


def embankments_of(plan: Plan, site: Any, kds: np.ndarray, soil: Erosion) -> Embankments:
    """A site's embankment, once for each kd. `site` is a row of `plan.sites`."""
    dams = plan.dams.iloc[[site.Index] * len(kds)].assign(failure_mode="piping" if site.piping else "overtopping")
    return embankments(dams, kds, site.start_height_m, soil)


def eroded_flood(plan: Plan, site: Any, params: Params) -> tuple[Flood, list[Finding]]:
    """One site's flood by the erosion model, with its span over kd, and the model's own flags."""
    inflow, start = plan.request.inflow, site.breach_start_s
    dams = embankments_of(plan, site, kd_values(plan.request.kd, params), params.erosion)
    outlets = outlets_of(plan.dams, np.array([site.Index]), plan.request, params.outflow)
    runs = erode(dams, pools_of(plan.dams, site.Index, plan.table), inflow.after(start), params.erosion, outlets)
    findings = list(_erosion_findings(dams, runs))
    runs = replace(runs, time=start + runs.time)
    flood = Flood.of(runs, 0)
    if outlets:
        flood = flood.with_outlets(outlets, runs.gap[0, : len(flood.time)])
    return _with_span(flood, runs, inflow), findings


def _erosion_findings(dams: Embankments, runs: ErodedBreaches) -> Iterator[Finding]:
    def kds(which: np.ndarray) -> str:
        least, most = dams.kd[which].min(), dams.kd[which].max()
        return f"{least:.3g}" if least == most else f"{least:.3g} to {most:.3g}"

    if not runs.finished.all():
        hours = runs.time[~runs.finished, -1].min() / 3600
        yield Finding.of(Flag.EROSION_UNFINISHED, kd=kds(~runs.finished), hours=hours)
    partial = (runs.sill[:, -1] > dams.height / 2) | (dams.piping & np.isnan(runs.roof_fell))
    if partial.any():
        yield Finding.of(Flag.EROSION_NO_BREACH, kd=kds(partial))
    if runs.time_to_peak[0] == runs.roof_fell[0]:
        yield Finding.of(Flag.PEAK_AS_ROOF_FALLS)


def _with_span(flood: Flood, runs: ErodedBreaches, inflow: Inflow) -> Flood:
    if len(runs.time) == 1:
        return flood
    later = np.geomspace(flood.time[-1], runs.time.max(), _TIMES_OF_SPAN)
    times = np.append(flood.time, later[later > flood.time[-1] * (1 + 1e-9)])
    outflows = outflows_at(times, runs, inflow)
    # The flood can jump, at a time that then stands twice.
    outflows[0, : len(flood.time)] = flood.outflow
    curves = {"lower": outflows.min(axis=0), "upper": outflows.max(axis=0)}
    band = Band(curves, runs.peak, runs.time_to_peak, runs.highest_pool, shares=(0, 1))
    return flood.with_band(times, band, inflow)
