"""Routes many breaches through level pools at once: dV/dt = inflow - outflow.

Each run has its own time steps, and all runs take a step together, by the trapezoidal rule. A small pool behind a
wide breach follows the falling floor within less than a step. That rule would then swing to and fro, so such a
step is taken by the two-step backward differentiation formula. Both are implicit and of second order.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from damstat.breach.outflow.hydraulics import Breaches, Opening, Outlets, discharge
from damstat.breach.outflow.reservoir import NO_INFLOW, Corners, Inflow, Reservoir, StorageTable, Values
from damstat.params.sections import Outflow

T = TypeVar("T")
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
# As a share of the dam's height, a depth over a spillway or the crest that hardly counts.
_FILM = 1e-4
_HOUR = 3600.0
# A pool with no breach that is not at rest so many seconds after the inflow's last row is followed no further.
_LONGEST = 100 * 24 * _HOUR


@dataclass(frozen=True)
class Hydrographs:
    """Each array has a row for each run and a column for each moment. Runs need not share their times."""

    # Seconds from hour 0, never falling along a row.
    time: np.ndarray
    outflow: np.ndarray
    # Of the pool, above the breach's final floor.
    volume: np.ndarray
    # One number for each run: all that had left by its last moment.
    released: np.ndarray
    reservoir: Reservoir

    @cached_property
    def depth(self) -> np.ndarray:
        """The pool's depth in m. It is worked out only on request, since a draw needs none."""
        return self.reservoir.depth(self.volume.T).T

    @property
    def highest_pool(self) -> np.ndarray:
        """Each run's greatest depth, in m."""
        return self.reservoir.depth(self.volume.max(axis=1))

    @property
    def peak(self) -> np.ndarray:
        """Each run's greatest outflow, in m3/s."""
        return self.outflow.max(axis=1)

    @property
    def time_to_peak(self) -> np.ndarray:
        """The time of each run's peak, in seconds."""
        return self.time[np.arange(len(self.time)), self.outflow.argmax(axis=1)]


class _State(NamedTuple):
    """The runs that are still going."""

    run: np.ndarray
    # When the run began, which is when its breach did.
    start: np.ndarray
    time: np.ndarray
    volume: np.ndarray
    inflow: np.ndarray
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


def route(
    breaches: Breaches,
    reservoir: Reservoir,
    inflow: Inflow,
    settings: Outflow,
    outlets: Outlets | None = None,
    start: Values = 0.0,
) -> Hydrographs:
    """Each breach's hydrograph, from its `start` in seconds until the pool has drained or passes its last inflow.

    A run that ends early repeats its last moment.
    """
    first = _first_state(breaches, reservoir, outlets, inflow, settings, start)
    return _hydrographs(_march(first, breaches, reservoir, outlets, inflow, settings), reservoir, inflow)


def peaks(breaches: Breaches, reservoir: Reservoir, settings: Outflow) -> np.ndarray:
    """The peaks in m3/s that `route` gives with no inflow and no other outlet, but without the floods' tails."""
    highest, first = np.zeros(len(breaches.time)), _first_state(breaches, reservoir, None, NO_INFLOW, settings, 0.0)
    for state in _march(first, breaches, reservoir, None, NO_INFLOW, settings, until_peak=True):
        highest[state.run] = np.maximum(highest[state.run], state.outflow)
    return highest


def route_intact(
    reservoir: Reservoir, first_depth: np.ndarray, outlets: Outlets, inflow: Inflow, settings: Outflow, stop: float = 0
) -> Hydrographs:
    """Each reservoir's flood with no breach, until the pool is at rest. One moment is at `stop` seconds."""
    # The trigger is read from these runs, and they are few, so they take twice the steps.
    finer = replace(settings, steps=2 * settings.steps)
    return _hydrographs(_march_intact(reservoir, first_depth, outlets, inflow, finer, stop), reservoir, inflow)


