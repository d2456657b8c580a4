"""Steps many breaches through time together. Each run has its own clock and its own length of step."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from damstat.breach.outflow.erosion import HEADCUT, TINY, Embankments, Flow, first_shape, flow_through, roof_load
from damstat.breach.outflow.hydraulics import Outlets
from damstat.breach.outflow.reservoir import Inflow, Reservoir
from damstat.breach.outflow.routing import Hydrographs
from damstat.params.sections import Erosion

# The flood is over once the outflow has fallen to within this share of the peak of the inflow.
_TAIL = 0.001
_FIRST_STEP_S = 0.1
# Of a volume. In a large reservoir a short step's outflow is lost in it.
_ROUNDING = 1e-14
# No run needs so many tries times `step`; one that does is reported as unfinished.
_MOST_TRIES = 200


@dataclass(frozen=True)
class ErodedBreaches(Hydrographs):
    """The hydrographs, and beside them the opening at each moment."""

    bottom_width: np.ndarray
    top_width: np.ndarray
    sill: np.ndarray
    # The length of crest that the breach has taken, which is none while there is a roof.
    gap: np.ndarray
    # One for each run. The time is NaN if there was no roof, or it stood.
    roof_fell: np.ndarray
    finished: np.ndarray

    def at_peak(self, series: np.ndarray) -> np.ndarray:
        """Each run's value of a series at the moment of its peak."""
        return series[np.arange(len(series)), self.outflow.argmax(axis=1)]


class _Moment(NamedTuple):
    time: np.ndarray
    volume: np.ndarray
    shape: np.ndarray
    roofed: np.ndarray
    depth: np.ndarray
    # Its outflow and response are those of the breach, the spillway and the crest together.
    flow: Flow

    @property
    def gap(self) -> np.ndarray:
        return np.where(self.roofed, 0, self.flow.top_width)


@dataclass(frozen=True)
class _Problem:
    dams: Embankments
    reservoir: Reservoir
    inflow: Inflow
    soil: Erosion
    outlets: Outlets | None

    def moment(self, time: np.ndarray, volume: np.ndarray, shape: np.ndarray, roofed: np.ndarray) -> _Moment:
        """The state with its depth and its flow."""
        depth = self.reservoir.depth(volume)
        now = _Moment(time, volume, shape, roofed, depth, flow_through(shape, roofed, depth, self.dams, self.soil))
        if self.outlets is None:
            return now
        over, rise = self.outlets.flow(depth, now.gap)
        return now._replace(flow=now.flow._replace(outflow=now.flow.outflow + over, response=now.flow.response + rise))

    def after(self, now: _Moment, span: np.ndarray, filling: np.ndarray) -> _Moment:
        """One step of second order: Heun's for the shape, and an implicit one for the volume.

        A small pool settles in seconds while its dam erodes for hours, and an explicit step would have to be as
        short. `filling`, the volume's rate of change in the step before, gives Newton's method its start.
        """
        time = now.time + span
        volume = np.maximum(now.volume + span * filling, now.volume / 2)
        guess = self.moment(time, volume, now.shape + span * now.flow.growth, now.roofed)
        shape = now.shape + span * (now.flow.growth + guess.flow.growth) / 2
        new = self.moment(time, volume, shape, now.roofed)
        stiffness = span * new.flow.response / (self.reservoir.area(new.depth + TINY) + TINY)
        # The end of the step weighs a half, as in the trapezoid rule, and more where that rule would oscillate.
        weight = np.maximum(0.5, 1 - 1 / (stiffness + TINY))
        gain = span * ((1 - weight) * self.surplus(now) + weight * self.surplus(new))
        volume = volume + (now.volume + gain - volume) / (1 + weight * stiffness)
        return self.moment(time, np.maximum(volume, 0), shape, now.roofed)

    def surplus(self, now: _Moment) -> np.ndarray:
        """The inflow less the outflow, in m3/s."""
        return self.inflow.flow(now.time) - now.flow.outflow

    def change(self, old: _Moment, new: _Moment, peak: np.ndarray) -> np.ndarray:
        """How much a step changed, in multiples of what `step` allows."""
        dams, before, after = self.dams, old.flow, new.flow
        # Small flows count against a tenth of the peak, and at the start against a trickle of a litre a second.
        flow_scale = np.maximum(before.outflow, 0.1 * peak + 0.001)
        span = new.time - old.time + TINY
        # The water that the pool lost against the water that the hydrograph shows.
        imbalance = np.abs((new.volume - old.volume) / span - (self.surplus(old) + self.surplus(new)) / 2)
        imbalance = np.maximum(imbalance - _ROUNDING * old.volume / span, 0)
        shares = [
            np.sqrt(imbalance / np.maximum(before.outflow, _TAIL * flow_scale)),
            np.abs(after.outflow - before.outflow) / flow_scale,
            (after.bottom_width - before.bottom_width) / before.bottom_width,
            (before.sill - after.sill) / dams.height,
            np.where(before.sill > 0, np.abs(new.shape[HEADCUT] - old.shape[HEADCUT]), 0) / dams.thickness(before.sill),
            np.abs(new.volume - old.volume) / np.maximum(old.volume, 0.1 * self.reservoir.start_volume),
        ]
        return np.max(shares, axis=0) / self.soil.step

    def roof_overshoot(self, old: _Moment, new: _Moment) -> np.ndarray:
        """The step's length over the length that would end just after the roof falls."""
        before, after = (roof_load(one.shape, self.dams, self.soil) for one in (old, new))
        return np.where(old.roofed, (after - before) / (np.maximum(1 - before, 0) + self.soil.step**2), 0)

    def is_over(self, old: _Moment, new: _Moment, peak: np.ndarray) -> np.ndarray:
        """Whether each run's flood has ended."""
        before, after = -self.surplus(old), -self.surplus(new)
        ebbing = (after <= before) & (np.abs(after) <= _TAIL * peak)
        # A trickle can still cut down to the water that is left, and start a second flood.
        spent = (new.flow.sill <= 0) | (new.volume <= _TAIL * self.reservoir.start_volume) | ~new.flow.growth.any(0)
        return ebbing & spent & (new.time >= self.inflow.times[-1])


