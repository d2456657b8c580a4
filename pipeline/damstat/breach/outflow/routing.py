"""Routes many breaches through level pools at once: dV/dt = inflow - outflow.

Each run has its own time steps, and all runs take a step together, by the trapezoidal rule. A small pool behind a
wide breach follows the falling floor within less than a step. That rule would then swing to and fro, so such a
step is taken by the two-step backward differentiation formula. Both are implicit and of second order.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from damstat.breach.outflow.hydraulics import Breaches, Opening, discharge
from damstat.breach.outflow.reservoir import Corners, Inflow, Reservoir, StorageTable
from damstat.params.sections.outflow import Outflow


@dataclass(frozen=True)
class Hydrographs:
    """Each array has a row for each run and a column for each moment. Runs need not share their times."""

    # Seconds from the start of the breach, never falling along a row.
    time: np.ndarray
    outflow: np.ndarray
    # Of the pool, above the breach's final floor.
    depth: np.ndarray
    volume: np.ndarray
    # One number for each run: all that had left by its last moment.
    released: np.ndarray

    @property
    def peak(self) -> np.ndarray:
        """Each run's greatest outflow, in m3/s."""
        return self.outflow.max(axis=1)

    @property
    def time_to_peak(self) -> np.ndarray:
        """The time of each run's peak, in seconds."""
        return self.time[np.arange(len(self.time)), self.outflow.argmax(axis=1)]


# Newton's method stops when a correction moves the head by less than this share. What is left is about its square.
_SETTLED = 0.02
# As a share of the starting volume.
_EMPTY = 1e-9
_DREGS = 0.001
_LAST_OF_POOL = 0.25
# An error in the outflow, as a share of the mean flow that would have emptied the pool by now.
_NEGLIGIBLE = 1e-5
_MOST_CORRECTIONS = 60
# The first step after a corner of the inflow is this many times shorter than the change of slope alone would ask.
_CORNER_STEPS = 8
# At a corner of a storage table, a step is cut into this many more for each unit of its jump, up to the greatest.
_STEPS_PER_JUMP, _GREATEST_JUMP = 8, 3


class _State(NamedTuple):
    """The runs that are still going."""

    run: np.ndarray
    time: np.ndarray
    volume: np.ndarray
    outflow: np.ndarray
    # How much the outflow rises with the volume: one over the time that the pool takes to follow a change.
    response: np.ndarray
    # The last step's length, and the volume that it added.
    step: np.ndarray
    gain: np.ndarray
    # About how long the pool takes to empty through the finished breach, and through the growing one.
    emptying: np.ndarray
    early_emptying: np.ndarray
    # All the water that the run has to pass.
    water: np.ndarray


def route(breaches: Breaches, reservoir: Reservoir, inflow: Inflow, settings: Outflow) -> Hydrographs:
    """Each breach's hydrograph, until the pool has drained or passes its last inflow.

    A run that ends early repeats its last moment.
    """
    moments = [
        (state.run, state.time, state.outflow, select_runs(reservoir, state.run).depth(state.volume), state.volume)
        for state in _march(breaches, reservoir, inflow, settings)
    ]
    history = np.empty((4, len(moments), len(breaches.time)))
    for moment, (runs, *values) in enumerate(moments):
        for record, value in zip(history, values, strict=True):
            if len(runs) == len(breaches.time):
                record[moment] = value
            else:
                record[moment] = record[moment - 1]
                record[moment][runs] = value
    time, outflow, depth, volume = history
    released = volume[0] + inflow.volume(time[-1]) - volume[-1]
    return Hydrographs(time.T, outflow.T, depth.T, volume.T, released)


def peaks(breaches: Breaches, reservoir: Reservoir, settings: Outflow) -> np.ndarray:
    """The peaks that `route` gives with no inflow, but without the floods' tails."""
    highest = np.zeros(len(breaches.time))
    for state in _march(breaches, reservoir, Inflow.steady(0), settings, until_peak=True):
        highest[state.run] = np.maximum(highest[state.run], state.outflow)
    return highest


