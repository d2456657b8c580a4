"""A level pool. Depth and volume are counted above the breach's final floor, and every method takes arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

# One number, or an array with one for each run.
Values = Any
# A smaller jump in the logarithm of a table's surface area hardly bends the hydrograph.
_SHARP = 0.1


class Corners(NamedTuple):
    """The volumes at which the pool's surface area jumps, and the size of each jump in its logarithm."""

    volumes: np.ndarray
    jumps: np.ndarray


@dataclass(frozen=True)
class PowerLaw:
    """V = V0 (h / h0)^m. With m = 1 the pool has upright walls, and with m = 3 it is a cone."""

    start_depth: Values
    start_volume: Values
    exponent: Values

    def volume(self, depth: Values) -> Values:
        """The storage in m3 at a depth in m."""
        return self.start_volume * (np.maximum(depth, 0) / self.start_depth) ** self.exponent

    def depth(self, volume: Values) -> Values:
        """The depth in m at a storage in m3."""
        return self.start_depth * (np.maximum(volume, 0) / self.start_volume) ** (1 / self.exponent)

    def area(self, depth: Values) -> Values:
        """The surface area in m2 at a depth in m."""
        start_area = self.exponent * self.start_volume / self.start_depth
        return start_area * (np.maximum(depth, 0) / self.start_depth) ** (self.exponent - 1)

    def depth_and_area(self, volume: Values) -> tuple[Values, Values]:
        """The depth and the area at a volume above zero, with one power, the dearest part of a step."""
        depth = self.depth(volume)
        return depth, self.exponent * volume / depth

    @property
    def greatest_depth(self) -> float:
        """Infinity, since a power law has no last row."""
        return np.inf

    @property
    def corners(self) -> Corners:
        """No corners, since the area changes smoothly."""
        return Corners(np.empty(0), np.empty(0))


@dataclass(frozen=True)
class StorageTable:
    """Straight lines between rows. Both columns rise, and the first row is the floor: no depth and no volume.

    The last line continues above the table, so that a caller can finish a run and then compare with `greatest_depth`.
    """

    start_depth: Values
    depths: np.ndarray
    volumes: np.ndarray

    @property
    def start_volume(self) -> Values:
        """The storage at the start, in m3."""
        return self.volume(self.start_depth)

    def volume(self, depth: Values) -> Values:
        """The storage in m3 at a depth in m."""
        above = np.maximum(depth - self.depths[-1], 0)
        return np.interp(depth, self.depths, self.volumes) + above * self._areas[-1]

    def depth(self, volume: Values) -> Values:
        """The depth in m at a storage in m3."""
        above = np.maximum(volume - self.volumes[-1], 0)
        return np.interp(volume, self.volumes, self.depths) + above / self._areas[-1]

    def area(self, depth: Values) -> Values:
        """The surface area in m2 at a depth in m."""
        return self._areas[np.searchsorted(self.depths[1:-1], depth)]

    def depth_and_area(self, volume: Values) -> tuple[Values, Values]:
        """The depth in m and the surface area in m2 at a storage in m3."""
        depth = self.depth(volume)
        return depth, self.area(depth)

    @property
    def greatest_depth(self) -> float:
        """The depth of the last row, in m."""
        return float(self.depths[-1])

    @property
    def corners(self) -> Corners:
        """The rows at which the surface area jumps."""
        jumps = np.abs(np.diff(np.log(self._areas)))
        return Corners(self.volumes[1:-1][jumps > _SHARP], jumps[jumps > _SHARP])

    @property
    def _areas(self) -> np.ndarray:
        return np.diff(self.volumes) / np.diff(self.depths)


Reservoir = PowerLaw | StorageTable


@dataclass(frozen=True)
class Inflow:
    """Straight lines between rows, in seconds from hour 0. The last flow continues."""

    times: np.ndarray
    flows: np.ndarray

    @classmethod
    def steady(cls, flow: float) -> "Inflow":
        """An inflow that never changes, in m3/s."""
        return cls(np.zeros(1), np.full(1, float(flow)))

    @cached_property
    def slopes(self) -> np.ndarray:
        """How fast the inflow changes after each row, as a share of its peak for each second."""
        return np.append(np.diff(self.flows) / np.diff(self.times), 0) / (self.flows.max() or 1)

    @cached_property
    def bends(self) -> np.ndarray:
        """How much `slopes` changes at each row."""
        return np.abs(np.diff(self.slopes, prepend=self.slopes[0]))

    def after(self, start: float) -> "Inflow":
        """The inflow from `start` on, with its times counted from then."""
        later = self.times > start
        return Inflow(np.append(0, self.times[later] - start), np.append(self.flow(start), self.flows[later]))

    def flow(self, time: Values) -> Values:
        """The inflow in m3/s at a time in seconds."""
        return np.interp(time, self.times, self.flows)

    def volume(self, time: Values) -> Values:
        """The water in m3 that has come in since the first row, exactly."""
        totals = np.append(0, np.cumsum(np.diff(self.times) * (self.flows[1:] + self.flows[:-1]) / 2))
        row = np.searchsorted(self.times[1:], time)
        return totals[row] + (time - self.times[row]) * (self.flows[row] + self.flow(time)) / 2


NO_INFLOW = Inflow.steady(0)