def _hydrographs(states: Iterator[_State], reservoir: Reservoir, inflow: Inflow) -> Hydrographs:
    moments = [(state.run, state.time, state.outflow, state.volume) for state in states]
    count = len(moments[0][0])
    history = np.empty((3, len(moments), count))
    for moment, (runs, *values) in enumerate(moments):
        for record, value in zip(history, values, strict=True):
            if len(runs) == count:
                record[moment] = value
            else:
                record[moment] = record[moment - 1]
                record[moment][runs] = value
    time, outflow, volume = history
    released = volume[0] + inflow.volume(time[-1]) - inflow.volume(time[0]) - volume[-1]
    return Hydrographs(time.T, outflow.T, volume.T, released, reservoir)


def _march(
    state: _State,
    breaches: Breaches,
    reservoir: Reservoir,
    outlets: Outlets | None,
    inflow: Inflow,
    settings: Outflow,
    until_peak: bool = False,
) -> Iterator[_State]:
    corners = reservoir.corners
    yield state
    while len(state.run):
        last_outflow, time = state.outflow, _next_time(state, breaches, corners, inflow, settings)
        age = time - state.start
        state = _advance(state, time, breaches.at(age, settings), reservoir, outlets, inflow, settings)
        yield state
        ended = time >= np.maximum(state.start + breaches.time, inflow.times[-1])
        if until_peak:
            # The outflow only falls once the breach has formed, and the last of a pool makes no second peak.
            ended |= (state.volume < _LAST_OF_POOL * state.water) & (state.outflow < last_outflow)
        else:
            to_come = np.abs(state.outflow - inflow.flows[-1]) * (age + state.emptying)
            ended &= to_come <= settings.undrained_share * state.water
        # A run that is no longer a number would never end.
        ended |= np.isnan(state.volume)
        if ended.any():
            going = np.flatnonzero(~ended)
            state, breaches = select_runs(state, going), select_runs(breaches, going)
            reservoir, outlets = select_runs(reservoir, going), select_runs(outlets, going)


def _first_state(
    breaches: Breaches, reservoir: Reservoir, outlets: Outlets | None, inflow: Inflow, settings: Outflow, start: Values
) -> _State:
    zeros = np.zeros(len(breaches.time))
    start, depth, volume = start + zeros, reservoir.start_depth + zeros, reservoir.start_volume + zeros
    outflow = _outflow(breaches.at(zeros, settings), outlets, depth, settings)[0]
    most = _outflow(breaches.at(breaches.time, settings), outlets, depth, settings)[0]
    water = volume + np.maximum(inflow.volume(inflow.times[-1]) - inflow.volume(start), 0)
    emptying = volume / most
    # The flow through a growing breach rises about as the square of the time.
    early = np.cbrt(emptying * breaches.time**2)
    run, coming = np.arange(len(zeros)), inflow.flow(start)
    return _State(run, start, start, volume, coming, outflow, zeros, zeros + np.inf, zeros, emptying, early, water)


def _march_intact(
    reservoir: Reservoir, depth: np.ndarray, outlets: Outlets, inflow: Inflow, settings: Outflow, stop: float
) -> Iterator[_State]:
    zeros, last = np.zeros(len(depth)), max(stop, inflow.times[-1])
    water = reservoir.volume(np.maximum(depth, outlets.crest_height)) + inflow.volume(inflow.times[-1])
    volume, outflow = np.maximum(reservoir.volume(depth), _EMPTY * water), outlets.flow(depth, 0.0)[0]
    emptying = water / (np.maximum(outflow, inflow.flows.max()) + _EMPTY)
    run, coming = np.arange(len(depth)), inflow.flow(zeros)
    state = _State(run, zeros, zeros, volume, coming, outflow, zeros, zeros + np.inf, zeros, emptying, emptying, water)
    yield state
    while len(state.run):
        time = _next_time_intact(state, reservoir, outlets, inflow, settings, stop)
        state = _advance(state, time, None, reservoir, outlets, inflow, settings)
        yield state
        at_rest = np.abs(state.outflow - inflow.flows[-1]) * state.emptying <= settings.undrained_share * state.water
        ended = (at_rest & (time >= last)) | (time >= last + _LONGEST) | np.isnan(state.volume)
        if ended.any():
            going = np.flatnonzero(~ended)
            state, reservoir = select_runs(state, going), select_runs(reservoir, going)
            outlets = select_runs(outlets, going)


