"""Routes each site's own breach and its draws, and sums the draws up as a band."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from damstat.breach.outflow.hydraulics import Breaches, Outlets
from damstat.breach.outflow.request import Request
from damstat.breach.outflow.reservoir import Inflow, StorageTable, Values
from damstat.breach.outflow.routing import Hydrographs, route, select_runs
from damstat.breach.outflow.sites import breaches_of, outlets_of, pools_of
from damstat.params.sections import Outflow

LIMITS = (0.025, 0.975)
# Runs that are solved together. More would only take more memory.
_BATCH = 10_500
_USUAL_STEPS, _STEPS_PER_CORNER = 300, 4
# The band's times go on past the site's own flood, each this much later than the last, for the slowest draws.
_LATER = 1.04 ** np.arange(1, 120)


@dataclass(frozen=True)
class Band:
    """Limits across several runs."""

    # By name, such as "lower", at each of the flood's times.
    outflows: dict[str, np.ndarray]
    # One for each run.
    peak: np.ndarray
    time_to_peak: np.ndarray
    highest_pool: np.ndarray
    shares: tuple[float, float] = LIMITS

    def limits(self, values: np.ndarray) -> tuple[float, float]:
        """The lower and upper limit of something that each run has, such as `peak`."""
        lower, upper = np.quantile(values, self.shares)
        return float(lower), float(upper)


@dataclass(frozen=True)
class Flood:
    """One site's hydrograph."""

    time: np.ndarray
    # All that leaves the reservoir.
    outflow: np.ndarray
    depth: np.ndarray
    volume: np.ndarray
    released: float
    # The parts of the outflow that do not pass the breach.
    spillway: Values = 0.0
    crest: Values = 0.0
    band: Band | None = None

    @classmethod
    def of(cls, runs: Hydrographs, run: int) -> "Flood":
        """One run's hydrograph, without the repeats of its last moment."""
        time = runs.time[run]
        own = run, slice(time.searchsorted(time[-1]) + 1)
        series = runs.time[own].copy(), runs.outflow[own].copy(), runs.depth[own].copy(), runs.volume[own].copy()
        return cls(*series, float(runs.released[run]))

    @cached_property
    def peak(self) -> float:
        """The greatest outflow, in m3/s."""
        return float(self.outflow.max())

    @property
    def time_to_peak(self) -> float:
        """The time of the greatest outflow, in seconds."""
        return float(self.time[self.outflow.argmax()])

    @property
    def series(self) -> dict[str, np.ndarray]:
        """Each field that has a value for each moment, by its name."""
        names = ("time", "outflow", "depth", "volume", "spillway", "crest")
        return {name: np.broadcast_to(getattr(self, name), self.time.shape) for name in names}

    def with_outlets(self, outlets: Outlets, gap: Values) -> "Flood":
        """The flood with the flows over the spillway and the crest, of which the breach has taken `gap` metres."""
        spillway, crest = outlets.spillway(self.depth)[0], outlets.crest(self.depth, gap)[0]
        # The solver leaves a small error, which must not make the breach's part negative.
        return replace(self, spillway=spillway, crest=crest, outflow=np.maximum(self.outflow, spillway + crest))

    def with_band(self, time: np.ndarray, band: Band, inflow: Inflow) -> "Flood":
        """The flood with a band at `time`, which continues its own times. By then the pool passes its inflow."""
        more = (0, len(time) - len(self.time))
        series: dict[str, Any] = {name: np.pad(values, more, "edge") for name, values in self.series.items()}
        series["outflow"][len(self.time) :] = max(inflow.flows[-1], series["spillway"][-1] + series["crest"][-1])
        series["time"] = time
        return replace(self, **series, band=band)


def later_times(flood: Flood) -> np.ndarray:
    """The flood's times in seconds, continued far enough for the slowest draws."""
    start = flood.time[0]
    return np.append(flood.time, start + (flood.time[-1] - start) * _LATER)


def outflows_at(times: np.ndarray, runs: Hydrographs, inflow: Inflow, kind: type = float) -> np.ndarray:
    """The outflow in m3/s at each of `times`, with a row for each run."""
    series = zip(np.ascontiguousarray(runs.time), np.ascontiguousarray(runs.outflow), strict=True)
    outflows: np.ndarray = np.empty((len(runs.time), len(times)), kind)
    last = float(inflow.flows[-1])
    for row, (time, outflow) in zip(outflows, series, strict=True):
        row[:] = np.interp(times, time, outflow, None, last)
    return outflows