def _march(
    breaches: Breaches, reservoir: Reservoir, inflow: Inflow, settings: Outflow, until_peak: bool = False
) -> Iterator[_State]:
    state, corners = _start(breaches, reservoir, inflow, settings), reservoir.corners
    yield state
    while len(state.run):
        last_outflow, time = state.outflow, _next_time(state, breaches, corners, inflow, settings)
        state = _advance(state, time, breaches, reservoir, inflow, settings)
        yield state
        ended = state.time >= np.maximum(breaches.time, inflow.times[-1])
        if until_peak:
            # The outflow only falls once the breach has formed, and the last of a pool makes no second peak.
            ended |= (state.volume < _LAST_OF_POOL * state.water) & (state.outflow < last_outflow)
        else:
            to_come = np.abs(state.outflow - inflow.flows[-1]) * (state.time + state.emptying)
            ended &= to_come <= settings.undrained_share * state.water
        # A run that is no longer a number would never end.
        ended |= np.isnan(state.volume)
        if ended.any():
            going = np.flatnonzero(~ended)
            state, breaches, reservoir = (
                select_runs(state, going),
                select_runs(breaches, going),
                select_runs(reservoir, going),
            )


def _start(breaches: Breaches, reservoir: Reservoir, inflow: Inflow, settings: Outflow) -> _State:
    zeros = np.zeros(len(breaches.time))
    depth, volume = reservoir.start_depth + zeros, reservoir.start_volume + zeros
    outflow, _ = discharge(breaches.at(zeros, settings), depth, settings)
    most, _ = discharge(breaches.at(breaches.time, settings), depth, settings)
    water = volume + inflow.volume(inflow.times[-1])
    emptying = volume / most
    # The flow through a growing breach rises about as the square of the time.
    early = np.cbrt(emptying * breaches.time**2)
    return _State(np.arange(len(zeros)), zeros, volume, outflow, zeros, zeros + np.inf, zeros, emptying, early, water)


def _next_time(state: _State, breaches: Breaches, corners: Corners, inflow: Inflow, settings: Outflow) -> np.ndarray:
    """A step is 1/steps of the time in which the breach, the pool or the inflow changes wholly."""
    forming = state.time < breaches.time
    pace = np.where(
        forming,
        np.minimum(breaches.time, state.early_emptying + state.time),
        1.5 * (state.time + state.emptying),
    )
    coming = inflow.flow(state.time) if len(inflow.times) > 1 else inflow.flows[0]
    # The last of a pool can go abruptly, so the water counts for more as it runs out.
    draining = np.abs(state.outflow - coming) / np.sqrt(state.water * (state.volume + _DREGS * state.water))
    step = 1 / (settings.steps * (1 / pace + draining))
    corner = np.where(forming, breaches.time, np.inf)
    if len(inflow.times) > 1:
        row = np.searchsorted(inflow.times, state.time, side="right")
        corner = np.minimum(corner, np.append(inflow.times, np.inf)[row])
        step = _within_inflow(step, state.time, row - 1, inflow, settings)
    if len(corners.volumes):
        step = _within_table(step, state.volume, np.abs(state.outflow - coming), corners, settings)
    # The two-step formula is stable while a step is not much longer than the last.
    step = np.minimum(step, np.where(state.time > 0, 2 * state.step, step / 8))
    # Steps land on the corners of the growth and of the inflow, where peaks are.
    left = corner - state.time
    return np.where(left <= step, corner, state.time + np.minimum(step, left / 2))


def _within_inflow(
    step: np.ndarray, time: np.ndarray, row: np.ndarray, inflow: Inflow, settings: Outflow
) -> np.ndarray:
    """Steps are shorter where the inflow changes fast, and after a sharp corner, which a small pool follows at once."""
    slopes = np.append(np.diff(inflow.flows) / np.diff(inflow.times), 0) / max(inflow.flows.max(), _EMPTY)
    bends = np.abs(np.diff(slopes, prepend=slopes[0]))
    after_corner = (time - inflow.times[row]) / 2 + 1 / (_CORNER_STEPS * settings.steps * bends[row] + _EMPTY)
    return np.minimum(1 / (1 / step + settings.steps * np.abs(slopes[row])), after_corner)