def _next_time(state: _State, breaches: Breaches, corners: Corners, inflow: Inflow, settings: Outflow) -> np.ndarray:
    """A step is 1/steps of the time in which the breach, the pool or the inflow changes wholly."""
    age, formed = state.time - state.start, state.start + breaches.time
    forming = state.time < formed
    pace = np.where(forming, np.minimum(breaches.time, state.early_emptying + age), 1.5 * (age + state.emptying))
    net_flow = np.abs(state.outflow - state.inflow)
    # The last of a pool can go abruptly, so the water counts for more as it runs out.
    draining = net_flow / np.sqrt(state.water * (state.volume + _DREGS * state.water))
    step = 1 / (settings.steps * (1 / pace + draining))
    return _end_of_step(state, step, np.where(forming, formed, np.inf), net_flow, corners, inflow, settings)


def _next_time_intact(
    state: _State, reservoir: Reservoir, outlets: Outlets, inflow: Inflow, settings: Outflow, stop: float
) -> np.ndarray:
    """A step is 1/steps of the time in which the pool, the inflow or the head on an outlet changes wholly."""
    net_flow = np.abs(state.outflow - state.inflow) + _EMPTY
    filling = net_flow / (state.volume + state.water / 4)
    step = 1 / (settings.steps * (1 / (4 * (state.time + _HOUR)) + filling))
    depth = reservoir.depth(state.volume)
    for sill in (outlets.spillway_height, np.where(outlets.crest_length > 0, outlets.crest_height, np.inf)):
        # Under an outlet a step goes half of the way to it, since the outflow turns sharply there.
        head = np.minimum(np.abs(depth - sill), 10 * outlets.crest_height)
        rise = np.where(depth > sill, 4 / settings.steps, 0.5) * head + _FILM * outlets.crest_height
        step = np.minimum(step, (reservoir.volume(depth + rise) - state.volume) / net_flow)
    corner = np.where(state.time < stop, stop, np.inf)
    return _end_of_step(state, step, corner, net_flow, reservoir.corners, inflow, settings)


def _end_of_step(
    state: _State,
    step: np.ndarray,
    corner: np.ndarray,
    net_flow: np.ndarray,
    corners: Corners,
    inflow: Inflow,
    settings: Outflow,
) -> np.ndarray:
    """The time after `step`, or after less where the inflow, the storage table or the time `corner` asks for it."""
    if len(inflow.times) > 1:
        row = np.searchsorted(inflow.times, state.time, side="right")
        corner = np.minimum(corner, np.append(inflow.times, np.inf)[row])
        step = _within_inflow(step, state.time, row - 1, inflow, settings)
    if len(corners.volumes):
        step = _within_table(step, state.volume, net_flow, corners, settings)
    # The two-step formula is stable while a step is not much longer than the last.
    step = np.minimum(step, np.where(state.time > state.start, 2 * state.step, step / 8))
    # Steps land on the corners of the growth and of the inflow, where peaks are.
    left = corner - state.time
    return np.where(left <= step, corner, state.time + np.minimum(step, left / 2))


def _within_inflow(
    step: np.ndarray, time: np.ndarray, row: np.ndarray, inflow: Inflow, settings: Outflow
) -> np.ndarray:
    """Steps are shorter where the inflow changes fast, and after a sharp corner, which a small pool follows at once."""
    after_corner = (time - inflow.times[row]) / 2 + 1 / (_CORNER_STEPS * settings.steps * inflow.bends[row] + _EMPTY)
    return np.minimum(1 / (1 / step + settings.steps * np.abs(inflow.slopes[row])), after_corner)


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
    state: _State,
    time: np.ndarray,
    opening: Opening | None,
    reservoir: Reservoir,
    outlets: Outlets | None,
    inflow: Inflow,
    settings: Outflow,
) -> _State:
    """The state at `time`, when the breach is `opening`."""
    step = time - state.time
    ratio = step / state.step
    stiff = step * state.response > 2
    weight = step * np.where(stiff, (1 + ratio) / (1 + 2 * ratio), 0.5)
    supply = state.volume + np.where(stiff, state.gain * ratio * ratio / (1 + 2 * ratio), -weight * state.outflow)
    coming = inflow.flow(time) if len(inflow.times) > 1 else state.inflow
    if inflow.flows.any():
        supply += weight * (coming + np.where(stiff, 0, state.inflow))
    empty = _EMPTY * state.water
    supply = np.maximum(supply, empty)
    guess = np.clip(state.volume + state.gain * ratio, empty, supply)
    slack = _NEGLIGIBLE * weight * state.water / (time - state.start + state.emptying)
    volume, response = _solve(
        _Balance(supply, weight, slack, empty, supply), guess, opening, reservoir, outlets, settings
    )
    outflow, gain = (supply - volume) / weight, volume - state.volume
    return state._replace(
        time=time, volume=volume, inflow=coming, outflow=outflow, response=response, step=step, gain=gain
    )