def erode(
    dams: Embankments, reservoir: Reservoir, inflow: Inflow, soil: Erosion, outlets: Outlets | None = None
) -> ErodedBreaches:
    """Each embankment's hydrograph and opening, from the first leak until its flood is over."""
    problem, count = _Problem(dams, reservoir, inflow, soil, outlets), len(dams.kd)
    longest = 3600 * soil.longest_h
    # A step ends on each row of the inflow, so that none is stepped over.
    stops = np.append(inflow.times[inflow.times < longest], longest)
    now = problem.moment(
        np.zeros(count), np.zeros(count) + reservoir.start_volume, first_shape(dams, soil), dams.piping
    )
    history = _History(now)
    peak, span, roof_fell = now.flow.outflow, np.full(count, _FIRST_STEP_S), np.full(count, np.nan)
    finished, filling = np.zeros(count, bool), problem.surplus(now)
    for _ in range(int(_MOST_TRIES / soil.step) + 10 * len(stops)):
        running = ~finished & (now.time < longest)
        if not running.any():
            break
        falling = running & now.roofed & (roof_load(now.shape, dams, soil) >= 1)
        if falling.any():
            now = problem.moment(now.time, now.volume, now.shape, now.roofed & ~falling)
            roof_fell = np.where(falling, now.time, roof_fell)
            history.add(now, falling)
        next_stop = stops[np.searchsorted(stops[:-1], now.time, side="right")]
        tried = np.minimum(span, next_stop - now.time)
        new = problem.after(now, tried, filling)
        change, overshoot = problem.change(now, new, peak), problem.roof_overshoot(now, new)
        taken = running & (change < 1.5) & (overshoot <= 1)
        peak = np.where(taken, np.maximum(peak, new.flow.outflow), peak)
        finished |= taken & problem.is_over(now, new, peak)
        shrink = np.maximum(np.clip(change, 0.5, 10), np.where(overshoot > 1, 1.05 * overshoot, 0))
        span = np.where(running, tried / shrink, span)
        filling = np.where(taken, (new.volume - now.volume) / (tried + TINY), filling)
        now = new if taken.all() else _where_taken(taken, new, now)
        history.add(now, taken)

    series = history.series()
    came = inflow.volume(now.time) - inflow.volume(np.zeros(count))
    released = reservoir.start_volume + came - now.volume
    return ErodedBreaches(**series, released=released, reservoir=reservoir, roof_fell=roof_fell, finished=finished)


def _where_taken(taken: np.ndarray, new: _Moment, old: _Moment) -> _Moment:
    flow = Flow(*(np.where(taken, *both) for both in zip(new.flow, old.flow, strict=True)))
    time, volume, shape, roofed, depth = (np.where(taken, *both) for both in zip(new[:-1], old[:-1], strict=True))
    return _Moment(time, volume, shape, roofed, depth, flow)


class _History:
    NAMES = ("time", "outflow", "volume", "bottom_width", "top_width", "sill", "gap")

    def __init__(self, first: _Moment) -> None:
        self._values: list[list[np.ndarray]] = []
        self._moved: list[np.ndarray] = []
        self.add(first, np.ones(len(first.time), bool))

    def add(self, now: _Moment, moved: np.ndarray) -> None:
        """Records a moment, and which runs moved to it."""
        flow = now.flow
        self._values.append([now.time, flow.outflow, now.volume, flow.bottom_width, flow.top_width, flow.sill, now.gap])
        self._moved.append(moved)

    def series(self) -> dict[str, np.ndarray]:
        """A row for each run, of the moments at which it moved. A shorter run repeats its last."""
        moved = np.array(self._moved).T
        counts = moved.sum(axis=1, keepdims=True)
        kept = np.minimum(np.arange(counts.max()), counts - 1)
        columns = np.take_along_axis(np.argsort(~moved, axis=1, kind="stable"), kept, axis=1)
        return {
            name: np.take_along_axis(np.array(values).T, columns, axis=1)
            for name, values in zip(self.NAMES, zip(*self._values, strict=True), strict=True)
        }