def _within_table(
    step: np.ndarray, volume: np.ndarray, net_flow: np.ndarray, corners: Corners, settings: Outflow
) -> np.ndarray:
    """Steps are shorter near a row where the surface area jumps, because the outflow turns as sharply there."""
    above = np.searchsorted(corners.volumes, volume)
    nearest = np.clip([above - 1, above], 0, len(corners.volumes) - 1)
    time_away = np.abs(volume - corners.volumes[nearest]) / (net_flow + _EMPTY)
    at_corner = step / (1 + _STEPS_PER_JUMP * np.minimum(corners.jumps[nearest], _GREATEST_JUMP))
    # With the usual 40 steps, one goes half of the way.
    return np.minimum(step, (at_corner + 20 * time_away / settings.steps).min(axis=0))


def _advance(
    state: _State, time: np.ndarray, breaches: Breaches, reservoir: Reservoir, inflow: Inflow, settings: Outflow
) -> _State:
    step = time - state.time
    ratio = step / state.step
    stiff = step * state.response > 2
    weight = step * np.where(stiff, (1 + ratio) / (1 + 2 * ratio), 0.5)
    supply = state.volume + np.where(stiff, state.gain * ratio * ratio / (1 + 2 * ratio), -weight * state.outflow)
    if inflow.flows.any():
        supply += weight * (inflow.flow(time) + np.where(stiff, 0, inflow.flow(state.time)))
    empty = _EMPTY * state.water
    supply = np.maximum(supply, empty)
    guess = np.clip(state.volume + state.gain * ratio, empty, supply)
    slack = _NEGLIGIBLE * weight * state.water / (time + state.emptying)
    volume, response = _solve(
        _Balance(supply, weight, slack, empty, supply), guess, breaches.at(time, settings), reservoir, settings
    )
    outflow, gain = (supply - volume) / weight, volume - state.volume
    return state._replace(time=time, volume=volume, outflow=outflow, response=response, step=step, gain=gain)


class _Balance(NamedTuple):
    """volume + weight * outflow(volume) = supply, whose root is between `low` and `high`."""

    supply: np.ndarray
    weight: np.ndarray
    slack: np.ndarray
    low: np.ndarray
    high: np.ndarray


def _solve(
    balance: _Balance, volume: np.ndarray, opening: Opening, reservoir: Reservoir, settings: Outflow, tries: int = 1
) -> tuple[np.ndarray, np.ndarray]:
    """The volume and the pool's response, by Newton's method within a bracket. Only unsettled runs go round again."""
    depth, area = reservoir.depth_and_area(volume)
    outflow, rise = discharge(opening, depth, settings)
    response = rise / area
    surplus = volume + balance.weight * outflow - balance.supply
    correction = surplus / (1 + balance.weight * response)
    better = volume - correction
    result = np.clip(better, balance.low, balance.high)
    unsettled = np.abs(correction) > _SETTLED * area * (depth - opening.floor)
    unsettled &= (np.abs(surplus) > balance.slack) & (balance.high - balance.low > balance.slack)
    if not unsettled.any() or tries == _MOST_CORRECTIONS:
        return result, response
    rest = np.flatnonzero(unsettled)
    balance, volume, better, too_full = select_runs(balance, rest), volume[rest], better[rest], surplus[rest] > 0
    low, high = np.where(too_full, balance.low, volume), np.where(too_full, volume, balance.high)
    guess = np.where((low < better) & (better <= high), better, np.sqrt(low * high))
    narrowed = balance._replace(low=low, high=high)
    result[rest], response[rest] = _solve(
        narrowed, guess, select_runs(opening, rest), select_runs(reservoir, rest), settings, tries + 1
    )
    return result, response


T = TypeVar("T")


def select_runs(record: T, runs: np.ndarray | slice) -> T:
    """Some runs of a named tuple or dataclass of arrays. A plain number in it holds for every run."""
    whole: Any = record
    if isinstance(whole, tuple):
        return type(whole)(*(_part(values, runs) for values in whole))  # type: ignore[return-value]
    names = ["start_depth"] if isinstance(whole, StorageTable) else [field.name for field in fields(whole)]
    return replace(whole, **{name: _part(getattr(whole, name), runs) for name in names})


def _part(values: Any, runs: np.ndarray | slice) -> Any:
    return values[runs] if isinstance(values, np.ndarray) else values