def batch_size(runs: int, table: StorageTable | None, inflow: Inflow, settings: Outflow) -> int:
    """How many of so many runs to solve together: fewer if each takes many steps."""
    corners = len(table.corners.volumes) if table else 0
    steps = (_USUAL_STEPS + _STEPS_PER_CORNER * corners) * settings.steps / Outflow().steps + 2 * len(inflow.times)
    if len(inflow.times) > 1:
        steps += _USUAL_STEPS
    return math.ceil(runs / math.ceil(runs / max(100, _BATCH * _USUAL_STEPS / steps))) if runs else 1


def route_sites(
    sites: pd.DataFrame,
    table: StorageTable | None,
    request: Request,
    settings: Outflow,
    ratios: np.ndarray | None = None,
) -> Iterator[Flood]:
    """Each site's flood from the start of its breach. With `ratios`, which has a row for each draw, it has its band."""
    # Each site's first run is its own breach.
    every, inflow = np.ones((1, 3)) if ratios is None else np.vstack([np.ones(3), ratios]), request.inflow
    total = len(sites) * len(every)
    batch = batch_size(total, table, inflow, settings)
    for start in range(0, total, batch):
        rows, draws = np.divmod(np.arange(start, min(start + batch, total)), len(every))
        breaches, outlets = breaches_of(sites, rows, every[draws]), outlets_of(sites, rows, request, settings)
        starts = sites.breach_start_s.to_numpy(float)[rows]
        runs = route(breaches, pools_of(sites, rows, table), inflow, settings, outlets, starts)
        if ratios is None:
            for run in range(len(rows)):
                yield _with_outlets(Flood.of(runs, run), run, breaches, outlets, settings)
            del runs
            continue
        for part in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(rows)) + 1):
            first, last = part[0], part[-1]
            if draws[first] == 0:
                own = Flood.of(select_runs(runs, slice(first, first + 1)), 0)
                band = _BandBuilder(_with_outlets(own, first, breaches, outlets, settings), inflow)
                first += 1
            if first <= last:
                band.add(select_runs(runs, slice(first, last + 1)))
            if draws[last] == len(ratios):
                yield band.flood()
        # Otherwise this batch would stay in memory while the next is solved.
        del runs


def _with_outlets(flood: Flood, run: int, breaches: Breaches, outlets: Outlets | None, settings: Outflow) -> Flood:
    if outlets is None:
        return flood
    one = slice(run, run + 1)
    opening = select_runs(breaches, one).at(flood.time - flood.time[0], settings)
    return flood.with_outlets(select_runs(outlets, one), opening.gap)


class _BandBuilder:
    """Keeps of each draw only what the band needs."""

    def __init__(self, own: Flood, inflow: Inflow) -> None:
        self.own, self.inflow, self.times = own, inflow, later_times(own)
        self.outflows: list[np.ndarray] = []
        self.facts: list[np.ndarray] = []

    def add(self, runs: Hydrographs) -> None:
        """Takes in a batch of draws."""
        self.outflows.append(outflows_at(self.times, runs, self.inflow, np.float32))
        self.facts.append(np.array([runs.peak, runs.time_to_peak, runs.time[:, -1], runs.highest_pool]))

    def flood(self) -> Flood:
        """The site's own flood, with the band of all the draws."""
        peak, time_to_peak, end, highest_pool = np.hstack(self.facts)
        count = max(len(self.own.time), int(np.searchsorted(self.times, np.quantile(end, LIMITS[1]))))
        outflows = np.concatenate([part[:, :count].T for part in self.outflows], axis=1)
        outflows.sort(axis=1)
        shares = {"lower": LIMITS[0], "median": 0.5, "upper": LIMITS[1]}
        curves = {name: _percentile(outflows, share) for name, share in shares.items()}
        band = Band(curves, peak, time_to_peak, highest_pool)
        return self.own.with_band(self.times[:count], band, self.inflow)


def _percentile(ordered: np.ndarray, share: float) -> np.ndarray:
    """Of each sorted row. Sorting once is several times faster than `np.quantile`."""
    below, part = divmod(share * (ordered.shape[1] - 1), 1)
    return (1 - part) * ordered[:, int(below)].astype(float) + part * ordered[:, int(below) + 1]
