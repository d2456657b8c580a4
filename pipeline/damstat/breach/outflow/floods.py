"""Routes each site's own breach and its draws, and sums the draws up as a band."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from damstat.breach.outflow.reservoir import Inflow, StorageTable
from damstat.breach.outflow.routing import Hydrographs, route, select_runs
from damstat.breach.outflow.sites import breaches_of, pools_of
from damstat.params.sections.outflow import Outflow

LIMITS = (0.025, 0.975)
# Runs that are solved together. More would only take more memory.
_BATCH = 6000
_USUAL_STEPS, _STEPS_PER_CORNER = 300, 4
# The band's times go on past the site's own flood, each this much later than the last, for the slowest draws.
_LATER = 1.04 ** np.arange(1, 120)


@dataclass(frozen=True)
class Band:
    """Limits across several runs."""

    # By name, such as "lower", at each of the flood's times.
    outflows: dict[str, np.ndarray]
    peak: tuple[float, float]
    time_to_peak: tuple[float, float]
    highest_pool: float


@dataclass(frozen=True)
class Flood:
    """One site's hydrograph."""

    time: np.ndarray
    outflow: np.ndarray
    depth: np.ndarray
    volume: np.ndarray
    released: float
    band: Band | None = None

    @classmethod
    def of(cls, runs: Hydrographs, run: int) -> "Flood":
        """One run's hydrograph, without the repeats of its last moment."""
        moments = slice(np.searchsorted(runs.time[run], runs.time[run, -1]) + 1)
        series = (values[run, moments].copy() for values in (runs.time, runs.outflow, runs.depth, runs.volume))
        time, outflow, depth, volume = series
        return cls(time, outflow, depth, volume, float(runs.released[run]))

    @property
    def peak(self) -> float:
        """The greatest outflow, in m3/s."""
        return float(self.outflow.max())

    @property
    def time_to_peak(self) -> float:
        """The time of the greatest outflow, in seconds."""
        return float(self.time[self.outflow.argmax()])

    def with_band(self, time: np.ndarray, band: Band, inflow: Inflow) -> "Flood":
        """The flood with a band at `time`, which continues its own times. By then the pool passes its inflow."""
        more = (0, len(time) - len(self.time))
        outflow = np.pad(self.outflow, more, constant_values=inflow.flows[-1])
        depth, volume = (np.pad(values, more, "edge") for values in (self.depth, self.volume))
        return Flood(time, outflow, depth, volume, self.released, band)


def later_times(flood: Flood) -> np.ndarray:
    """The flood's times in seconds, continued far enough for the slowest draws."""
    return np.append(flood.time, flood.time[-1] * _LATER)


def outflows_at(times: np.ndarray, runs: Hydrographs, inflow: Inflow, kind: type = float) -> np.ndarray:
    """The outflow in m3/s at each of `times`, with a row for each run."""
    series = zip(np.ascontiguousarray(runs.time), np.ascontiguousarray(runs.outflow), strict=True)
    outflows: np.ndarray = np.empty((len(runs.time), len(times)), kind)
    last = float(inflow.flows[-1])
    for row, (time, outflow) in zip(outflows, series, strict=True):
        row[:] = np.interp(times, time, outflow, None, last)
    return outflows


def route_sites(
    sites: pd.DataFrame, table: StorageTable | None, inflow: Inflow, settings: Outflow, ratios: np.ndarray | None = None
) -> Iterator[Flood]:
    """A flood for each site. With `ratios`, which has a row for each draw, each flood has its band."""
    # Each site's first run is its own breach.
    every = np.ones((1, 3)) if ratios is None else np.vstack([np.ones(3), ratios])
    corners = len(table.corners.volumes) if table else 0
    steps = (_USUAL_STEPS + _STEPS_PER_CORNER * corners) * settings.steps / Outflow().steps + 2 * len(inflow.times)
    total, most = len(sites) * len(every), max(100, _BATCH * _USUAL_STEPS / steps)
    batch = math.ceil(total / math.ceil(total / most)) if total else 1
    for start in range(0, total, batch):
        rows, draws = np.divmod(np.arange(start, min(start + batch, total)), len(every))
        runs = route(breaches_of(sites, rows, every[draws]), pools_of(sites, rows, table), inflow, settings)
        if ratios is None:
            yield from (Flood.of(runs, run) for run in range(len(rows)))
            continue
        for part in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(rows)) + 1):
            first, last = part[0], part[-1]
            if draws[first] == 0:
                tally = _BandBuilder(Flood.of(runs, first), inflow)
                first += 1
            if first <= last:
                tally.add(select_runs(runs, slice(first, last + 1)))
            if draws[last] == len(ratios):
                yield tally.flood()


class _BandBuilder:
    """Keeps of each draw only what the band needs."""

    def __init__(self, own: Flood, inflow: Inflow) -> None:
        self.own, self.inflow, self.times = own, inflow, later_times(own)
        self.outflows: list[np.ndarray] = []
        self.facts: list[np.ndarray] = []

    def add(self, runs: Hydrographs) -> None:
        """Takes in a batch of draws."""
        self.outflows.append(outflows_at(self.times, runs, self.inflow, np.float32))
        self.facts.append(np.array([runs.peak, runs.time_to_peak, runs.time[:, -1], runs.depth.max(axis=1)]))

    def flood(self) -> Flood:
        """The site's own flood, with the band of all the draws."""
        peak, time_to_peak, end, highest_pool = np.hstack(self.facts)
        count = max(len(self.own.time), int(np.searchsorted(self.times, np.quantile(end, LIMITS[1]))))
        outflows = np.concatenate([part[:, :count].T for part in self.outflows], axis=1)
        outflows.sort(axis=1)
        shares = {"lower": LIMITS[0], "median": 0.5, "upper": LIMITS[1]}
        curves = {name: _percentile(outflows, share) for name, share in shares.items()}
        band = Band(curves, _limits(peak), _limits(time_to_peak), highest_pool.max())
        return self.own.with_band(self.times[:count], band, self.inflow)


def _percentile(ordered: np.ndarray, share: float) -> np.ndarray:
    """Of each sorted row. Sorting once is several times faster than `np.quantile`."""
    below, part = divmod(share * (ordered.shape[1] - 1), 1)
    return (1 - part) * ordered[:, int(below)].astype(float) + part * ordered[:, int(below) + 1]


def _limits(values: np.ndarray) -> tuple[float, float]:
    lower, upper = np.quantile(values, LIMITS)
    return float(lower), float(upper)