class _Balance(NamedTuple):
    """volume + weight * outflow(volume) = supply, whose root is between `low` and `high`."""

    supply: np.ndarray
    weight: np.ndarray
    slack: np.ndarray
    low: np.ndarray
    high: np.ndarray


def _outflow(
    opening: Opening | None, outlets: Outlets | None, depth: np.ndarray, settings: Outflow
) -> tuple[Values, Values, Values]:
    """All the outflow, its rise for each metre of depth, and the change of depth within which that rise holds."""
    flow: Values = 0.0
    rise: Values = 0.0
    reach: Values = np.inf
    if opening:
        (flow, rise), reach = discharge(opening, depth, settings), depth - opening.floor
    if outlets:
        over, over_rise = outlets.flow(depth, opening.gap if opening else 0.0)
        nearest = np.minimum(np.abs(depth - outlets.spillway_height), np.abs(depth - outlets.crest_height))
        # Beside a breach, the first trickle over an outlet hardly matters.
        reach = np.minimum(reach, nearest + (reach / 10 if opening else _FILM * outlets.crest_height))
        flow, rise = flow + over, rise + over_rise
    return flow, rise, reach


def _solve(
    balance: _Balance,
    volume: np.ndarray,
    opening: Opening | None,
    reservoir: Reservoir,
    outlets: Outlets | None,
    settings: Outflow,
    tries: int = 1,
) -> tuple[np.ndarray, np.ndarray]:
    """The volume and the pool's response, by Newton's method within a bracket. Only unsettled runs go round again."""
    depth, area = reservoir.depth_and_area(volume)
    outflow, rise, reach = _outflow(opening, outlets, depth, settings)
    response = rise / area
    surplus = volume + balance.weight * outflow - balance.supply
    correction = surplus / (1 + balance.weight * response)
    better = volume - correction
    result = np.clip(better, balance.low, balance.high)
    unsettled = np.abs(correction) > _SETTLED * area * reach
    unsettled &= (np.abs(surplus) > balance.slack) & (balance.high - balance.low > balance.slack)
    if not unsettled.any() or tries == _MOST_CORRECTIONS:
        return result, response
    rest = np.flatnonzero(unsettled)
    balance, volume, better, too_full = select_runs(balance, rest), volume[rest], better[rest], surplus[rest] > 0
    low, high = np.where(too_full, balance.low, volume), np.where(too_full, volume, balance.high)
    guess = np.where((low < better) & (better <= high), better, np.sqrt(low * high))
    narrowed = balance._replace(low=low, high=high)
    result[rest], response[rest] = _solve(
        narrowed,
        guess,
        select_runs(opening, rest),
        select_runs(reservoir, rest),
        select_runs(outlets, rest),
        settings,
        tries + 1,
    )
    return result, response


def select_runs(record: T, runs: np.ndarray | slice) -> T:
    """Some runs of a named tuple or dataclass of arrays. A plain number in it holds for every run."""
    whole: Any = record
    if whole is None:
        return record
    if isinstance(whole, tuple):
        return type(whole)(*(_part(values, runs) for values in whole))  # type: ignore[return-value]
    if isinstance(whole, StorageTable):
        return replace(whole, start_depth=_part(whole.start_depth, runs))  # type: ignore[return-value]
    return type(whole)(*[_part(getattr(whole, name), runs) for name in whole.__match_args__])


def _part(values: Any, runs: np.ndarray | slice) -> Any:
    if isinstance(values, np.ndarray):
        return values[runs]
    return select_runs(values, runs) if isinstance(values, Reservoir) else values
